# Enumerations. `@enum` declares a primitive type below Enum, a constant for each member, and
# methods of `instances` and `enum_names`.

export Enum, instances

abstract type Enum{T<:Integer} end

function instances end
function enum_names end

enum_value(member::Enum{B}) where {B} = __bitcast(B, member)
enum_member(::Type{T}, value) where {B,T<:Enum{B}} = __bitcast(T, convert(B, value))

function enum_successor(member::Enum{B}) where {B}
    enum_value(member) == typemax(B) &&
        throw(ArgumentError("overflow in the values of Enum $(nameof(typeof(member)))"))
    return enum_member(typeof(member), enum_value(member) + one(B))
end

function enum_check(::Type{T}) where {T}
    members = instances(T)
    greatest = enum_value(members[1]) # a value above all the earlier ones needs no search
    for later in 2:length(members)
        value = enum_value(members[later])
        greatest = max(greatest, enum_value(members[later-1]))
        value > greatest && continue
        earlier = findfirst(==(members[later]), members)
        earlier == later && continue
        both = "both $(enum_names(T)[later]) and $(enum_names(T)[earlier])"
        throw(ArgumentError("$both have value $value in Enum $(nameof(T)); values must be unique"))
    end
    return nothing
end

@noinline throw_no_member(T, value) =
    throw(ArgumentError("invalid value for Enum $(nameof(T)): $value"))

function (::Type{T})(value::Integer) where {T<:Enum}
    for member in instances(T)
        enum_value(member) == value && return member
    end
    throw_no_member(T, value)
end

(::Type{T})(member::Enum) where {T<:Integer} = T(enum_value(member))::T

function Symbol(member::T) where {T<:Enum}
    position = findfirst(==(member), instances(T))
    return position === nothing ? Symbol("<invalid #", enum_value(member), '>') :
        enum_names(T)[position]
end

isless(left::T, right::T) where {T<:Enum} = isless(enum_value(left), enum_value(right))
typemin(::Type{T}) where {T<:Enum} = minimum(instances(T))
typemax(::Type{T}) where {T<:Enum} = maximum(instances(T))
hash(member::T, seed::UInt) where {T<:Enum} =
    isprimitivetype(T) ? hash(enum_value(member), seed ⊻ objectid(T)) : hash_word(objectid(member), seed)
print(io::IO, member::Enum) = print(io, Symbol(member))

function show(io::IO, member::Enum)
    name, home = Symbol(member), parentmodule(typeof(member))
    is_visible = home === Main || (isdefined(Main, name) && getfield(Main, name) === member)
    is_visible || get(io, :compact, false) || print(io, home, '.')
    print(io, name)
end

function show(io::IO, ::PlainText, member::Enum)
    print(io, member, "::", repr(typeof(member); context = :compact => true), " = ",
          repr(enum_value(member)))
end

function show(io::IO, ::PlainText, T::Type{<:Enum})
    isconcretetype(T) || return show(io, T)
    print(io, "Enum ", T, ':')
    for member in instances(T)
        print(io, '\n', member, " = ", repr(enum_value(member)))
    end
end

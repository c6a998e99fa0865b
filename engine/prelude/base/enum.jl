# Enumerations. `@enum` declares a primitive type below Enum, a constant for each member, and
# methods of `instances` and `enum_names`.

export Enum, instances

abstract type Enum{T<:Integer} end

function instances end
function enum_names end

enum_value(member::Enum{B}) where {B} = __bitcast(B, member)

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

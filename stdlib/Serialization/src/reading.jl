# From bytes to values. A type of one's own may add a method of `deserialize(s, T)`.

struct Unset end

function deserialize(s::AbstractSerializer)
    tag = Tag(read(s.io, UInt8))
    tag === INSTANCE && return deserialize(s, deserialize(s)::DataType)
    tag === SEEN && return earlier_object(s, read(s.io, Int))
    tag === UNSET && return Unset()
    tag === NOTHING && return nothing
    tag === TEXT && return take_text(s)
    tag === SYMBOL && return Symbol(take_text(s))
    tag === MODULE && return find_module(deserialize(s), deserialize(s))
    tag === BOTTOM && return Union{}
    tag === UNION && return Union{deserialize(s),deserialize(s)}
    tag === WHERE && return UnionAll(deserialize(s), deserialize(s))
    tag === VARIABLE && return numbered(() -> TypeVar(deserialize(s), deserialize(s), deserialize(s)), s)
    tag === VARARG && return vararg_of(deserialize(s), deserialize(s))
    return take_data_type(s, deserialize(s), deserialize(s))
end

earlier_object(s::AbstractSerializer, number::Int) = !(s.objects[number] isa Unset) ? s.objects[number] :
    throw(ArgumentError("cannot deserialize a cycle through an object that cannot be made before its fields"))

function take_text(s::AbstractSerializer)
    size = read(s.io, Int)
    bytes = read(s.io, size)
    return length(bytes) == size ? String(bytes) : throw(EOFError())
end

vararg_of(T, count) = count === nothing ? Vararg{T} : Vararg{T,count}
find_module(name::Symbol, parent::Module) = getglobal(parent, name)::Module

function find_module(name::Symbol, ::Nothing)
    loaded = filter(m -> nameof(m) === name, Base.loaded_modules_array())
    return isempty(loaded) ? Base.require(Main, name) : first(loaded)
end

function take_data_type(s::AbstractSerializer, m::Module, name::Symbol)
    family = @something find_family(m, name) throw(UndefVarError(name))
    parameters = Any[deserialize(s) for _ in 1:read(s.io, Int)]
    return isempty(parameters) && family !== Tuple ? family : family{parameters...}
end

# The object takes its number before its parts take theirs, as it did when it was written.
function numbered(make, s::AbstractSerializer)
    number = length(push!(s.objects, Unset()))
    return s.objects[number] = make()
end

@generated assemble(::Type{T}, fields::Vector{Any}, ::Val{N}) where {T,N} =
    Expr(:new, T, (:(fields[$field]::$(fieldtype(T, field))) for field in 1:N)...)

function deserialize(s::AbstractSerializer, T::DataType)
    isprimitivetype(T) && return read!(s.io, Ref{T}())[]
    ismutabletype(T) || return take_whole(s, T)
    stand_ins = Any[stand_in(fieldtype(T, field)) for field in 1:Base.datatype_min_ninitialized(T)]
    if any(field -> isconst(T, field), 1:fieldcount(T)) || any(value -> value isa Unset, stand_ins)
        return numbered(() -> take_whole(s, T), s)
    end
    return take_fields!(s, numbered(() -> assemble(T, stand_ins, Val(length(stand_ins))), s))
end

# Some value of a type. It lets an object exist before its fields are read, which a cycle needs.
function stand_in(T::Type)
    nothing isa T && return nothing
    isbitstype(T) && return Ref{T}()[]
    isconcretetype(T) || return Unset()
    T <: Array && return T(undef, ntuple(Returns(0), ndims(T)))
    return T <: Union{Dict,Set,Symbol} ? T() : T === String ? "" : Unset()
end

function take_whole(s::AbstractSerializer, T::DataType)
    fields = filter(field -> !(field isa Unset), Any[deserialize(s) for _ in 1:fieldcount(T)])
    return T <: Tuple ? Tuple(fields) : T <: NamedTuple ? T(Tuple(fields)) : assemble(T, fields, Val(length(fields)))
end

function take_fields!(s::AbstractSerializer, x)
    for field in 1:nfields(x)
        value = deserialize(s)
        value isa Unset || setfield!(x, field, value)
    end
    return x
end

function deserialize(s::AbstractSerializer, ::Type{Array{T,N}}) where {T,N}
    A = numbered(() -> Array{T,N}(undef, ntuple(_ -> read(s.io, Int), N)), s)
    T <: Number && isbitstype(T) && return read!(s.io, A)
    for index in eachindex(A)
        element = deserialize(s)
        element isa Unset || (A[index] = element)
    end
    return A
end

function deserialize(s::AbstractSerializer, T::Union{Type{Dict{K,V}},Type{IdDict{K,V}}}) where {K,V}
    table = ismutabletype(T) ? numbered(T, s) : T()
    for _ in 1:read(s.io, Int)
        key = deserialize(s)
        table[key] = deserialize(s)
    end
    return table
end

deserialize(s::AbstractSerializer, ::Type{BigInt}) = numbered(() -> parse(BigInt, deserialize(s); base = 62), s)
deserialize(s::AbstractSerializer, ::Type{Regex}) = numbered(() -> Regex(deserialize(s), deserialize(s), deserialize(s)), s)

function deserialize(s::AbstractSerializer, ::Type{BigFloat})
    precision = read(s.io, Int)
    return numbered(() -> BigFloat(deserialize(s)::String; precision), s)
end

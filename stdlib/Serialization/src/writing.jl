# From values to bytes. A type of one's own may add a method that starts with `serialize_type`.

put(s::AbstractSerializer, tag::Tag, parts...) = (write(s.io, UInt8(tag)); foreach(part -> serialize(s, part), parts))
put_text(s::AbstractSerializer, tag::Tag, text::String) = (put(s, tag); write(s.io, ncodeunits(text), text); nothing)
serialize_type(s::AbstractSerializer, T::DataType) = put(s, INSTANCE, T)

# Writes a reference to an object that was written before, or else gives it the next number.
function refers_back(s::AbstractSerializer, x)
    haskey(s.numbers, x) || (s.numbers[x] = length(s.numbers) + 1; return false)
    write(s.io, UInt8(SEEN), s.numbers[x])
    return true
end

serialize(s::AbstractSerializer, ::Nothing) = put(s, NOTHING)
serialize(s::AbstractSerializer, text::String) = put_text(s, TEXT, text)
serialize(s::AbstractSerializer, name::Symbol) = put_text(s, SYMBOL, String(name))
serialize(s::AbstractSerializer, m::Module) = put(s, MODULE, nameof(m), parentmodule(m) === m || m === Base ? nothing : parentmodule(m))
serialize(s::AbstractSerializer, v::TypeVar) = refers_back(s, v) ? nothing : put(s, VARIABLE, v.name, v.lb, v.ub)
serialize(s::AbstractSerializer, v::Core.TypeofVararg) =
    put(s, VARARG, isdefined(v, :T) ? v.T : Any, isdefined(v, :N) ? v.N : nothing)

function serialize(s::AbstractSerializer, T::Type)
    T === Union{} && return put(s, BOTTOM)
    T isa Union && return put(s, UNION, T.a, T.b)
    T isa UnionAll && return put(s, WHERE, T.var, T.body)
    find_family(parentmodule(T), nameof(T)) === T.name.wrapper ||
        throw(ArgumentError("cannot serialize $T, which has no global name"))
    put(s, DATA_TYPE, parentmodule(T), nameof(T))
    write(s.io, length(T.parameters))
    foreach(parameter -> serialize(s, parameter), T.parameters)
end

# The type of a function `f` is named `#f`.
function find_family(m::Module, name::Symbol)
    isdefined(m, name) && return getglobal(m, name)
    own = Symbol(chopprefix(String(name), "#"))
    return isdefined(m, own) ? typeof(getglobal(m, own)) : nothing
end

function serialize(s::AbstractSerializer, x)
    x isa Union{Task,IOStream} && throw(ArgumentError("cannot serialize a $(typeof(x))"))
    ismutable(x) && haskey(s.numbers, x) && return (refers_back(s, x); nothing)
    serialize_type(s, typeof(x))
    ismutable(x) && refers_back(s, x)
    put_contents(s, x)
    return nothing
end

function put_contents(s::AbstractSerializer, x)
    isprimitivetype(typeof(x)) && return write(s.io, Ref(x isa Ptr ? typeof(x)(0) : x))
    foreach(field -> isdefined(x, field) ? serialize(s, getfield(x, field)) : put(s, UNSET), 1:nfields(x))
end

function put_contents(s::AbstractSerializer, A::Array{T}) where {T}
    foreach(extent -> write(s.io, extent), size(A))
    T <: Number && isbitstype(T) && return write(s.io, A)
    foreach(index -> isassigned(A, index) ? serialize(s, A[index]) : put(s, UNSET), eachindex(A))
end

# Keys may hash differently when they are read, so a table is built afresh.
function put_contents(s::AbstractSerializer, table::Union{Dict,IdDict})
    write(s.io, length(table))
    foreach(entry -> (serialize(s, entry.first); serialize(s, entry.second)), table)
end

put_contents(s::AbstractSerializer, n::BigInt) = serialize(s, string(n; base = 62))
put_contents(s::AbstractSerializer, x::BigFloat) = (write(s.io, precision(x)); serialize(s, string(x)))
put_contents(s::AbstractSerializer, r::Regex) = foreach(part -> serialize(s, part), (r.pattern, r.compile_options, r.match_options))

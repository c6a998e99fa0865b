# The bits of a plain value, read as another type.
#
# Padding is no part of a value: a struct or tuple counts as its fields' bytes laid end to end.

export reinterpret

@inline function reinterpret(::Type{T}, x) where {T}
    S = typeof(x)
    isprimitivetype(T) && isprimitivetype(S) || return reinterpret_packed(T, x)
    return sizeof(T) == sizeof(S) ? __bitcast(T, x) : error("bitcast: argument size does not match size of target type")
end

reinterpret(::Type{Unsigned}, x::IEEEFloat) = float_bits(x)
reinterpret(::Type{Signed}, x::IEEEFloat) = signed(float_bits(x))

function reinterpret_packed(::Type{T}, x::S) where {T,S}
    isbitstype(T) && isbitstype(S) || throw_reinterpret(T, S, "both must be bits types")
    packed_size(T) == packed_size(S) || throw_reinterpret(T, S, "their sizes differ")
    packed_size(T) == sizeof(T) == sizeof(S) && return __reinterpret(T, x)::T
    return take_packed!(append_packed!(UInt8[], x), T)::T
end

@noinline function throw_reinterpret(T, S, reason::String)
    throw(ArgumentError("cannot reinterpret $S as $T: $reason"))
end

function packed_size(::Type{T}) where {T}
    return isprimitivetype(T) ? sizeof(T) : fold_arguments(+, 0, map(packed_size, fieldtypes(T))...)
end

function append_packed!(bytes::Vector{UInt8}, x)
    isprimitivetype(typeof(x)) && return append!(bytes, bytes_of(x))
    for position in 1:nfields(x)
        append_packed!(bytes, getfield(x, position))
    end
    return bytes
end

function take_packed!(bytes::Vector{UInt8}, ::Type{T}) where {T}
    isprimitivetype(T) && return __reinterpret(T, ntuple(_ -> popfirst!(bytes), sizeof(T)))
    fields = map(Field -> take_packed!(bytes, Field), fieldtypes(T))
    return T <: Tuple ? fields : __new(T, fields...)
end

# Conversion between the primitive number types. To an integer it is exact or throws InexactError;
# to a float it rounds once, to nearest.

export unsafe_trunc

const PrimitiveReal = Union{Bool,BitInteger,IEEEFloat}

@noinline throw_inexact(name::Symbol, T, value) = throw(InexactError(name, T, value))

Int8(x::PrimitiveReal) = exact_integer(Int8, x)
Int16(x::PrimitiveReal) = exact_integer(Int16, x)
Int32(x::PrimitiveReal) = exact_integer(Int32, x)
Int64(x::PrimitiveReal) = exact_integer(Int64, x)
Int64(x::Int64) = x
Int128(x::PrimitiveReal) = exact_integer(Int128, x)
UInt8(x::PrimitiveReal) = exact_integer(UInt8, x)
UInt16(x::PrimitiveReal) = exact_integer(UInt16, x)
UInt32(x::PrimitiveReal) = exact_integer(UInt32, x)
UInt64(x::PrimitiveReal) = exact_integer(UInt64, x)
UInt128(x::PrimitiveReal) = exact_integer(UInt128, x)

Signed(x::BitUnsigned) = signed(typeof(x))(x)::BitSigned
Signed(x::Union{Bool,IEEEFloat}) = Int(x)
Unsigned(x::BitSigned) = unsigned(typeof(x))(x)::BitUnsigned
Unsigned(x::Union{Bool,IEEEFloat}) = UInt(x)
Integer(x::IEEEFloat) = Int(x)
AbstractFloat(x::Union{Bool,BitInteger}) = Float64(x)
float(x::Int) = __signed_to_float(Float64, x)

exact_integer(::Type{T}, x::Bool) where {T} = __resize_unsigned(T, x)

@inline function exact_integer(::Type{T}, x::S) where {T,S<:BitInteger}
    result = rem(x, T)
    __equal(rem(result, S), x) && __equal(signbit(result), signbit(x)) && return result
    throw_inexact(sizeof(T) < sizeof(S) ? :trunc : :check_top_bit, T, x)
end

@inline function exact_integer(::Type{T}, x::IEEEFloat) where {T}
    wide = Float64(x)
    __float_equal(__float_trunc(wide), wide) && is_in_range(T, wide) && return unsafe_trunc(T, wide)
    throw_inexact(nameof(T), T, x)
end

# typemax + 1, which unlike typemax is always a Float64.
float_past_typemax(::Type{T}) where {T} = __float_add(Float64(typemax(T)), 1.0)

@inline function is_in_range(::Type{T}, whole::Float64) where {T}
    return __and(__float_at_most(Float64(typemin(T)), whole), __float_less(whole, float_past_typemax(T)))
end

unsafe_trunc(::Type{T}, x::IEEEFloat) where {T<:BitSigned} = __float_to_signed(T, Float64(x))
unsafe_trunc(::Type{T}, x::IEEEFloat) where {T<:BitUnsigned} = __float_to_unsigned(T, Float64(x))
unsafe_trunc(::Type{T}, x::Integer) where {T<:Integer} = rem(x, T)

# `x % T` keeps the low bits.
rem(x::BitSigned, ::Type{T}) where {T<:BitInteger} = __resize_signed(T, x)
rem(x::Union{Bool,BitUnsigned}, ::Type{T}) where {T<:BitInteger} = __resize_unsigned(T, x)
function rem(x::Integer, ::Type{T}) where {T<:Integer}
    return T === Bool ? isodd(x) : T === Signed ? signed(x) : T === Unsigned ? unsigned(x) : convert(T, x)
end
mod(x::Integer, ::Type{T}) where {T<:Integer} = rem(x, T)

Float64(x::BitSigned) = __signed_to_float(Float64, x)
Float64(x::Union{Bool,BitUnsigned}) = __unsigned_to_float(Float64, x)
Float64(x::Float32) = __float_resize(Float64, x)
Float64(x::Float64) = x
Float32(x::BitSigned) = __signed_to_float(Float32, x)
Float32(x::Union{Bool,BitUnsigned}) = __unsigned_to_float(Float32, x)
Float32(x::Float64) = __float_resize(Float32, x)

function (::Type{T})(x::Real, mode::RoundingMode) where {T<:IEEEFloat}
    nearest = nearest_ieee(T, x)::T
    mode === RoundNearest && return nearest
    (mode === RoundNearestTiesAway || mode === RoundNearestTiesUp) && throw(MethodError(T, (x, mode)))
    return step_to_side(nearest, x, mode)
end

nearest_ieee(::Type{T}, x::Real) where {T} = T(x)

# Steps from the nearest float if that lies on the wrong side.
function step_to_side(nearest::IEEEFloat, x::Real, mode::RoundingMode)
    is_down = mode === RoundDown || mode === (x > 0 ? RoundToZero : RoundFromZero)
    return is_down ? (nearest > x ? prevfloat(nearest) : nearest) : nearest < x ? nextfloat(nearest) : nearest
end

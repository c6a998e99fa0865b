# Floating-point arithmetic and order: the hardware's for Float32 and Float64, and what holds for any
# AbstractFloat.

export Inf, Inf16, Inf32, Inf64, NaN, NaN16, NaN32, NaN64

const IEEEFloat = Union{Float16,Float32,Float64}
const HardwareFloat = Union{Float32,Float64}

const Inf = __bitcast(Float64, 0x7ff0000000000000)
const NaN = __bitcast(Float64, 0x7ff8000000000000)
const Inf64 = Inf
const NaN64 = NaN
const Inf32 = __bitcast(Float32, 0x7f800000)
const NaN32 = __bitcast(Float32, 0x7fc00000)
const Inf16 = __bitcast(Float16, 0x7c00)
const NaN16 = __bitcast(Float16, 0x7e00)

zero(::Type{Float64}) = 0.0
one(::Type{Float64}) = 1.0
typemin(::Type{T}) where {T<:IEEEFloat} = T(-Inf)
typemax(::Type{T}) where {T<:IEEEFloat} = T(Inf)
widen(::Type{Float16}) = Float32
widen(::Type{Float32}) = Float64

+(x::T, y::T) where {T<:HardwareFloat} = __float_add(x, y)
-(x::T, y::T) where {T<:HardwareFloat} = __float_subtract(x, y)
*(x::T, y::T) where {T<:HardwareFloat} = __float_multiply(x, y)
/(x::T, y::T) where {T<:HardwareFloat} = __float_divide(x, y)
-(x::HardwareFloat) = __float_negate(x)
rem(x::T, y::T) where {T<:HardwareFloat} = __fmod(x, y)
nearest_remainder(x::T, y::T) where {T<:IEEEFloat} = T(__remainder(Float64(x), Float64(y)))
fma(x::T, y::T, z::T) where {T<:HardwareFloat} = __float_fma(x, y, z)

# Always fused, so that the result does not depend on the processor or on whether the code is compiled.
muladd(x::T, y::T, z::T) where {T<:IEEEFloat} = fma(x, y, z)

# Promotion gives the same results; these spare the commonest mixture the work of finding that out.
+(x::Int, y::Float64) = __float_add(__signed_to_float(Float64, x), y)
+(x::Float64, y::Int) = __float_add(x, __signed_to_float(Float64, y))
-(x::Int, y::Float64) = __float_subtract(__signed_to_float(Float64, x), y)
-(x::Float64, y::Int) = __float_subtract(x, __signed_to_float(Float64, y))
*(x::Int, y::Float64) = __float_multiply(__signed_to_float(Float64, x), y)
*(x::Float64, y::Int) = __float_multiply(x, __signed_to_float(Float64, y))
/(x::Int, y::Float64) = __float_divide(__signed_to_float(Float64, x), y)
/(x::Float64, y::Int) = __float_divide(x, __signed_to_float(Float64, y))

abs(x::HardwareFloat) = __float_abs(x)
copysign(x::T, y::T) where {T<:HardwareFloat} = __float_copysign(x, y)
signbit(x::Float64) = __less_signed(__bitcast(Int64, x), 0)
signbit(x::IEEEFloat) = signbit(signed(float_bits(x)))

isnan(x::HardwareFloat) = __not(__float_equal(x, x))
isnan(x::AbstractFloat) = x != x
isfinite(x::AbstractFloat) = !isnan(x - x)
isinf(x::IEEEFloat) = abs(x) == typemax(x)
isinteger(x::AbstractFloat) = iszero(x - trunc(x))

==(x::T, y::T) where {T<:HardwareFloat} = __float_equal(x, y)
<(x::T, y::T) where {T<:HardwareFloat} = __float_less(x, y)
<=(x::T, y::T) where {T<:HardwareFloat} = __float_at_most(x, y)
!=(x::Float64, y::Float64) = __not(__float_equal(x, y))
>(x::Float64, y::Float64) = __float_less(y, x)
>=(x::Float64, y::Float64) = __float_at_most(y, x)

# NaN wins, and -0.0 lies below 0.0. The sign of the difference settles zeros without a branch.
@inline function min(x::T, y::T) where {T<:AbstractFloat}
    difference = x - y
    return __ifelse(isnan(x) | isnan(y), difference, __ifelse(signbit(difference), x, y))
end

@inline function max(x::T, y::T) where {T<:AbstractFloat}
    difference = x - y
    return __ifelse(isnan(x) | isnan(y), difference, __ifelse(signbit(difference), y, x))
end

# The total order: -0.0 lies below 0.0, and NaN equals itself and lies above everything.
isequal(x::T, y::T) where {T<:IEEEFloat} = __equal(x, y) | (isnan(x) & isnan(y))
isequal(x::AbstractFloat, y::AbstractFloat) = is_same_in_order(x, y)
isequal(x::AbstractFloat, y::Real) = is_same_in_order(x, y)
isequal(x::Real, y::AbstractFloat) = is_same_in_order(x, y)
isless(x::T, y::T) where {T<:HardwareFloat} = __less_signed(place_in_order(x), place_in_order(y))
isless(x::AbstractFloat, y::AbstractFloat) = is_earlier_in_order(x, y)
isless(x::AbstractFloat, y::Real) = is_earlier_in_order(x, y)
isless(x::Real, y::AbstractFloat) = is_earlier_in_order(x, y)

# Sorting and searching cannot predict a comparison, so it is one of integers, with no branch.
@inline function place_in_order(x::HardwareFloat)
    bits = signed(float_bits(x))
    return __ifelse(isnan(x), typemax(bits), __ifelse(signbit(bits), __xor(bits, typemax(bits)), bits))
end

is_same_in_order(x, y) = x == y ? signbit(x) == signbit(y) : isnan(x) & isnan(y)

@inline function is_earlier_in_order(x, y)
    x < y && return true
    y < x && return false
    return !isnan(x) && (isnan(y) || (signbit(x) && !signbit(y)))
end

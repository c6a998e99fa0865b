# Exact comparison between primitive types, where promotion would round or throw.

==(x::BitSigned, y::BitUnsigned) = !signbit(x) & (unsigned(x) == y)
<(x::BitSigned, y::BitUnsigned) = signbit(x) | (unsigned(x) < y)
<=(x::BitSigned, y::BitUnsigned) = signbit(x) | (unsigned(x) <= y)
==(x::BitUnsigned, y::BitSigned) = y == x
<(x::BitUnsigned, y::BitSigned) = !(y <= x)
<=(x::BitUnsigned, y::BitSigned) = !(y < x)

# Rounding keeps order, so comparing with the rounded integer is right unless that gives a tie. A tie
# is settled by which way the integer was rounded, and for a constant that is known at compile time.
@inline function ==(x::IEEEFloat, n::BitInteger)
    rounded = Float64(n)
    return __float_equal(Float64(x), rounded) && __equal(rounding_direction(n, rounded), 0)
end

==(n::BitInteger, x::IEEEFloat) = x == n

@inline function <(x::IEEEFloat, n::BitInteger)
    rounded = Float64(n)
    return is_below(Float64(x), rounded, __less_signed(rounding_direction(n, rounded), 0))
end

@inline function <=(x::IEEEFloat, n::BitInteger)
    rounded = Float64(n)
    return is_below(Float64(x), rounded, __at_most_signed(rounding_direction(n, rounded), 0))
end

@inline function <(n::BitInteger, x::IEEEFloat)
    rounded = Float64(n)
    return is_below(rounded, Float64(x), __less_signed(0, rounding_direction(n, rounded)))
end

@inline function <=(n::BitInteger, x::IEEEFloat)
    rounded = Float64(n)
    return is_below(rounded, Float64(x), __at_most_signed(0, rounding_direction(n, rounded)))
end

is_below(x::Float64, y::Float64, on_tie::Bool) = __ifelse(on_tie, __float_at_most(x, y), __float_less(x, y))

# A number with the sign of `rounded - n`.
rounding_direction(::UpTo32Bits, ::Float64) = 0

@inline function rounding_direction(n::Int, rounded::Float64)
    __float_equal(rounded, 0x1p63) && return 1
    return __subtract(__float_to_signed(Int, rounded), n)
end

@inline function rounding_direction(n::T, rounded::Float64) where {T<:BitInteger}
    rounded == float_past_typemax(T) && return 1
    back = unsafe_trunc(T, rounded)
    return (back > n) - (back < n)
end

# The sign of x - y, for any two numbers that `decompose` takes apart and neither of which is NaN.
function compare_exactly(x::Real, y::Real)
    x_top, x_power, x_bottom = decompose(x)
    y_top, y_power, y_bottom = decompose(y)
    x_sign = fraction_sign(x_top, x_bottom)
    y_sign = fraction_sign(y_top, y_bottom)
    (x_sign == y_sign && x_sign != 0) || return sign(x_sign - y_sign)
    (iszero(x_bottom) || iszero(y_bottom)) && return x_sign * (iszero(x_bottom) - iszero(y_bottom))
    left, right = promote(widemul(uabs(x_top), uabs(y_bottom)), widemul(uabs(y_top), uabs(x_bottom)))
    lead = (top_set_bit(left) + x_power) - (top_set_bit(right) + y_power)
    lead == 0 || return x_sign * sign(lead)
    # Their highest bits have one weight, so lining them up overflows neither.
    left <<= max(x_power - y_power, 0)
    right <<= max(y_power - x_power, 0)
    return x_sign * ((left > right) - (left < right))
end

fraction_sign(top, bottom) = iszero(top) ? 0 : signbit(top) == signbit(bottom) ? 1 : -1

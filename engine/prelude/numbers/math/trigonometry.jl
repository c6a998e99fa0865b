# Trigonometry of real numbers, in radians, half turns and degrees.

export sin, cos, tan, sincos, asin, acos, atan, sec, csc, cot, asec, acsc, acot, sinc, cosc
export sinpi, cospi, tanpi, sincospi, sind, cosd, tand, sincosd, secd, cscd, cotd, asind, acosd, atand
export asecd, acscd, acotd, deg2rad, rad2deg, mod2pi, rem2pi

@noinline throw_infinite_angle(name::Symbol, x) = throw(DomainError(x, "$name(x) is only defined for finite x."))

sin(x::Float64) = __float_equal(__float_abs(x), Inf) ? throw_infinite_angle(:sin, x) : __sin(x)
cos(x::Float64) = __float_equal(__float_abs(x), Inf) ? throw_infinite_angle(:cos, x) : __cos(x)
tan(x::Float64) = __float_equal(__float_abs(x), Inf) ? throw_infinite_angle(:tan, x) : __tan(x)
sin(x::T) where {T<:IEEEFloat} = T(sin(Float64(x)))
cos(x::T) where {T<:IEEEFloat} = T(cos(Float64(x)))
tan(x::T) where {T<:IEEEFloat} = T(tan(Float64(x)))
sincos(x) = (sin(x), cos(x))

function asin(x::T) where {T<:IEEEFloat}
    abs(x) > 1 && throw_domain(x, "asin(x) is not defined for |x|>1.")
    return T(__asin(Float64(x)))
end

function acos(x::T) where {T<:IEEEFloat}
    abs(x) > 1 && throw_domain(x, "acos(x) not defined for |x| > 1")
    return T(__acos(Float64(x)))
end

atan(x::T) where {T<:IEEEFloat} = T(__atan(Float64(x)))
atan(y::T, x::T) where {T<:IEEEFloat} = T(atan(Float64(y), Float64(x)))

# By way of the slope, whose rounding shows in Julia's last digit too. C has the axes and the limits.
function atan(y::Float64, x::Float64)
    slope = abs(y / x)
    0x1p-60 < slope < 0x1p60 || return __atan2(y, x)
    acute, rest_of_pi = __atan(slope), 1.2246467991473532e-16
    return copysign(x > 0 ? acute : Float64(π) - (acute - rest_of_pi), y)
end


function atan(y::Real, x::Real)
    x isa AbstractFloat && y isa AbstractFloat && return apply_promoted(atan, y, x)
    return atan(promote(float(y), float(x))...)
end

sin(x::Real) = apply_to_float(sin, x)
cos(x::Real) = apply_to_float(cos, x)
tan(x::Real) = apply_to_float(tan, x)
asin(x::Real) = apply_to_float(asin, x)
acos(x::Real) = apply_to_float(acos, x)
atan(x::Real) = apply_to_float(atan, x)

sec(x::Number) = inv(cos(x))
csc(x::Number) = inv(sin(x))
cot(x::Number) = inv(tan(x))
asec(x::Number) = acos(inv(x))
acsc(x::Number) = asin(inv(x))
acot(x::Number) = atan(inv(x))

pi_like(x::Number) = x isa Union{Real,Complex} ? oftype(float(real(x)), π) : Float64(π)
deg2rad(x::Number) = (x isa Real ? float(x) : x) * (pi_like(x) / 180)
rad2deg(x::Number) = (x isa Real ? float(x) : x) * (180 / pi_like(x))

# The sine and cosine of `x`, in a unit of which `right` make a right angle. Whole right angles are taken
# off exactly, so the results at their multiples are exact.
function sincos_in_unit(x::T, right::Real) where {T<:AbstractFloat}
    isinf(x) && throw_domain(x, "`x` cannot be infinite.")
    isnan(x) && return (x, x)
    within_turn = rem(abs(x), 4 * T(right))
    quadrant = round(Int, within_turn / right)
    sine, cosine = sincos_of_fraction(within_turn - quadrant * T(right), 2 * T(right))
    for _ in 1:quadrant
        sine, cosine = cosine, zero(T) - sine
    end
    return (flipsign(sine, x), cosine)
end

sincos_of_fraction(part::T, half_turn::T) where {T<:AbstractFloat} = sincos(part / half_turn * π)

function sincos_of_fraction(part::T, half_turn::T) where {T<:IEEEFloat}
    sine, cosine = __sincos_of_fraction(Float64(part), Float64(half_turn))::Tuple{Float64,Float64}
    return (T(sine), T(cosine))
end

# Integers and fractions lose their whole turns before they are rounded.
function sincos_in_unit(x::Real, right::Real)
    turn = Int(4 * right)
    x isa Rational && isinf(x) && throw_domain(x, "`x` cannot be infinite.")
    x isa Rational && x.den isa UpTo64Bits && return sincos_of_ratio(x, turn)
    value = float(x isa Integer ? rem(x, turn) : x)
    value isa AbstractFloat || return sincos(value * (pi_like(value) / (turn ÷ 2)))
    sine, cosine = sincos_in_unit(value, right)
    return (iszero(sine) ? copysign(sine, x) : sine, cosine)
end

# A fraction's angle is its numerator in a unit so much the smaller, which is exact in a Float64 if it can be.
function sincos_of_ratio(x::Rational, turn::Int)
    whole_turn = Int128(x.den) * turn
    sine, cosine = sincos_in_unit(Float64(rem(x.num, whole_turn)), Float64(whole_turn) / 4)
    return (iszero(sine) ? copysign(sine, x) : sine, cosine)
end

sincospi(x::Number) = x isa Real ? sincos_in_unit(x, 0.5) : (sinpi(x), cospi(x))
sinpi(x::Number) = x isa Real ? sincos_in_unit(x, 0.5)[1] : sin(π * x)
cospi(x::Number) = x isa Real ? sincos_in_unit(x, 0.5)[2] : cos(π * x)
tanpi(x::Number) = /(sincospi(x)...)

# Beyond every finite real part, both `sinc` and its derivative `cosc` vanish.
is_far_out(x::Number) = isinf(real(x)) && isfinite(imag(x))
is_tiny(x::Number) = abs(x) < sqrt(eps(typeof(abs(x)))) / 4

function sinc(x::Number)
    x isa Integer && return iszero(x) ? one(x) : zero(x)
    value = float(x)
    return is_far_out(value) ? zero(value) : is_tiny(value) ? one(value) : sinpi(x) / (π * value)
end

function cosc(x::Number)
    value = float(x)
    is_far_out(value) && return zero(value)
    angle = π * value
    abs(value) < 0.5 || return ((sine, cosine) = sincospi(x); (angle * cosine - sine) / (angle * value))
    # Near zero that difference cancels, and the series is quick.
    term = total = -angle
    for n in 1:typemax(Int)
        term *= -angle * angle / (2n * (2n + 3))
        total + term == total && break
        total += term
    end
    return π * total / 3
end

sincosd(x) = x isa Real ? sincos_in_unit(x, 90) : (sind(x), cosd(x))
sind(x) = x isa Real ? sincos_in_unit(x, 90)[1] : sin(in_radians(x))
cosd(x) = x isa Real ? sincos_in_unit(x, 90)[2] : cos(in_radians(x))
tand(x) = x isa Real ? /(sincosd(x)...) : tan(in_radians(x))
secd(x::Number) = inv(cosd(x))
cscd(x::Number) = inv(sind(x))
cotd(x::Number) = inv(tand(x))
asind(x) = in_degrees(asin(x))
acosd(x) = in_degrees(acos(x))
atand(x) = in_degrees(atan(x))
atand(y, x) = in_degrees(atan(y, x))
asecd(x) = in_degrees(asec(x))
acscd(x) = in_degrees(acsc(x))
acotd(x) = in_degrees(acot(x))

# The argument may be a matrix.
in_radians(x) = x isa AbstractArray ? deg2rad.(x) : deg2rad(x)
in_degrees(x) = x isa AbstractArray ? rad2deg.(x) : rad2deg(x)

mod2pi(x::Real) = rem2pi(x, RoundDown)

function rem2pi(x::Real, mode::RoundingMode)
    value = float(x)
    x isa Integer && value != x && throw(ArgumentError("Integer argument to rem2pi is too large: $x"))
    isfinite(value) || return isnan(value) ? value : oftype(value, NaN)
    mode === RoundToZero && return signbit(value) ? rem2pi(value, RoundUp) : rem2pi(value, RoundDown)
    side = mode === RoundDown ? 1 : mode === RoundUp ? -1 : 0
    (side == 0 ? abs(value) <= π : 0 <= side * value <= 2 * oftype(value, π)) && return value
    return reduce_angle(value, side)
end

# The same direction within (-π, π) if `side` is 0, or else within a turn on that side of zero.
reduce_angle(x::T, side::Int) where {T<:IEEEFloat} = T(__reduce_angle(Float64(x), side)::Float64)

function reduce_angle(x::T, side::Int) where {T<:AbstractFloat}
    nearest = atan(sincos(x)...)
    return side * nearest < 0 ? nearest + 2 * side * T(π) : nearest
end

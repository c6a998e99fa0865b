# Trigonometry of real numbers, in radians, half turns and degrees.

export sin, cos, tan, sincos, asin, acos, atan, sec, csc, cot, asec, acsc, acot, sinc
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
atan(y::T, x::T) where {T<:IEEEFloat} = T(__atan2(Float64(y), Float64(x)))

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

deg2rad(x::Number) = x isa Real ? float(x) * (oftype(float(x), π) / 180) : x * (π / 180)
rad2deg(x::Number) = x isa Real ? float(x) * (180 / oftype(float(x), π)) : x * (180 / π)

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

sincospi(x::Real) = sincos_in_unit(float(x), 0.5)
sinpi(x::Real) = sincospi(x)[1]
cospi(x::Real) = sincospi(x)[2]
tanpi(x::Real) = /(sincospi(x)...)
sinc(x::Real) = iszero(x) ? one(float(x)) : isinf(x) ? zero(float(x)) : sinpi(x) / (π * float(x))

sincosd(x::Real) = sincos_in_unit(float(x), 90)
sind(x::Real) = sincosd(x)[1]
cosd(x::Real) = sincosd(x)[2]
tand(x::Real) = /(sincosd(x)...)
secd(x::Real) = inv(cosd(x))
cscd(x::Real) = inv(sind(x))
cotd(x::Real) = inv(tand(x))
asind(x::Real) = rad2deg(asin(x))
acosd(x::Real) = rad2deg(acos(x))
atand(x::Real) = rad2deg(atan(x))
atand(y::Real, x::Real) = rad2deg(atan(y, x))
asecd(x::Real) = rad2deg(asec(x))
acscd(x::Real) = rad2deg(acsc(x))
acotd(x::Real) = rad2deg(acot(x))

mod2pi(x::Real) = rem2pi(x, RoundDown)

function rem2pi(x::Real, mode::RoundingMode)
    value = float(x)
    isfinite(value) || return oftype(value, NaN)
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

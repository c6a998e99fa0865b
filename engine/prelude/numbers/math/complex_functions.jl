# Elementary functions of complex numbers. On a branch cut, the sign of a zero part chooses the side.
#
# The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987).

export cis, cispi

times_im(z::Complex) = Complex(-z.im, z.re)
over_im(z::Complex) = Complex(z.im, -z.re)

cis(x::Real) = Complex(cos(x), sin(x))
cis(z::Complex) = exp(times_im(float(z)))
cispi(x::Real) = Complex(cospi(x), sinpi(x))
cispi(z::Complex) = exp(-(π * z.im)) * cispi(z.re)

function sqrt(z::Complex)
    x, y = reim(float(z))
    iszero(x) && iszero(y) && return Complex(zero(x), y)
    isinf(y) && return Complex(abs(y), y)
    if x isa IEEEFloat && isfinite(x)
        size = max(abs(x), abs(y))
        size > floatmax(x) / 4 && return 2 * sqrt(Complex(x / 4, y / 4))
        size < floatmin(x) && return eps(typeof(x)) * sqrt(Complex(x, y) / eps(typeof(x)) / eps(typeof(x)))
    end
    larger = sqrt((modulus(x, y) + abs(x)) / 2)
    smaller = abs(y) / larger / 2
    return x < 0 ? Complex(smaller, copysign(larger, y)) : Complex(larger, copysign(smaller, y))
end

# The plain formula where it is safe, since it is much quicker.
function modulus(x::T, y::T) where {T}
    square = x * x + y * y
    T <: IEEEFloat && !(floatmin(T) / eps(T) < square < Inf) && return hypot(x, y)
    return sqrt(square)
end

function exp(z::Complex)
    x, y = reim(float(z))
    iszero(y) && return Complex(exp(x), y)
    isfinite(y) && return exp(x) * cis(y)
    x == -Inf && return Complex(-zero(x), copysign(zero(y), y))
    return Complex(x == Inf ? -x : oftype(x, NaN), oftype(y, NaN))
end

exp2(z::Complex) = exp2(z.re) * cis(z.im * log(oftype(float(z.im), 2)))
exp10(z::Complex) = exp10(z.re) * cis(z.im * log(oftype(float(z.im), 10)))

function expm1(z::Complex)
    x, y = reim(float(z))
    iszero(y) && return Complex(expm1(x), y)
    isfinite(y) && isfinite(exp(x)) || return exp(z) - 1
    return Complex(expm1(x) - 2 * exp(x) * abs2(sin(y / 2)), exp(x) * sin(y))
end

function log(z::Complex)
    x, y = reim(float(z))
    small, large = minmax(abs(x), abs(y))
    square = x * x + y * y
    if 0.5 < large * large && (large <= 1.25 || square < 3)
        # Near the unit circle the logarithm would cancel.
        size = log1p((large - 1) * (large + 1) + small * small) / 2
    elseif x isa IEEEFloat && !(floatmin(x) / eps(typeof(x)) < square < Inf)
        size = isinf(z) || iszero(z) ? log(hypot(x, y)) : log(large) + log1p(abs2(small / large)) / 2
    else
        size = log(square) / 2
    end
    return Complex(size, atan(y, x))
end

log2(z::Complex) = log(z) / log(oftype(float(z.re), 2))
log10(z::Complex) = log(z) / log(oftype(float(z.re), 10))

# The last factor makes up for what rounding took from the sum.
function log1p(z::Complex)
    total = 1 + float(z)
    isone(total) && return float(z)
    return isfinite(total) && total.re > 0 ? log(total) * z / (total - 1) : log(total)
end

function ^(z::Complex, power::Integer)
    power isa Bool && return power ? z : one(z.re isa AbstractIrrational ? float(z) : z)
    z.re isa Integer && return power_by_squaring(+z, power)
    return power_with_inverse(z.re isa Rational ? z : float(z), power)
end

^(z::Complex, power::Rational) = z^oftype(float(z.re), power)
^(z::Complex, w::Complex) = complex_power(map(float, promote(z, w))...)

# A real base has no zero to give the result its side of the real axis, so the exponent's does.
function ^(x::Real, w::Complex)
    result = Complex(x)^w
    return isreal(w) && x > 0 && !isinteger(w) ? Complex(result.re, flipsign(oftype(result.im, w.im), x - 1)) : result
end

function complex_power(z::Complex{T}, w::Complex{T}) where {T}
    undefined = Complex{T}(NaN, NaN)
    if isinteger(w) && abs(w.re) < typemax(Int32)
        power = Int(w.re)
        power == 0 && return Complex(one(T), flipsign(copysign(zero(T), w.re), z.im))
        isreal(z) || return z^power
        # The zero has the sign that a small imaginary part would give it.
        side = flipsign(iseven(power) && signbit(z.re) ? -z.im : z.im, power)
        return iszero(z) && power < 0 ? undefined : Complex(power_with_inverse(z.re, power), side)
    end
    iszero(z) && return w.re > 0 ? Complex(zero(T), z.im) : undefined
    size = abs(z)^w.re
    if isreal(w) && isreal(z)
        z.re > 0 && return Complex(size, flipsign(z.im, isnan(w.re) ? 1 : w.re))
        return isfinite(w.re) ? size * cispi(flipsign(w.re, z.im)) : undefined
    end
    turn = isreal(z) && z.re > 0 ? zero(T) : w.re * angle(z)
    if !isreal(w)
        size *= exp(-w.im * angle(z))
        turn += w.im * log(abs(z))
    end
    return isfinite(turn) ? size * cis(turn) : undefined
end

# Keeps a zero factor from meeting an infinite or undefined one.
function zero_or_product(factor, other)
    return !iszero(factor) || isfinite(other) ? factor * other : isnan(other) ? factor : flipsign(factor, other)
end

# Of x + iy, where `circular` gives the sine and cosine of y in its unit.
function complex_sinh(circular::F, x, y) where {F}
    isfinite(y) || return Complex(iszero(x) || isinf(x) ? x : oftype(x, NaN), oftype(x, NaN))
    sine, cosine = circular(y)
    return Complex(zero_or_product(cosine, sinh(x)), zero_or_product(sine, cosh(x)))
end

function complex_cosh(circular::F, x, y) where {F}
    undefined = oftype(x, NaN)
    isfinite(y) || return Complex(isinf(x) ? abs(x) : undefined, iszero(x) ? zero_or_product(x, y) : undefined)
    sine, cosine = circular(y)
    return Complex(zero_or_product(cosine, cosh(x)), zero_or_product(sine, sinh(x)))
end

sinh(z::Complex) = complex_sinh(sincos, reim(float(z))...)
cosh(z::Complex) = complex_cosh(sincos, reim(float(z))...)
sinpi(z::Complex) = over_im(complex_sinh(sincospi, -(π * float(z.im)), float(z.re)))
cospi(z::Complex) = complex_cosh(sincospi, -(π * float(z.im)), float(z.re))

function tanh(z::Complex)
    x, y = reim(float(z))
    isinf(x) && !isfinite(y) && return Complex(sign(x), copysign(zero(y), y))
    isnan(x) && iszero(y) && return Complex(x, y)
    tangent = tan(y)
    growth = sinh(x)
    isinf((1 + tangent * tangent) * growth * growth) && return Complex(sign(x), copysign(zero(y), tangent))
    # Seven roundings would cost a hardware float its last two bits.
    s, t = x isa HardwareFloat ? (TwicePrecision(growth), TwicePrecision(tangent)) : (growth, tangent)
    secant_squared = 1 + t * t
    scale = 1 + secant_squared * s * s
    return Complex(rounded_value(secant_squared * sqrt(1 + s * s) * s / scale), rounded_value(t / scale))
end

sin(z::Complex) = over_im(sinh(times_im(float(z))))
cos(z::Complex) = cosh(times_im(float(z)))
tan(z::Complex) = over_im(tanh(times_im(float(z))))

# The imaginary part of the arcsine of a number that is not finite.
endless_height(x, y) = isinf(x) || isinf(y) ? (isnan(y) ? oftype(y, Inf) : copysign(oftype(y, Inf), y)) : oftype(y, NaN)

function asin(z::Complex)
    x, y = reim(float(z))
    isfinite(z) || return Complex(iszero(x) ? x : atan(x, abs(y)), endless_height(x, y))
    below, above = sqrt(1 - float(z)), sqrt(1 + float(z))
    return Complex(atan(z.re, real(below * above)), asinh(imag(conj(below) * above)))
end

function acos(z::Complex)
    x, y = reim(float(z))
    isfinite(z) || return Complex(iszero(x) ? oftype(x, π) / 2 : atan(abs(y), x), endless_height(x, -y))
    below, above = sqrt(1 - float(z)), sqrt(1 + float(z))
    return Complex(2 * atan(below.re, above.re), asinh(imag(conj(above) * below)))
end

function acosh(z::Complex)
    isfinite(z) || return Complex(abs(z), angle(z))
    below, above = sqrt(float(z) - 1), sqrt(float(z) + 1)
    return Complex(asinh(real(conj(below) * above)), 2 * atan(below.im, above.re))
end

function atanh(z::Complex)
    x, y = reim(float(z))
    isinf(y) && return Complex(copysign(zero(x), x), copysign(oftype(y, π) / 2, y))
    isnan(y) && return Complex(iszero(x) || isinf(x) ? copysign(zero(x), x) : y, y)
    signbit(x) && !isnan(x) && return -atanh(-Complex(x, y))
    isinf(x * x + y * y) && return Complex(real(inv(Complex(x, y))), copysign(oftype(y, π) / 2, y))
    # At the pole the square of a small `y` would vanish.
    x == 1 && !iszero(y) &&
        return Complex(log(sqrt(sqrt(4 + y * y)) / sqrt(abs(y))), copysign(oftype(y, π) / 2 + atan(abs(y) / 2), y) / 2)
    return Complex(log1p(4 * x / (abs2(1 - x) + y * y)) / 4, atan(2 * y, (1 - x) * (1 + x) - y * y) / 2)
end

asinh(z::Complex) = over_im(asin(times_im(float(z))))
atan(z::Complex) = over_im(atanh(times_im(float(z))))

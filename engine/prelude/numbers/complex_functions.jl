# Elementary functions of complex numbers. On a branch cut, the sign of a zero part chooses the side.
#
# The inverse functions follow Kahan, "Branch cuts for complex elementary functions" (1987).

export cis, cispi

times_im(z::Complex) = Complex(-z.im, z.re)
over_im(z::Complex) = Complex(z.im, -z.re)

cis(x::Real) = Complex(cos(x), sin(x))
cis(z::Complex) = exp(times_im(float(z)))
cispi(x::Real) = Complex(cospi(x), sinpi(x))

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
    return iszero(y) ? Complex(expm1(x), y) : Complex(expm1(x) - 2 * exp(x) * abs2(sin(y / 2)), exp(x) * sin(y))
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
    z.re isa Integer && return power_by_squaring(+z, power)
    return power_with_inverse(z.re isa Rational ? z : float(z), power)
end

^(z::Complex, power::Rational) = z^oftype(float(z.re), power)
^(z::Complex, w::Complex) = complex_power(promote(float(z), float(w))...)

function complex_power(z::Complex{T}, w::Complex{T}) where {T}
    isinteger(w) && abs(w.re) < typemax(Int32) && return z^Int(w.re)
    iszero(z) && return w.re > 0 ? zero(z) : Complex{T}(NaN, NaN)
    size = abs(z)^w.re
    if isreal(w) && isreal(z)
        return z.re > 0 ? Complex(size, flipsign(z.im, w.re)) : size * cispi(flipsign(w.re, z.im))
    end
    turn = w.re * angle(z)
    if !isreal(w)
        size *= exp(-w.im * angle(z))
        turn += w.im * log(abs(z))
    end
    return isfinite(turn) ? size * cis(turn) : Complex{T}(NaN, NaN)
end

# Keeps a zero factor from meeting an infinite or undefined one.
zero_or_product(factor, other) = iszero(factor) && !isfinite(other) ? factor : factor * other
sincos_or_nan(x) = isfinite(x) ? sincos(x) : (oftype(x, NaN), oftype(x, NaN))

function sinh(z::Complex)
    x, y = reim(float(z))
    sine, cosine = sincos_or_nan(y)
    return Complex(zero_or_product(sinh(x), cosine), zero_or_product(sine, cosh(x)))
end

function cosh(z::Complex)
    x, y = reim(float(z))
    sine, cosine = sincos_or_nan(y)
    return Complex(cosh(x) * cosine, iszero(x) ? zero_or_product(x, sine) : zero_or_product(sine, sinh(x)))
end

function tanh(z::Complex)
    x, y = reim(float(z))
    tangent = isfinite(y) ? tan(y) : oftype(y, NaN)
    secant_squared = 1 + tangent * tangent
    growth = sinh(x)
    scale = 1 + secant_squared * growth * growth
    (isinf(scale) || isinf(x)) && return Complex(sign(x), copysign(zero(y), tangent))
    return Complex(secant_squared * sqrt(1 + growth * growth) * growth, tangent) / scale
end

sin(z::Complex) = over_im(sinh(times_im(float(z))))
cos(z::Complex) = cosh(times_im(float(z)))
tan(z::Complex) = over_im(tanh(times_im(float(z))))

function asin(z::Complex)
    below, above = sqrt(1 - float(z)), sqrt(1 + float(z))
    return Complex(atan(z.re, real(below * above)), asinh(imag(conj(below) * above)))
end

function acos(z::Complex)
    below, above = sqrt(1 - float(z)), sqrt(1 + float(z))
    return Complex(2 * atan(below.re, above.re), asinh(imag(conj(above) * below)))
end

function acosh(z::Complex)
    below, above = sqrt(float(z) - 1), sqrt(float(z) + 1)
    return Complex(asinh(real(conj(below) * above)), 2 * atan(below.im, above.re))
end

function atanh(z::Complex)
    x, y = reim(float(z))
    signbit(x) && return -atanh(-Complex(x, y))
    isinf(x * x + y * y) && return Complex(real(inv(Complex(x, y))), copysign(oftype(y, π) / 2, y))
    return Complex(log1p(4 * x / (abs2(1 - x) + y * y)) / 4, atan(2 * y, (1 - x) * (1 + x) - y * y) / 2)
end

asinh(z::Complex) = over_im(asin(times_im(float(z))))
atan(z::Complex) = over_im(atanh(times_im(float(z))))

# Complex numbers over any real type: conversion, arithmetic, comparison and printing.

export Complex, ComplexF16, ComplexF32, ComplexF64, complex, im

struct Complex{T<:Real} <: Number
    re::T
    im::T
end

const ComplexF16 = Complex{Float16}
const ComplexF32 = Complex{Float32}
const ComplexF64 = Complex{Float64}

# Bool promotes to anything, so `im` never widens what it multiplies.
const im = Complex{Bool}(false, true)

Complex(x::Real, y::Real) = Complex(promote(x, y)...)
Complex(x::Real) = Complex(x, zero(x))
Complex(z::Complex) = z
Complex{T}(x::Real) where {T<:Real} = Complex{T}(x, 0)
Complex{T}(z::Complex) where {T<:Real} = Complex{T}(z.re, z.im)
(::Type{T})(z::Complex) where {T<:Real} = isreal(z) ? T(z.re)::T : throw_inexact(nameof(T), T, z)

complex(x::Real, y::Real) = Complex(x, y)
complex(x::Union{Real,Complex}) = Complex(x)
complex(::Type{T}) where {T<:Union{Real,Complex}} = T <: Real ? Complex{T} : T

promote_rule(::Type{Complex{T}}, ::Type{S}) where {T<:Real,S<:Real} = Complex{promote_type(T, S)}
promote_rule(::Type{Complex{T}}, ::Type{Complex{S}}) where {T<:Real,S<:Real} = Complex{promote_type(T, S)}
widen(::Type{Complex{T}}) where {T} = Complex{widen(T)}
float(z::Complex) = Complex(float(z.re), float(z.im))
float(::Type{Complex{T}}) where {T} = Complex{float(T)}
big(z::Complex) = Complex(big(z.re), big(z.im))
big(::Type{Complex{T}}) where {T} = Complex{big(T)}
bswap(z::Complex) = Complex(bswap(z.re), bswap(z.im))
write(io::IO, z::Complex) = write(io, z.re) + write(io, z.im)
read(io::IO, ::Type{Complex{T}}) where {T<:Real} = Complex{T}(read(io, T), read(io, T))

real(z::Complex) = z.re
imag(z::Complex) = z.im
conj(z::Complex) = Complex(z.re, -z.im)
abs(z::Complex) = hypot(z.re, z.im)
abs2(z::Complex) = z.re * z.re + z.im * z.im
angle(z::Complex) = atan(z.im, z.re)
flipsign(z::Complex, x::Real) = signbit(x) ? -z : z

isreal(z::Complex) = iszero(z.im)
isinteger(z::Complex) = isreal(z) && isinteger(z.re)
isfinite(z::Complex) = isfinite(z.re) && isfinite(z.im)
isinf(z::Complex) = isinf(z.re) || isinf(z.im)
ispow2(z::Complex) = isreal(z) && ispow2(z.re)
isnan(z::Complex) = isnan(z.re) || isnan(z.im)

==(z::Complex, w::Complex) = z.re == w.re && z.im == w.im
==(z::Complex, x::Real) = isreal(z) && z.re == x
==(x::Real, z::Complex) = z == x
isequal(z::Complex, w::Complex) = isequal(z.re, w.re) && isequal(z.im, w.im)
isequal(z::Complex, x::Real) = isequal(z.re, x) && isequal(z.im, 0)
isequal(x::Real, z::Complex) = isequal(z, x)
hash(z::Complex, seed::UInt) = hash(z.re, isequal(z.im, 0) ? seed : hash(z.im, ~seed))

+(z::Complex) = Complex(+z.re, +z.im)
-(z::Complex) = Complex(-z.re, -z.im)
+(z::Complex, w::Complex) = Complex(z.re + w.re, z.im + w.im)
-(z::Complex, w::Complex) = Complex(z.re - w.re, z.im - w.im)
*(z::Complex, w::Complex) = Complex(z.re * w.re - z.im * w.im, z.re * w.im + z.im * w.re)

# A real operand is not promoted: an imaginary zero would spoil infinities and signed zeros.
+(z::Complex, x::Real) = Complex(z.re + x, z.im)
+(x::Real, z::Complex) = Complex(x + z.re, z.im)
-(z::Complex, x::Real) = Complex(z.re - x, z.im)
*(z::Complex, x::Real) = Complex(z.re * x, z.im * x)
*(x::Real, z::Complex) = Complex(x * z.re, x * z.im)
/(z::Complex, x::Real) = Complex(z.re / x, z.im / x)

function -(x::Real, z::Complex)
    difference = x - z.re
    return Complex(difference, -oftype(difference, z.im))
end

function /(x::Real, z::Complex)
    x isa Rational && z.re isa Union{Integer,Rational} && return x // z
    return x * inv(convert(promote_typeof(x, z), z))
end

//(z::Complex, x::Real) = Complex(z.re // x, z.im // x)
//(x::Number, z::Complex) = (x * conj(z)) // abs2(z)

# Smith's method: dividing through by the divisor's larger part avoids squaring it.
function /(z::Complex{T}, w::Complex{T}) where {T<:Real}
    if abs(w.re) <= abs(w.im)
        ratio = ratio_of_parts(w.re, w.im)
        scale = w.im + ratio * w.re
        return Complex((z.re * ratio + z.im) / scale, (z.im * ratio - z.re) / scale)
    end
    ratio = ratio_of_parts(w.im, w.re)
    scale = w.re + ratio * w.im
    return Complex((z.re + z.im * ratio) / scale, (z.im - z.re * ratio) / scale)
end

ratio_of_parts(small, large) = small isa AbstractFloat && isinf(small) ? sign(small) / sign(large) : small / large

# The squares of the narrower floats cannot overflow a Float64.
function /(z::Complex{T}, w::Complex{T}) where {T<:Union{Float16,Float32}}
    isinf(w) && return quotient_by_infinity(z, w)
    divisor = ComplexF64(w)
    return Complex{T}(ComplexF64(z) * conj(divisor) * inv(abs2(divisor)))
end

function quotient_by_infinity(z::Complex{T}, w::Complex{T}) where {T}
    isfinite(z) || return Complex{T}(NaN, NaN)
    return Complex(zero(T) * sign(z.re) * sign(w.re), -zero(T) * sign(z.im) * sign(w.im))
end

# Smith's method as improved by Baudin and Smith (2012), on operands scaled away from the ends of the range.
function /(z::ComplexF64, w::ComplexF64)
    isinf(w) && return quotient_by_infinity(z, w)
    z_scale = safe_scale(z)
    w_scale = safe_scale(w)
    a, b = reim(z * z_scale)
    c, d = reim(w * w_scale)
    quotient = abs(d) <= abs(c) ? smith_quotient(a, b, c, d) : conj(smith_quotient(b, a, d, c))
    return quotient * (w_scale / z_scale)
end

function safe_scale(z::ComplexF64)
    size = max(abs(z.re), abs(z.im))
    return size >= 0x1p1022 ? 0.5 : size <= 0x1p-969 ? 0x1p105 : 1.0
end

# (a + bi) / (c + di), where |d| <= |c|.
function smith_quotient(a::Float64, b::Float64, c::Float64, d::Float64)
    ratio = d / c
    scale = inv(c + d * ratio)
    return Complex(smith_part(a, b, c, d, ratio, scale), smith_part(b, -a, c, d, ratio, scale))
end

# (a + b * ratio) * scale, in an order that survives the underflow of either product.
function smith_part(a, b, c, d, ratio, scale)
    iszero(ratio) && return (a + d * (b / c)) * scale
    return iszero(b * ratio) ? a * scale + (b * scale) * ratio : (a + b * ratio) * scale
end

function inv(z::Complex)
    z.re isa Integer && return inv(float(z))
    isinf(z) && return Complex(copysign(zero(z.re), z.re), flipsign(-zero(z.im), z.im))
    z.re isa IEEEFloat || return conj(z) / abs2(z)
    wide = ComplexF64(z)
    small, large = minmax(abs(wide.re), abs(wide.im))
    0x1p-511 <= large <= 0x1p511 || return oftype(z, one(wide) / wide)
    return oftype(z, conj(wide) / muladd(large, large, small * small))
end

function round(z::Complex, real_mode::RoundingMode=RoundNearest, imaginary_mode::RoundingMode=real_mode; options...)
    return Complex(round(z.re, real_mode; options...), round(z.im, imaginary_mode; options...))
end

function show(io::IO, z::Complex)
    negative = signbit(z.im) && !isnan(z.im)
    operator = negative ? "-" : "+"
    show(io, z.re)
    print(io, wants_compact_numbers(io) ? operator : " $operator ")
    if z.im isa BitSigned
        print(io, uabs(z.im))
    else
        show(io, negative ? -z.im : z.im)
    end
    is_coefficient = z.im isa Integer || (z.im isa AbstractFloat && isfinite(z.im))
    print(io, is_coefficient ? "im" : "*im")
end

show(io::IO, z::Complex{Bool}) = print(io, z === im ? "im" : "Complex($(z.re),$(z.im))")

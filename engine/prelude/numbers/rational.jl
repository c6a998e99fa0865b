# Rational numbers.
#
# Invariants: the terms share no factor, and the denominator is not negative; ±1//0 are the infinities.
# Arithmetic cancels before it multiplies, and throws OverflowError instead of wrapping.

export Rational, //, numerator, denominator

# Marks terms that already keep the invariants.
struct LowestTerms end

struct Rational{T<:Integer} <: Real
    num::T
    den::T
    Rational{T}(::LowestTerms, num, den) where {T<:Integer} = new{T}(num, den)
end

in_lowest_terms(num::Integer, den::Integer) = Rational{promote_typeof(num, den)}(LowestTerms(), num, den)
in_lowest_terms(num::Int, den::Int) = __new(Rational{Int}, num, den)

# For terms without a common factor.
function with_positive_denominator(num::Integer, den::Integer, ::Type{T}=promote_typeof(num, den)) where {T}
    signbit(den) || return Rational{T}(LowestTerms(), num, den)
    signbit(-den) && throw(ArgumentError("invalid rational: denominator can't be typemin($(typeof(den)))"))
    return Rational{T}(LowestTerms(), -num, -den)
end

function cancel_factors(x::Integer, y::Integer)
    typeof(x) === typeof(y) && y isa Int && (y === 1 || x === 1) && return (x, y)
    divisor = gcd(x, y)
    return (div(x, divisor), div(y, divisor))
end

cancel_promoted(x::Integer, y::Integer) =
    typeof(x) === typeof(y) ? cancel_factors(x, y) : cancel_factors(promote(x, y)...)

function Rational{T}(num::Integer, den::Integer) where {T<:Integer}
    iszero(num) && iszero(den) && throw_zero_over_zero(T)
    top, bottom = cancel_factors(num, den)
    return with_positive_denominator(T(top), T(bottom), T)
end

@noinline throw_zero_over_zero(T) = throw(ArgumentError("invalid rational: zero($T)//zero($T)"))

Rational(num::Integer, den::Integer) = Rational{promote_typeof(num, den)}(promote(num, den)...)
Rational(num::Int, den::Int) =
    __less_signed(0, den) ? in_lowest_terms(cancel_factors(num, den)...) : Rational{Int}(num, den)
Rational(n::Integer) = in_lowest_terms(n, one(n))
Rational(x::Rational) = x
Rational(x::IEEEFloat) = Rational{Int}(x)
Rational{T}(n::Integer) where {T<:Integer} = Rational{T}(LowestTerms(), n, one(T))
Rational{T}(x::Rational) where {T<:Integer} = Rational{T}(LowestTerms(), x.num, x.den)

function Rational{T}(x::AbstractFloat) where {T<:Integer}
    if !(T <: BitInteger)
        top, power, bottom = decompose(x)
        return Rational{T}(T(top) << max(power, 0), T(bottom) << max(-power, 0))
    end
    nearest = rationalize(T, x; tol=0)
    oftype(x, nearest) == x || throw_inexact(:Rational, Rational{T}, x)
    return nearest
end

Bool(x::Rational) = iszero(x) ? false : isone(x) ? true : throw_inexact(:Bool, Bool, x)
(::Type{T})(x::Rational) where {T<:Integer} = isinteger(x) ? convert(T, x.num)::T : throw_inexact(nameof(T), T, x)
AbstractFloat(x::Rational) = (float(x.num) / float(x.den))::AbstractFloat

function (::Type{T})(x::Rational{S}) where {T<:AbstractFloat,S}
    Common = promote_type(T, S)
    return convert(T, convert(Common, x.num) / convert(Common, x.den))::T
end

promote_rule(::Type{Rational{T}}, ::Type{S}) where {T<:Integer,S<:Integer} = Rational{promote_type(T, S)}
promote_rule(::Type{Rational{T}}, ::Type{Rational{S}}) where {T<:Integer,S<:Integer} = Rational{promote_type(T, S)}
promote_rule(::Type{Rational{T}}, ::Type{S}) where {T<:Integer,S<:AbstractFloat} = promote_type(T, S)
widen(::Type{Rational{T}}) where {T} = Rational{widen(T)}

numerator(n::Integer) = n
numerator(x::Rational) = x.num
denominator(n::Integer) = one(n)
denominator(x::Rational) = x.den
decompose(x::Rational) = (x.num, 0, x.den)

typemin(::Type{Rational{T}}) where {T<:Integer} = T <: Signed ? in_lowest_terms(-one(T), zero(T)) : zero(Rational{T})
typemax(::Type{Rational{T}}) where {T<:Integer} = in_lowest_terms(one(T), zero(T))
iszero(x::Rational) = iszero(x.num)
isinteger(x::Rational) = isone(x.den)
isfinite(x::Rational) = !iszero(x.den)
signbit(x::Rational) = signbit(x.num)
abs(x::Rational) = in_lowest_terms(checked_abs(x.num), x.den)
inv(x::Rational) = with_positive_denominator(x.den, x.num)

function -(x::Rational)
    negated, overflowed = sub_with_overflow(zero(x.num), x.num)
    overflowed && throw(OverflowError(x.num isa Unsigned ? "cannot negate unsigned number" :
                                      "rational numerator is typemin($(typeof(x.num)))"))
    return in_lowest_terms(negated, x.den)
end

# Applies `operation` to the numerators over the least common denominator.
combine_fractions(operation::F, x::Rational, y::Rational) where {F} = combine_over_multiple(operation, x, y)

function combine_over_multiple(operation::F, x::Rational, y::Rational) where {F}
    x_part, y_part = cancel_promoted(x.den, y.den)
    top = operation(checked_mul(x.num, y_part), checked_mul(y.num, x_part))
    return Rational(top, checked_mul(x.den, y_part))::Rational
end

function combine_fractions(operation::F, x::Rational, n::Integer) where {F}
    return Rational(operation(x.num, checked_mul(x.den, n)), x.den)
end

function combine_fractions(operation::F, n::Integer, x::Rational) where {F}
    return Rational(operation(checked_mul(x.den, n), x.num), x.den)
end

+(x::Rational, y::Rational) = isinf(x) && x == y ? promote(x, y)[1]::Rational : combine_fractions(checked_add, x, y)
+(x::Rational, n::Integer) = combine_fractions(checked_add, x, n)
+(n::Integer, x::Rational) = combine_fractions(checked_add, n, x)
-(x::Rational, y::Rational) =
    isinf(x) && isinf(y) && x != y ? promote(x, y)[1]::Rational : combine_fractions(checked_sub, x, y)
-(x::Rational, n::Integer) = combine_fractions(checked_sub, x, n)
-(n::Integer, x::Rational) = combine_fractions(checked_sub, n, x)
rem(x::Rational, y::Union{Integer,Rational}) = combine_fractions(rem, x, y)
rem(n::Integer, x::Rational) = combine_fractions(rem, n, x)
mod(x::Rational, y::Union{Integer,Rational}) = combine_fractions(mod, x, y)
mod(n::Integer, x::Rational) = combine_fractions(mod, n, x)

function *(x::Rational, y::Rational)
    x_top, y_bottom = cancel_promoted(x.num, y.den)
    y_top, x_bottom = cancel_promoted(y.num, x.den)
    return in_lowest_terms(checked_mul(x_top, y_top), checked_mul(x_bottom, y_bottom))::Rational
end

function *(x::Rational, n::Integer)
    factor, bottom = cancel_promoted(n, x.den)
    return in_lowest_terms(checked_mul(x.num, factor), bottom)
end
*(n::Integer, x::Rational) = x * n

# Two integers without a common factor whose quotient is x / y.
function quotient_terms(cancel::F, x, y) where {F}
    top, bottom = cancel(numerator(x), numerator(y))
    x isa Integer && return (checked_mul(top, y.den), bottom)
    y isa Integer && return (top, checked_mul(x.den, bottom))
    x_part, y_part = cancel(x.den, y.den)
    return (checked_mul(top, y_part), checked_mul(x_part, bottom))
end

//(num::Integer, den::Integer) = Rational(num, den)
//(x::Rational, y::Union{Integer,Rational}) = with_positive_denominator(quotient_terms(cancel_promoted, x, y)...)
//(n::Integer, x::Rational) = with_positive_denominator(quotient_terms(cancel_promoted, n, x)...)
/(x::Rational, y::Union{Integer,Rational}) = x // y
/(n::Integer, x::Rational) = n // x

div(x::Rational, y::Union{Integer,Rational}, mode::RoundingMode) = div(quotient_terms(cancel_factors, x, y)..., mode)
div(n::Integer, x::Rational, mode::RoundingMode) = div(quotient_terms(cancel_factors, n, x)..., mode)

^(x::Rational, power::Integer) = power_with_inverse(x, power)
^(x::Number, power::Rational) = x^(power.num / power.den)
^(x::AbstractFloat, power::Rational) = x^oftype(x, power)

gcd(x::Rational, y::Rational) = in_lowest_terms(gcd(x.num, y.num), lcm(x.den, y.den))
lcm(x::Rational, y::Rational) = in_lowest_terms(lcm(x.num, y.num), gcd(x.den, y.den))

function gcdx(x::Rational, y::Rational)
    divisor = gcd(x, y)
    isinf(divisor) && return (divisor, oftype(divisor.num, isinf(x)), oftype(divisor.num, isinf(y)))
    iszero(divisor) && return (divisor, one(divisor.num), zero(divisor.num))
    _, u, v = gcdx(numerator(x // divisor), numerator(y // divisor))
    return (divisor, u, v)
end

round(x::Rational, mode::RoundingMode) = isinf(x) ? x : oftype(x, div(x.num, x.den, mode))

==(x::Rational, y::Union{Integer,Rational}) = x.num == numerator(y) && x.den == denominator(y)
==(n::Integer, x::Rational) = x == n
<(x::Rational, y::Union{Integer,Rational}) = is_smaller_fraction(x, y)
<(n::Integer, x::Rational) = is_smaller_fraction(n, x)
<=(x::Rational, y::Union{Integer,Rational}) = !is_smaller_fraction(y, x)
<=(n::Integer, x::Rational) = !is_smaller_fraction(x, n)

function is_smaller_fraction(x, y)
    denominator(x) == denominator(y) && return numerator(x) < numerator(y)
    return widemul(numerator(x), denominator(y)) < widemul(numerator(y), denominator(x))
end

# Where a Float64 holds both terms, one fused operation gives the sign of the difference exactly.
function compare_with_float(x::Rational, y::AbstractFloat)
    is_small = x isa Rational{Int} && y isa Float64 &&
               __less_unsigned(uabs(x.num), 0x0020000000000000) && __less_unsigned(__bitcast(UInt64, x.den - 1), 0x0020000000000000)
    is_small || return compare_exactly(x, y)
    difference = fma(-y, Float64(x.den), Float64(x.num))
    return difference < 0.0 ? -1 : difference > 0.0 ? 1 : 0
end

==(x::Rational, y::AbstractFloat) = !isnan(y) && compare_with_float(x, y) == 0
<(x::Rational, y::AbstractFloat) = !isnan(y) && compare_with_float(x, y) < 0
<=(x::Rational, y::AbstractFloat) = !isnan(y) && compare_with_float(x, y) <= 0
==(x::AbstractFloat, y::Rational) = y == x
<(x::AbstractFloat, y::Rational) = !isnan(x) && compare_with_float(y, x) > 0
<=(x::AbstractFloat, y::Rational) = !isnan(x) && compare_with_float(y, x) >= 0

function show(io::IO, x::Rational)
    show(io, x.num)
    isinteger(x) && get(io, :typeinfo, Any) <: Rational && return nothing
    print(io, "//")
    show(io, x.den)
end

write(io::IO, x::Rational) = write(io, x.num) + write(io, x.den)
read(io::IO, ::Type{Rational{T}}) where {T<:Integer} = read(io, T) // read(io, T)

# BigInt: integers of any size, computed by GMP. See integer.h for how they are stored.

export BigInt

mutable struct BigInt <: Signed
    size::Int
    limbs::Memory{UInt64}
    BigInt(n::UpTo64Bits) = __big_from_words(BigInt, signbit(n), UInt64(uabs(n)), 0x0000000000000000)::BigInt
end

function BigInt(n::Union{Int128,UInt128})
    return __big_from_words(BigInt, signbit(n), rem(uabs(n), UInt64), rem(uabs(n) >> 64, UInt64))::BigInt
end
BigInt(x::Bool) = BigInt(Int(x))
BigInt(; nbits::Integer=0) = BigInt(0)

function BigInt(x::AbstractFloat)
    isinteger(x) || throw_inexact(:BigInt, BigInt, x)
    digits, power, direction = decompose(x)
    return flipsign(BigInt(digits) << power, direction)
end

big(x::Union{Integer,Rational,AbstractFloat,AbstractIrrational}) = convert(big(typeof(x)), x)
big(::Type{<:Integer}) = BigInt
big(::Type{<:Rational}) = Rational{BigInt}
widen(::Type{<:Union{Int128,UInt128,BigInt}}) = BigInt
promote_rule(::Type{BigInt}, ::Type{<:Integer}) = BigInt
deepcopy_internal(x::BigInt, copies::IdDict) = get!(() -> x >> 0, copies, x)::BigInt
unsafe_trunc(::Type{BigInt}, x::AbstractFloat) = BigInt(trunc(x))

# Limbs never change, so two numbers may share them.
overwrite!(x::BigInt, value::BigInt) = (x.size = value.size; x.limbs = value.limbs; x)

# What `big"..."` and over-long integer literals call.
function big_literal(text::String)
    digits = replace(text, "_" => "")
    is_spaced_well = !(startswith(text, '_') || endswith(text, '_') || occursin("_.", text) || occursin("._", text))
    number = is_spaced_well ? tryparse(BigInt, digits) : nothing
    number === nothing && is_spaced_well && (number = tryparse(BigFloat, digits))
    number === nothing && throw(ArgumentError("invalid number format $text for BigInt or BigFloat"))
    return number
end

# The limb of the magnitude at `index`, counting from 0.
big_limb(x::BigInt, index::Int) = index < abs(x.size) ? __memory_load(x.limbs, index) : zero(UInt64)

function rem(x::BigInt, ::Type{T}) where {T<:BitInteger}
    return flipsign(rem(UInt128(big_limb(x, 1)) << 64 | big_limb(x, 0), T), x.size)
end

function (::Type{T})(x::BigInt) where {T<:BitInteger}
    low = rem(x, T)
    magnitude_bits(x) <= bit_width(low) && signbit(low) == signbit(x) && return low
    throw_inexact(nameof(T), T, x)
end

signbit(x::BigInt) = x.size < 0
iszero(x::BigInt) = x.size == 0
isone(x::BigInt) = x.size == 1 && big_limb(x, 0) == 1
isodd(x::BigInt) = isodd(big_limb(x, 0))
top_set_bit(x::BigInt) = signbit(x) ? throw_domain(x, "`x` must be non-negative") : magnitude_bits(x)
magnitude_bits(x::BigInt) = iszero(x) ? 0 : 64 * (abs(x.size) - 1) + top_set_bit(big_limb(x, abs(x.size) - 1))

==(x::BigInt, y::BigInt) = __big_compare(x, y)::Int == 0
<(x::BigInt, y::BigInt) = __big_compare(x, y)::Int < 0
<=(x::BigInt, y::BigInt) = __big_compare(x, y)::Int <= 0

-(x::BigInt) = __big_negate(x)::BigInt
+(x::BigInt, y::BigInt) = __big_add(x, y)::BigInt
-(x::BigInt, y::BigInt) = __big_subtract(x, y)::BigInt
*(x::BigInt, y::BigInt) = (is_short(x) || is_short(y) ? __big_scale(x, y) : __big_multiply(x, y))::BigInt
+(x::BigInt, y::Int) = __big_add(x, y)::BigInt
+(x::Int, y::BigInt) = __big_add(x, y)::BigInt
-(x::BigInt, y::Int) = __big_subtract(x, y)::BigInt
-(x::Int, y::BigInt) = __big_subtract(x, y)::BigInt
*(x::BigInt, y::Int) = __big_scale(x, y)::BigInt
*(x::Int, y::BigInt) = __big_scale(x, y)::BigInt

is_short(y::BigInt) = abs(y.size) == 1

div(x::BigInt, y::BigInt) =
    iszero(y) ? throw_divide_error() : (is_short(y) ? __big_short_divide(x, y) : __big_divide(x, y))::BigInt
div(x::BigInt, y::BigInt, ::typeof(RoundToZero)) = div(x, y)
rem(x::BigInt, y::BigInt) =
    iszero(y) ? throw_divide_error() : (is_short(y) ? __big_short_remainder(x, y) : __big_remainder(x, y))::BigInt

~(x::BigInt) = -1 - x
(&)(x::BigInt, y::BigInt) = __big_and(x, y)::BigInt
|(x::BigInt, y::BigInt) = __big_or(x, y)::BigInt
xor(x::BigInt, y::BigInt) = __big_xor(x, y)::BigInt
<<(x::BigInt, count::Int) = shift_big(x, uabs(count), count >= 0)
>>(x::BigInt, count::Int) = shift_big(x, uabs(count), count < 0)
>>>(x::BigInt, count::Int) = x >> count

function shift_big(x::BigInt, count::UInt, leftward::Bool)
    return (leftward && !iszero(x) ? __big_shift_left(x, count) : __big_shift_right(x, count))::BigInt
end

count_ones(x::BigInt) = signbit(x) ? throw_domain(x, "a negative BigInt has endless ones") : __big_count_ones(x)::Int
trailing_zeros(x::BigInt) = iszero(x) ? throw_domain(x, "`x` must be non-zero") : __big_trailing_zeros(x)::Int

function ^(x::BigInt, power::Integer)
    signbit(power) && throw_domain(power, "`y` cannot be negative.")
    isone(abs(x)) && return isodd(power) ? x : one(x)
    power <= typemax(UInt) && return __big_power(x, UInt(power))::BigInt
    return iszero(x) ? x : throw(OverflowError("exponent $power is too large and computation will overflow"))
end
^(x::Union{Bool,BitInteger}, power::BigInt) = x isa Bool ? power_by_squaring(x, power) : BigInt(x)^power

gcd(x::BigInt, y::BigInt) = __big_gcd(x, y)::BigInt
divided_exactly(x::BigInt, factor::BigInt) = isone(factor) ? x : __big_divide_exactly(x, factor)::BigInt

function cancel_factors(x::BigInt, y::BigInt)
    (isone(x) || isone(y)) && return (x, y)
    divisor = gcd(x, y)
    iszero(divisor) && throw_divide_error()
    return (divided_exactly(x, divisor), divided_exactly(y, divisor))
end

# The new numerator can share a factor only with what the denominators do, which is seldom large.
function combine_fractions(operation::Union{typeof(checked_add),typeof(checked_sub)}, x::Rational{BigInt}, y::Rational{BigInt})
    isfinite(x) && isfinite(y) || return combine_over_multiple(operation, x, y)
    shared = gcd(x.den, y.den)
    x_part = divided_exactly(x.den, shared)
    top = operation(x.num * divided_exactly(y.den, shared), y.num * x_part)
    common = isone(shared) ? shared : gcd(top, shared)
    return in_lowest_terms(divided_exactly(top, common), x_part * divided_exactly(y.den, common))
end

# As in Julia, only between two of these does a negative divisor change an infinity's sign.
function //(x::Rational{BigInt}, y::Rational{BigInt})
    quotient = with_positive_denominator(quotient_terms(cancel_promoted, x, y)...)
    return isinf(x) && signbit(y) ? -quotient : quotient
end

isqrt(x::BigInt) = signbit(x) ? throw_domain(x, "`x` must be non-negative") : __big_square_root(x)::BigInt
factorial(n::BigInt) = signbit(n) ? zero(n) : __big_factorial(n)::BigInt

function powermod(x::Integer, power::Integer, modulus::BigInt)
    iszero(modulus) && throw_divide_error()
    signbit(power) && !isone(gcd(x, modulus)) && throw_divide_error()
    base = signbit(power) ? invmod(x, modulus) : BigInt(x)
    return mod(__big_power_modulo(base, abs(BigInt(power)), modulus)::BigInt, modulus)
end

function binomial(n::BigInt, k::BigInt)
    signbit(n) && !signbit(k) && return flipsign(binomial(k - n - 1, k), isodd(k) ? -1 : 1)
    chosen = min(k, n - k)
    chosen > typemax(UInt) && throw(OverflowError("binomial($n, $k) overflows"))
    return signbit(chosen) ? zero(n) : __big_binomial(n, UInt(chosen))::BigInt
end

magnitude_text(x::BigInt, base::Integer) = __big_text(x, checked_text_base(base))::String

function string(x::BigInt; base::Integer=10, pad::Integer=1)
    base < 0 && return negative_base_text(x, base, pad)
    digits = iszero(x) ? "" : magnitude_text(x, base)
    return (signbit(x) ? "-" : "") * lpad(digits, pad, '0')
end

show(io::IO, x::BigInt) = print(io, string(x))

# GMP converts to text in far less than the quadratic time of dividing off one digit after another.
function count_digits(x::BigInt, base::Integer)
    iszero(x) && return 0
    return 2 <= base <= 62 ? ncodeunits(magnitude_text(x, base)) : count_digits_by_division(x, base)
end

function fill_digits!(places::AbstractVector, x::BigInt, base::Integer)
    2 <= base <= 62 || return fill_digits_by_division!(places, x, base)
    fill!(places, 0)
    for (index, character) in zip(eachindex(places), reverse(magnitude_text(x, base)))
        places[index] = flipsign(digit_value(character, Int(base)), x)
    end
    return places
end

function read_number(::Type{BigInt}, text::AbstractString; base=nothing)
    negative, radix, body = integer_parts(text, base, true)
    isempty(body) && return missing_digits_error(text)
    number = __big_from_text(BigInt, String(body), radix)::Union{Nothing,BigInt}
    number === nothing && return ArgumentError("invalid BigInt: $(repr(text))")
    return negative ? -number : number
end

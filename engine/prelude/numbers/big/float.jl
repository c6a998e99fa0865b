# BigFloat: binary floats of any precision, computed by MPFR. See float.c for how they are stored.
#
# Each result is rounded once, to the engine's current precision and in its current rounding mode,
# whatever the precisions of its operands.

export BigFloat, setprecision

# The fields are those of MPFR's `mpfr_t`, so C code may read a BigFloat and store a result in it.
mutable struct BigFloat <: AbstractFloat
    const prec::Int
    sign::Int32
    exp::Int
    const limbs::Memory{UInt64}
    function BigFloat(x::Union{PrimitiveReal,BigInt,BigFloat,KnownIrrational,AbstractString},
                      mode::BigRounding; precision::Integer=BIG_PRECISION[])
        x isa BigFloat && x.prec == precision && return x
        return round_to_big_float(x, checked_precision(precision), mpfr_mode(mode))::BigFloat
    end
end

BigFloat(x::Union{PrimitiveReal,BigInt,BigFloat,KnownIrrational,AbstractString}; precision::Integer=BIG_PRECISION[]) =
    BigFloat(x, BIG_MODE[]; precision)::BigFloat
BigFloat(x::Rational; precision::Integer=BIG_PRECISION[]) = BigFloat(x, BIG_MODE[]; precision)::BigFloat
BigFloat(; precision::Integer=BIG_PRECISION[]) = BigFloat(NaN; precision)

# MPFR's `mpfr_rnd_t`.
primitive type MPFRRoundingMode 32 end

const BigRounding = Union{RoundingMode,MPFRRoundingMode}
const BIG_PRECISION = Ref(256)
const BIG_MODE = Ref(mpfr_mode(RoundNearest))

checked_precision(bits::Integer) = bits < 1 ? throw_domain(bits, "`precision` cannot be less than 1.") : Int(bits)
precision(::Type{BigFloat}) = BIG_PRECISION[]
precision(x::BigFloat) = x.prec

function setprecision(::Type{BigFloat}, digits::Integer; base::Integer=2)
    base > 1 || throw_domain(base, "`base` cannot be less than 2.")
    BIG_PRECISION[] = checked_precision(base == 2 ? digits : ceil(Int, digits * log2(base)))
    return digits
end

function setprecision(work::Function, ::Type{BigFloat}, digits::Integer; options...)
    saved = BIG_PRECISION[]
    setprecision(BigFloat, digits; options...)
    try
        return work()
    finally
        BIG_PRECISION[] = saved
    end
end
setprecision(digits::Integer; options...) = setprecision(BigFloat, digits; options...)
setprecision(work::Function, digits::Integer; options...) = setprecision(work, BigFloat, digits; options...)

# In the order of MPFR's numbers for them, which start at 0.
const MPFR_MODES = (RoundNearest, RoundToZero, RoundUp, RoundDown, RoundFromZero)

@inline function mpfr_mode(mode::RoundingMode, rest::Tuple=MPFR_MODES)
    rest === () && throw(ArgumentError("BigFloat does not have the rounding mode $mode"))
    rest[1] === mode || return mpfr_mode(mode, tail(rest))
    return __bitcast(MPFRRoundingMode, Int32(length(MPFR_MODES) - length(rest)))
end

mpfr_mode(mode::MPFRRoundingMode) = mode
convert(::Type{MPFRRoundingMode}, mode::RoundingMode) = mpfr_mode(mode)
convert(::Type{RoundingMode}, mode::MPFRRoundingMode) = MPFR_MODES[convert(Int, mode)+1]
convert(::Type{T}, mode::MPFRRoundingMode) where {T<:Integer} = T(__bitcast(Int32, mode))

rounding(::Type{BigFloat}) = convert(RoundingMode, BIG_MODE[])
setrounding(::Type{BigFloat}, mode::RoundingMode) = (BIG_MODE[] = mpfr_mode(mode); mode)

@inline call_mpfr(native, operands...) = call_mpfr_at(native, BIG_PRECISION[], BIG_MODE[], operands...)
@inline call_mpfr_at(native, bits::Int, mode::MPFRRoundingMode, operands...) =
    native(BigFloat, bits, mode, operands...)::BigFloat

round_to_big_float(x::IEEEFloat, bits, mode) = call_mpfr_at(__big_float_from_float, bits, mode, Float64(x))
round_to_big_float(n::Int, bits, mode) = call_mpfr_at(__big_float_from_int, bits, mode, n)
round_to_big_float(n::Integer, bits, mode) = call_mpfr_at(__big_float_from_integer, bits, mode, BigInt(n))
round_to_big_float(x::BigFloat, bits, mode) = call_mpfr_at(__big_float_set, bits, mode, x)
round_to_big_float(::Irrational{:π}, bits, mode) = call_mpfr_at(__big_float_pi, bits, mode)
round_to_big_float(::Irrational{:ℯ}, bits, mode) = call_mpfr_at(__big_float_euler_number, bits, mode)
round_to_big_float(::Irrational{:γ}, bits, mode) = call_mpfr_at(__big_float_euler_gamma, bits, mode)
round_to_big_float(::Irrational{:φ}, bits, mode) = call_mpfr_at(__big_float_golden_ratio, bits, mode)
round_to_big_float(::Irrational{:catalan}, bits, mode) = call_mpfr_at(__big_float_catalan, bits, mode)

round_to_big_float(text::AbstractString, bits, mode) = parse(BigFloat, text; precision=bits, rounding=mode)

# A base of 0 is 10, unless the text has a prefix such as 0x.
function read_number(::Type{BigFloat}, text::AbstractString; base::Integer=0, precision::Integer=BIG_PRECISION[],
                     rounding::BigRounding=BIG_MODE[])
    number = __big_float_from_text(BigFloat, checked_precision(precision), mpfr_mode(rounding), String(strip(text)),
                                   base == 0 ? 0 : checked_parsing_base(base))
    return number === nothing ? unreadable_error(BigFloat, text) : number::BigFloat
end

function BigFloat(x::Rational, mode::BigRounding; precision::Integer=BIG_PRECISION[])
    top, bottom = BigFloat(x.num, mode; precision), BigFloat(x.den, mode; precision)
    return call_mpfr_at(__big_float_div, top.prec, mpfr_mode(mode), top, bottom)::BigFloat
end

# With all the precision that it needs, so that an operation on it still rounds only once.
exact_big_float(x::BigFloat) = x
exact_big_float(x::IEEEFloat) = round_to_big_float(x, precision(x), mpfr_mode(RoundNearest))
exact_big_float(n::Integer) = round_to_big_float(n, max(top_set_bit(uabs(n)), 1), mpfr_mode(RoundNearest))

narrow_big_float(x::BigFloat, mode::RoundingMode) = __big_float_narrow(x, mpfr_mode(mode))::Float64

nearest_ieee(::Type{T}, x::BigFloat) where {T} = T === Float64 ? narrow_big_float(x, RoundNearest) : T(round_to_odd(x))

(::Type{T})(n::BigInt) where {T<:IEEEFloat} = nearest_ieee(T, exact_big_float(n))

function (::Type{T})(x::BigFloat) where {T<:IEEEFloat}
    return BIG_MODE[] === mpfr_mode(RoundNearest) ? nearest_ieee(T, x) : T(x, rounding(BigFloat))::T
end

# An inexact result is given an odd last bit, so that rounding it again cannot meet a false tie.
function round_to_odd(x::BigFloat)
    inner = narrow_big_float(x, RoundToZero)
    return isnan(x) || inner == x ? inner : __bitcast(Float64, float_bits(inner) | 1)
end

function (::Type{T})(x::BigFloat) where {T<:BitInteger}
    return isinteger(x) && typemin(T) <= x <= typemax(T) ? rem(BigInt(x), T) : throw_inexact(nameof(T), T, x)
end

unsafe_trunc(::Type{T}, x::BigFloat) where {T<:BitInteger} = isfinite(x) ? rem(BigInt(trunc(x)), T) : zero(T)

Integer(x::BigFloat) = BigInt(x)
Signed(x::BigFloat) = BigInt(x)
Unsigned(x::BigFloat) = UInt(x)
Rational(x::BigFloat) = Rational{BigInt}(x)
AbstractFloat(n::BigInt) = BigFloat(n)

big(::Type{<:Union{AbstractFloat,AbstractIrrational}}) = BigFloat
widen(::Type{<:Union{Float64,BigFloat}}) = BigFloat
promote_rule(::Type{BigFloat}, ::Type{<:Real}) = BigFloat
promote_rule(::Type{BigInt}, ::Type{<:AbstractFloat}) = BigFloat

function deepcopy_internal(x::BigFloat, copies::IdDict)
    return get!(() -> round_to_big_float(x, x.prec, mpfr_mode(RoundNearest)), copies, x)::BigFloat
end

# MPFR marks zero, NaN and infinity by the three least exponents but one.
iszero(x::BigFloat) = x.exp == typemin(Int) + 1
isnan(x::BigFloat) = x.exp == typemin(Int) + 2
isinf(x::BigFloat) = x.exp == typemin(Int) + 3
isfinite(x::BigFloat) = !isnan(x) && !isinf(x)
signbit(x::BigFloat) = x.sign < 0

function decompose(x::BigFloat)
    direction = signbit(x) ? -1 : 1
    isfinite(x) || return (BigInt(isnan(x) ? 0 : direction), 0, 0)
    iszero(x) && return (BigInt(0), 0, direction)
    return (abs(__big_float_significand(BigInt, x)::BigInt), x.exp - x.prec, direction)
end

typemin(::Type{BigFloat}) = BigFloat(-Inf)
typemax(::Type{BigFloat}) = BigFloat(Inf)
floatmin(::Type{BigFloat}) = nextfloat(zero(BigFloat))
floatmax(::Type{BigFloat}) = prevfloat(typemax(BigFloat))
maxintfloat(::Type{BigFloat}) = ldexp(one(BigFloat), precision(BigFloat))
eps(::Type{BigFloat}) = eps(one(BigFloat))
eps(x::BigFloat) = nextfloat(abs(x)) - abs(x)
ldexp(x::BigFloat, power::Integer) = call_mpfr(__big_float_scale, x, Int(power))

function nextfloat(x::BigFloat, steps::Integer)
    for _ in 1:abs(steps)
        x = call_mpfr_at(__big_float_neighbour, x.prec, mpfr_mode(RoundNearest), x, steps > 0)
    end
    return x
end

function round(x::BigFloat, mode::RoundingMode)
    (mode === RoundNearestTiesAway || mode === RoundNearestTiesUp) && return round_from_truncation(x, mode)
    return call_mpfr_at(__big_float_rint, x.prec, mpfr_mode(mode), x)
end

# The other operands that need no rounding on the way in.
const ExactOperand = Union{BitInteger,IEEEFloat,BigInt}
const BigOperand = Union{BigFloat,ExactOperand}

@inline combine_big_floats(native, x, y) = call_mpfr(native, exact_big_float(x), exact_big_float(y))

# An integer zero has no sign, and so leaves that of a float zero alone.
is_signless_zero(x) = x isa Union{UpTo64Bits,BigInt} && iszero(x)

-(x::BigFloat) = call_mpfr(__big_float_neg, x)
+(x::BigFloat, y::BigOperand) =
    is_signless_zero(y) ? call_mpfr(__big_float_set, x) : combine_big_floats(__big_float_add, x, y)
-(x::BigFloat, y::BigOperand) = combine_big_floats(__big_float_sub, x, y)
*(x::BigFloat, y::BigOperand) = combine_big_floats(__big_float_mul, x, y)
/(x::BigFloat, y::BigOperand) = combine_big_floats(__big_float_div, x, y)
+(x::ExactOperand, y::BigFloat) = y + x
-(x::ExactOperand, y::BigFloat) = is_signless_zero(x) ? -y : combine_big_floats(__big_float_sub, x, y)
*(x::ExactOperand, y::BigFloat) = y * x
/(x::ExactOperand, y::BigFloat) = combine_big_floats(__big_float_div, x, y)
rem(x::BigFloat, y::BigFloat) = call_mpfr(__big_float_fmod, x, y)
nearest_remainder(x::BigFloat, y::BigFloat) = call_mpfr(__big_float_remainder, x, y)
fma(x::BigFloat, y::BigFloat, z::BigFloat) = call_mpfr(__big_float_fma, x, y, z)

# Rounding the quotient toward zero keeps it from reaching the next whole number.
div(x::BigFloat, y::BigFloat) = trunc(call_mpfr_at(__big_float_div, BIG_PRECISION[], mpfr_mode(RoundToZero), x, y))

^(x::BigFloat, power::Integer) = combine_big_floats(__big_float_pow, x, power)

function ^(x::BigFloat, y::BigFloat)
    x < 0 && isfinite(y) && !isinteger(y) && throw_complex_power(x)
    return combine_big_floats(__big_float_pow, x, y)
end

# Applies `relation` to the order of x and y, and 0.
@inline function relate_big_floats(relation::F, x, y) where {F}
    return !isnan(x) && !isnan(y) && relation(__big_float_compare(exact_big_float(x), exact_big_float(y))::Int, 0)
end

==(x::BigFloat, y::BigOperand) = relate_big_floats(==, x, y)
<(x::BigFloat, y::BigOperand) = relate_big_floats(<, x, y)
<=(x::BigFloat, y::BigOperand) = relate_big_floats(<=, x, y)
==(x::ExactOperand, y::BigFloat) = relate_big_floats(==, x, y)
<(x::ExactOperand, y::BigFloat) = relate_big_floats(<, x, y)
<=(x::ExactOperand, y::BigFloat) = relate_big_floats(<=, x, y)
==(x::BigInt, y::IEEEFloat) = relate_big_floats(==, x, y)
<(x::BigInt, y::IEEEFloat) = relate_big_floats(<, x, y)
<=(x::BigInt, y::IEEEFloat) = relate_big_floats(<=, x, y)
==(x::IEEEFloat, y::BigInt) = relate_big_floats(==, x, y)
<(x::IEEEFloat, y::BigInt) = relate_big_floats(<, x, y)
<=(x::IEEEFloat, y::BigInt) = relate_big_floats(<=, x, y)

# Narrows an interval around the constant until `x` is outside it. A program's own constant may be a
# little out in its last digits.
function lies_above_closely(constant::AbstractIrrational, x::Real)
    bits = 128
    while true
        estimate = BigFloat(constant; precision=bits)
        x <= prevfloat(estimate, 16) && return true
        x >= nextfloat(estimate, 16) && return false
        bits *= 2
    end
end

function printf_float(letter::Char, digits::Int, is_alternate::Bool, x::BigFloat)
    unstated = lowercase(letter) == 'a' ? -1 : 6
    return __big_float_format(letter, digits < 0 ? unstated : digits, is_alternate, x)::String
end

function show(io::IO, x::BigFloat)
    isfinite(x) && !iszero(x) || return show(io, Float64(x))
    digits, power = __big_float_digits(x, wants_compact_numbers(io) ? 6 : 0)::Tuple{String,Int}
    is_positional = -5 < power < 6
    point = is_positional ? power + 1 : 1
    # Zeros give the digits a place on either side of the point.
    padded = "0"^max(1 - point, 0) * rpad(rstrip(digits, '0'), point + 1, '0')
    print(io, signbit(x) ? "-" : "", padded[1:max(point, 1)], ".", padded[max(point, 1)+1:end])
    is_positional || print(io, power < 0 ? "e-" : "e+", string(abs(power); pad=2))
    return nothing
end

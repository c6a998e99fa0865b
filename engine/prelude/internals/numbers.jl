# Undocumented names for numbers and random draws that packages use.

public Math: IEEEFloat, significand_bits, exponent_bits, exponent_bias, exponent_max, exponent_raw_max
public Math: exponent_mask, exponent_one, exponent_half, significand_mask, sign_mask, uinttype
public Math: nan_dom_err, throw_complex_domainerror, fastabs, two_mul, @horner, evalpoly, clamp, hypot, sincos, cbrt
public Rounding: RoundingMode, RoundNearest, RoundNearestTiesAway, RoundNearestTiesUp, RoundToZero, RoundFromZero
public Rounding: RoundUp, RoundDown, rounding, setrounding, get_zero_subnormals, set_zero_subnormals
internal Compiler: have_fma
internal Intrinsics: have_fma
public Random: CloseOpen01, rng_native_52

const BitSigned32_types = (Int8, Int16, Int32)
const BitUnsigned32_types = (UInt8, UInt16, UInt32)
const BitInteger32_types = (BitSigned32_types..., BitUnsigned32_types...)
const BitSigned64_types = (BitSigned32_types..., Int64)
const BitUnsigned64_types = (BitUnsigned32_types..., UInt64)
const BitInteger64_types = (BitSigned64_types..., BitUnsigned64_types...)
const BitSigned_types = (BitSigned64_types..., Int128)
const BitUnsigned_types = (BitUnsigned64_types..., UInt128)
const BitInteger_types = (BitSigned_types..., BitUnsigned_types...)
const BitSigned32 = Union{Int8,Int16,Int32}
const BitUnsigned32 = Union{UInt8,UInt16,UInt32}
const BitInteger32 = Union{BitSigned32,BitUnsigned32}
const BitSigned64 = Union{BitSigned32,Int64}
const BitUnsigned64 = Union{BitUnsigned32,UInt64}
const BitInteger64 = Union{BitSigned64,BitUnsigned64}
const BitIntegerType = Union{map(T -> Type{T}, BitInteger_types)...}
const HWReal = HardwareReal
const HWNumber = Union{HWReal,Complex{<:HWReal},Rational{<:HWReal}}

inttype(::Type{T}) where {T<:IEEEFloat} = signed(uinttype(T))
sign_mask(::Type{T}) where {T<:IEEEFloat} = float_bits(-zero(T))
exponent_mask(::Type{T}) where {T<:IEEEFloat} = float_bits(T(Inf))
exponent_one(::Type{T}) where {T<:IEEEFloat} = float_bits(one(T))
exponent_half(::Type{T}) where {T<:IEEEFloat} = float_bits(T(0.5))
significand_mask(::Type{T}) where {T<:IEEEFloat} = ~(sign_mask(T) | exponent_mask(T))
exponent_max(::Type{T}) where {T<:IEEEFloat} = exponent_bias(T)
exponent_raw_max(::Type{T}) where {T<:IEEEFloat} = 2 * exponent_bias(T) + 1

nan_dom_err(result, x) = isnan(result) && !isnan(x) ? throw_domain(x, "NaN result for non-NaN input.") : result
throw_complex_domainerror(name::Symbol, x) = throw_complex_result(name, x)
fastabs(x::Number) = x isa Complex ? abs(x.re) + abs(x.im) : abs(x)
have_fma(::Type{T}) where {T} = T <: HardwareFloat
two_mul(x::T, y::T) where {T<:IEEEFloat} = mul12(x, y)
hidigit(x::Real, base) = digits_before_point(float(x), base)
ndigits0z(n::Integer, base::Integer=10) = ndigits(n; base, pad=0)
unsafe_rational(num::Integer, den::Integer) = in_lowest_terms(num, den)
unsafe_rational(::Type{T}, num, den) where {T<:Integer} = Rational{T}(LowestTerms(), num, den)
divgcd(x::Integer, y::Integer) = cancel_factors(x, y)

const _fact_table64 = [factorial(n) for n in 1:20]

# The type in which a generator makes its bits.
rng_native_52(::AbstractRNG) = UInt64

macro horner(x, coefficients...)
    return :(evalpoly($(esc(x)), ($(map(esc, coefficients)...),)))
end

internal Math: _log_ext

# The logarithm of the Float64 with these bits, as a sum of two. The exponent may lie below the least.
function _log_ext(bits::UInt64)
    significand = reinterpret(Float64, bits & significand_mask(Float64) | exponent_one(Float64))
    exact = log(ldexp(BigFloat(significand), (bits % Int64) >> significand_bits(Float64) - exponent_bias(Float64)))
    return Float64(exact), Float64(exact - Float64(exact))
end

const SmallSigned = Union{Int8,Int16,Int32}
const SmallUnsigned = Union{UInt8,UInt16,UInt32}

floattype(::Type{T}) where {T<:Union{Int16,UInt16,Int32,UInt32,Int64,UInt64}} =
    sizeof(T) == 2 ? Float16 : sizeof(T) == 4 ? Float32 : Float64
hash_uint64(x::UInt64) = hash(x)
hash_uint(x::UInt) = hash(x)
hash_64_64(x::UInt64) = hash(x)
hash_integer(x::Integer, seed::UInt) = hash(x, seed)

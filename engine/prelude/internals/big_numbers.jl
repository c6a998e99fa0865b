# Undocumented names for big numbers that packages use, among them the arithmetic that stores its result
# in its first argument.

public GMP: BigInt, Limb, BITS_PER_LIMB, ClongMax, CulongMax, CdoubleMax, MPZ, MPQ
public MPFR: BigFloat, setprecision, MPFRRoundingMode, mpfr_version as version
public MPFR: BIG_MODE as ROUNDING_MODE, BIG_PRECISION as DEFAULT_PRECISION
public MPZ: big_set! as set!, big_set! as set_si!, big_set! as set_ui!, big_neg! as neg!, big_cmp as cmp
public MPZ: big_add! as add!, big_add! as add_ui!, big_sub! as sub!, big_sub! as sub_ui!
public MPZ: big_mul! as mul!, big_mul! as mul_si!, big_mul! as mul_ui!
public MPQ: big_set! as set!, big_set! as set_z!, big_set! as set_si!, big_set! as set_ui!, big_cmp as cmp
public MPQ: big_fraction as set_si, big_fraction as set_ui
public MPQ: big_add! as add!, big_sub! as sub!, big_mul! as mul!, big_div! as div!

const Limb = UInt64
const BITS_PER_LIMB = 64
const ClongMax = BitSigned64
const CulongMax = BitUnsigned64
const CdoubleMax = IEEEFloat

mpfr_version() = VersionNumber(first(split(__big_float_version()::String, '-')))

big_cmp(x, y) = cmp(x, y)
big_fraction(num::Integer, den::Integer) = Rational{BigInt}(num, den)

big_set!(x::BigInt, value::Integer) = overwrite!(x, BigInt(value))
big_set!(x::Rational{BigInt}, num::Integer, den::Integer) = big_set!(x, big_fraction(num, den))

function big_set!(x::Rational{BigInt}, value::Union{Integer,Rational})
    big_set!(x.num, numerator(value))
    big_set!(x.den, denominator(value))
    return x
end

big_neg!(x, a=x) = big_set!(x, -a)
big_add!(x, a, b=nothing) = big_set!(x, b === nothing ? x + a : a + b)
big_sub!(x, a, b=nothing) = big_set!(x, b === nothing ? x - a : a - b)
big_mul!(x, a, b=nothing) = big_set!(x, b === nothing ? x * a : a * b)
big_div!(x, a, b=nothing) = big_set!(x, b === nothing ? x // a : a // b)

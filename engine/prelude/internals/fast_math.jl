# Base.FastMath: the names that Julia's `@fastmath` puts in place of operators and functions. Here the
# macro marks the calls instead, so these serve packages that call or extend them.

public FastMath: @fastmath, FloatTypes, ComplexTypes, fast_op, add_fast, sub_fast, mul_fast, div_fast, pow_fast, eq_fast
public FastMath: ne_fast, lt_fast, le_fast, gt_fast, ge_fast, abs_fast, abs2_fast, acos_fast, acosh_fast, angle_fast
public FastMath: asin_fast, asinh_fast, atan_fast, atanh_fast, cbrt_fast, cis_fast, cmp_fast, conj_fast, cos_fast
public FastMath: cosh_fast, exp_fast, exp10_fast, exp2_fast, expm1_fast, hypot_fast, inv_fast, log_fast, log10_fast
public FastMath: log1p_fast, log2_fast, max_fast, min_fast, minmax_fast, rem_fast, sign_fast, sin_fast, sincos_fast
public FastMath: sinh_fast, sqrt_fast, tan_fast, tanh_fast, maximum_fast, minimum_fast

const FloatTypes = IEEEFloat
const ComplexTypes = Union{ComplexF32,ComplexF64}

add_fast(operands...) = +(operands...)
sub_fast(operands...) = -(operands...)
mul_fast(operands...) = *(operands...)
div_fast(operands...) = /(operands...)
pow_fast(operands...) = ^(operands...)
eq_fast(operands...) = ==(operands...)
ne_fast(operands...) = !=(operands...)
lt_fast(operands...) = <(operands...)
le_fast(operands...) = <=(operands...)
gt_fast(operands...) = >(operands...)
ge_fast(operands...) = >=(operands...)
abs_fast(operands...) = abs(operands...)
abs2_fast(operands...) = abs2(operands...)
acos_fast(operands...) = acos(operands...)
acosh_fast(operands...) = acosh(operands...)
angle_fast(operands...) = angle(operands...)
asin_fast(operands...) = asin(operands...)
asinh_fast(operands...) = asinh(operands...)
atan_fast(operands...) = atan(operands...)
atanh_fast(operands...) = atanh(operands...)
cbrt_fast(operands...) = cbrt(operands...)
cis_fast(operands...) = cis(operands...)
cmp_fast(operands...) = cmp(operands...)
conj_fast(operands...) = conj(operands...)
cos_fast(operands...) = cos(operands...)
cosh_fast(operands...) = cosh(operands...)
exp_fast(operands...) = exp(operands...)
exp10_fast(operands...) = exp10(operands...)
exp2_fast(operands...) = exp2(operands...)
expm1_fast(operands...) = expm1(operands...)
hypot_fast(operands...) = hypot(operands...)
inv_fast(operands...) = inv(operands...)
log_fast(operands...) = log(operands...)
log10_fast(operands...) = log10(operands...)
log1p_fast(operands...) = log1p(operands...)
log2_fast(operands...) = log2(operands...)
max_fast(operands...) = max(operands...)
min_fast(operands...) = min(operands...)
minmax_fast(operands...) = minmax(operands...)
rem_fast(operands...) = rem(operands...)
sign_fast(operands...) = sign(operands...)
sin_fast(operands...) = sin(operands...)
sincos_fast(operands...) = sincos(operands...)
sinh_fast(operands...) = sinh(operands...)
sqrt_fast(operands...) = sqrt(operands...)
tan_fast(operands...) = tan(operands...)
tanh_fast(operands...) = tanh(operands...)
maximum_fast(operands...; options...) = maximum(operands...; options...)
minimum_fast(operands...; options...) = minimum(operands...; options...)

const fast_op = Dict{Symbol,Symbol}(
    :(+) => :add_fast, :(-) => :sub_fast, :(*) => :mul_fast, :(/) => :div_fast, :(^) => :pow_fast,
    :(==) => :eq_fast, :(!=) => :ne_fast, :(<) => :lt_fast, :(<=) => :le_fast, :(>) => :gt_fast,
    :(>=) => :ge_fast,
    (name => Symbol(name, :_fast) for name in (
        :abs, :abs2, :acos, :acosh, :angle, :asin, :asinh, :atan, :atanh, :cbrt, :cis, :cmp, :conj, :cos, :cosh,
        :exp, :exp10, :exp2, :expm1, :hypot, :inv, :log, :log10, :log1p, :log2, :max, :min, :minmax, :rem, :sign,
        :sin, :sincos, :sinh, :sqrt, :tan, :tanh, :maximum, :minimum
    ))...
)

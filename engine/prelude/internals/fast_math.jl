# Base.FastMath: the names that Julia's `@fastmath` puts in place of operators and functions. Here the
# macro marks the calls instead, so these serve `macroexpand`, and packages that call or extend them.

public FastMath: @fastmath, FloatTypes, ComplexTypes, fast_op, add_fast, sub_fast, mul_fast, div_fast, pow_fast, eq_fast
public FastMath: ne_fast, lt_fast, le_fast, gt_fast, ge_fast, abs_fast, abs2_fast, acos_fast, acosh_fast, angle_fast
public FastMath: asin_fast, asinh_fast, atan_fast, atanh_fast, cbrt_fast, cis_fast, cmp_fast, conj_fast, cos_fast
public FastMath: cosh_fast, exp_fast, exp10_fast, exp2_fast, expm1_fast, hypot_fast, inv_fast, log_fast, log10_fast
public FastMath: log1p_fast, log2_fast, max_fast, min_fast, minmax_fast, rem_fast, sign_fast, sin_fast, sincos_fast
public FastMath: sinh_fast, sqrt_fast, tan_fast, tanh_fast, maximum_fast, minimum_fast

const FloatTypes = IEEEFloat
const ComplexTypes = Union{ComplexF32,ComplexF64}

add_fast(operands...) = @fastmath (+)(operands...)
sub_fast(operands...) = @fastmath (-)(operands...)
mul_fast(operands...) = @fastmath (*)(operands...)
div_fast(operands...) = @fastmath (/)(operands...)
pow_fast(operands...) = @fastmath (^)(operands...)
eq_fast(operands...) = @fastmath (==)(operands...)
ne_fast(operands...) = @fastmath (!=)(operands...)
lt_fast(operands...) = @fastmath (<)(operands...)
le_fast(operands...) = @fastmath (<=)(operands...)
gt_fast(operands...) = @fastmath (>)(operands...)
ge_fast(operands...) = @fastmath (>=)(operands...)
abs_fast(operands...) = @fastmath abs(operands...)
abs2_fast(operands...) = @fastmath abs2(operands...)
acos_fast(operands...) = @fastmath acos(operands...)
acosh_fast(operands...) = @fastmath acosh(operands...)
angle_fast(operands...) = @fastmath angle(operands...)
asin_fast(operands...) = @fastmath asin(operands...)
asinh_fast(operands...) = @fastmath asinh(operands...)
atan_fast(operands...) = @fastmath atan(operands...)
atanh_fast(operands...) = @fastmath atanh(operands...)
cbrt_fast(operands...) = @fastmath cbrt(operands...)
cis_fast(operands...) = @fastmath cis(operands...)
cmp_fast(operands...) = @fastmath cmp(operands...)
conj_fast(operands...) = @fastmath conj(operands...)
cos_fast(operands...) = @fastmath cos(operands...)
cosh_fast(operands...) = @fastmath cosh(operands...)
exp_fast(operands...) = @fastmath exp(operands...)
exp10_fast(operands...) = @fastmath exp10(operands...)
exp2_fast(operands...) = @fastmath exp2(operands...)
expm1_fast(operands...) = @fastmath expm1(operands...)
hypot_fast(operands...) = @fastmath hypot(operands...)
inv_fast(operands...) = @fastmath inv(operands...)
log_fast(operands...) = @fastmath log(operands...)
log10_fast(operands...) = @fastmath log10(operands...)
log1p_fast(operands...) = @fastmath log1p(operands...)
log2_fast(operands...) = @fastmath log2(operands...)
max_fast(operands...) = @fastmath max(operands...)
min_fast(operands...) = @fastmath min(operands...)
minmax_fast(operands...) = @fastmath minmax(operands...)
rem_fast(operands...) = @fastmath rem(operands...)
sign_fast(operands...) = @fastmath sign(operands...)
sin_fast(operands...) = @fastmath sin(operands...)
sincos_fast(operands...) = @fastmath sincos(operands...)
sinh_fast(operands...) = @fastmath sinh(operands...)
sqrt_fast(operands...) = @fastmath sqrt(operands...)
tan_fast(operands...) = @fastmath tan(operands...)
tanh_fast(operands...) = @fastmath tanh(operands...)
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

# Names that are bound, and those of fields and keywords, stay.
function with_fast_names(@nospecialize(code))
    code isa Symbol && haskey(fast_op, code) && return :(Base.FastMath.$(fast_op[code]))
    code isa Expr && !(code.head in (:quote, :macrocall, :local, :global)) || return code
    if code.head in (:+=, :-=, :*=, :/=) && code.args[1] isa Symbol
        operator = Symbol(String(code.head)[1])
        return with_fast_names(Expr(:(=), code.args[1], Expr(:call, operator, code.args...)))
    end
    code.head in (:(=), :kw, :function, :->) || return map_arguments(with_fast_names, code)
    return Expr(code.head, code.args[1], map(with_fast_names, code.args[2:end])...)
end

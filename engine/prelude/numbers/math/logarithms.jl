# Logarithms of real numbers.
#
# The C library's `log10` and `log1p` can be a unit or two out, so those of a Float64 are computed here
# in more than its precision.

export log, log2, log10, log1p

log(x::Float64) = __float_less(x, 0.0) ? throw_complex_result(:log, x) : __log(x)
log(x::T) where {T<:IEEEFloat} = x < 0 ? throw_complex_result(:log, x) : T(__log(Float64(x)))
log2(x::T) where {T<:IEEEFloat} = x < 0 ? throw_complex_result(:log2, x) : T(__log2(Float64(x)))
log10(x::T) where {T<:IEEEFloat} = x < 0 ? throw_complex_result(:log10, x) : T(__log10(Float64(x)))
log1p(x::T) where {T<:IEEEFloat} = x < -1 ? throw_complex_result(:log1p, x) : T(__log1p(Float64(x)))

function log(base::Number, x::Number)
    base, x = promote(base, x)
    return log(x) / log(base)
end

log(x::Real) = apply_to_float(log, x)
log2(x::Real) = apply_to_float(log2, x)
log10(x::Real) = apply_to_float(log10, x)
log1p(x::Real) = apply_to_float(log1p, x)

# For a normal x = 2^k * m, with m within a factor √2 of 1, gives k and log(m) as the sum of a head and a
# tail. With s = (m - 1) / (m + 1), log(m) is 2s + 2s³/3 + 2s⁵/5 + ...
@inline function reduced_logarithm(x::Float64)
    bits = __bitcast(Int, x)
    k = (bits - 0x3fe6a09e667f3bcd % Int) >> 52
    excess = __bitcast(Float64, bits - k << 52) - 1.0
    share = 1.0 / (2.0 + excess)
    s = excess * share
    s_error = fma(-s, excess, excess - 2.0 * s) * share
    z = s * s
    w = z * z
    even = fma(w, fma(w, fma(w, fma(w, fma(w, 2 / 23, 2 / 19), 2 / 15), 2 / 11), 2 / 7), 2 / 3)
    odd = fma(w, fma(w, fma(w, fma(w, 2 / 21, 2 / 17), 2 / 13), 2 / 9), 2 / 5)
    return Float64(k), 2.0 * s, fma(s * z, fma(z, odd, even), 2.0 * fma(s_error, z, s_error))
end

# The first part of each constant has so few bits that its product with an exponent is exact.
const LN_2 = (0x1.62e42fefa3800p-1, 0x1.ef35793c76730p-45)
const LOG10_2 = (0x1.34413509f7800p-2, 0x1.fef311f12b358p-46)
const LOG10_E = (0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57)

function log10(x::Float64)
    if floatmin(Float64) <= x < Inf
        k, head, tail = reduced_logarithm(x)
        whole, part = k * LOG10_2[1], head * LOG10_E[1]
        high = whole + part
        low = (whole - high + part) + fma(head, LOG10_E[1], -part) +
              fma(tail, LOG10_E[1], fma(head, LOG10_E[2], k * LOG10_2[2]))
        # About one result in a hundred is too near a tie to round from this, and takes the slow way.
        doubt = fma(abs(tail), 0x1p-51, abs(high) * 0x1p-62)
        high + (low - doubt) == high + (low + doubt) && return high + low
    end
    return x < 0 ? throw_complex_result(:log10, x) : __accurate_log10(x)::Float64
end

function log1p(x::Float64)
    -1.0 < x < Inf && abs(x) > 0x1p-20 || return x < -1 ? throw_complex_result(:log1p, x) : __log1p(x)
    total = 1.0 + x
    lost = x < 1.0 ? x - (total - 1.0) : 1.0 - (total - x)
    k, head, tail = reduced_logarithm(total)
    whole = k * LN_2[1]
    high = whole + head
    return high + ((whole - high + head) + (tail + fma(k, LN_2[2], lost / total)))
end

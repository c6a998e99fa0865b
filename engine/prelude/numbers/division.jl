# Division to a whole quotient, and its remainder, in every rounding mode.
#
# An integer type supplies the truncating `div` and `rem`, and the other modes correct that quotient by
# one. A float type supplies `rem`, and the quotient follows from the remainder.

export div, rem, mod, fld, cld, divrem, fldmod, mod1, fld1, fldmod1, ÷, %

const ÷ = div
const % = rem

@noinline throw_divide_error() = throw(DivideError())

@inline function div(x::T, y::T) where {T<:BitSigned}
    __equal(y, __resize_signed(T, 0)) && throw_divide_error()
    __equal(y, __resize_signed(T, -1)) && __equal(x, typemin(T)) && throw_divide_error()
    return __divide_signed(x, y)
end

@inline function rem(x::T, y::T) where {T<:BitSigned}
    __equal(y, __resize_signed(T, 0)) && throw_divide_error()
    return __equal(y, __resize_signed(T, -1)) ? __resize_signed(T, 0) : __remainder_signed(x, y)
end

@inline function mod(x::T, y::T) where {T<:BitSigned}
    remainder = rem(x, y)
    none = __resize_signed(T, 0)
    opposed = __less_signed(y, none) ? __less_signed(none, remainder) : __less_signed(remainder, none)
    return __ifelse(opposed, __add(remainder, y), remainder)
end

@inline function div(x::T, y::T) where {T<:BitUnsigned}
    return __equal(y, __resize_signed(T, 0)) ? throw_divide_error() : __divide_unsigned(x, y)
end

@inline function rem(x::T, y::T) where {T<:BitUnsigned}
    return __equal(y, __resize_signed(T, 0)) ? throw_divide_error() : __remainder_unsigned(x, y)
end

# With mixed signedness the magnitudes are divided. The result has the greater width, and is signed if
# the dividend is; for `mod`, if the divisor is.
div(x::BitSigned, y::BitUnsigned) = flipsign(signed(div(uabs(x), y)), x)
div(x::BitUnsigned, y::BitSigned) = flipsign(div(x, uabs(y)), y)
rem(x::BitSigned, y::BitUnsigned) = flipsign(signed(rem(uabs(x), y)), x)
rem(x::BitUnsigned, y::BitSigned) = rem(x, uabs(y))

# As in Julia 1.10, the sum wraps for a divisor in the upper half of its type's range.
mod(x::BitSigned, y::BitUnsigned) = rem(unsigned(rem(x, y)) + y, y)
mod(x::BitUnsigned, y::BitSigned) = rem(signed(rem(x, y)) + y, y)

differ_in_signedness(x, y) = (x isa BitSigned && y isa BitUnsigned) || (x isa BitUnsigned && y isa BitSigned)

div(x, y) = div(x, y, RoundToZero)
fld(x, y) = div(x, y, RoundDown)
cld(x, y) = div(x, y, RoundUp)
rem(x::Real, y::Real) = apply_promoted(rem, x, y)

function mod(x::Real, y::Real)
    typeof(x) === typeof(y) || return apply_promoted(mod, x, y)
    remainder = rem(x, y)
    iszero(remainder) && return x isa AbstractFloat ? copysign(remainder, y) : remainder
    return signbit(remainder) == signbit(y) ? remainder : remainder + y
end

function div(x::Real, y::Real, mode::RoundingMode)
    if typeof(x) !== typeof(y) && !differ_in_signedness(x, y)
        a, b = promote(x, y)
        return mode === RoundToZero ? div(a, b) : mode === RoundDown ? fld(a, b) : mode === RoundUp ? cld(a, b) :
               div(a, b, mode)
    end
    x isa AbstractFloat && return round((x - rem(x, y, mode)) / y)
    x isa Integer || return round(x / y, mode)
    if mode === RoundToZero
        # A type without a `div` of its own would come straight back here.
        x isa PrimitiveReal || throw_not_defined(div, typeof(x))
        return div(x, y)
    end
    return round_quotient(x, y, mode)
end

@inline function round_quotient(x::Integer, y::Integer, mode::RoundingMode)
    quotient = div(x, y)
    remainder = rem(x, y)
    iszero(remainder) && return quotient
    negative = signbit(x) != signbit(y)
    rounds_outward(mode, negative, quotient, remainder, y) || return quotient
    return oftype(quotient, negative ? quotient - one(quotient) : quotient + one(quotient))
end

# Whether an inexact quotient moves away from zero.
@inline function rounds_outward(mode::RoundingMode, negative::Bool, quotient, remainder, divisor)
    mode === RoundDown && return negative
    mode === RoundUp && return !negative
    mode === RoundFromZero && return true
    inward = uabs(remainder)
    outward = uabs(divisor) - inward
    inward == outward || return outward < inward
    return mode === RoundNearest ? isodd(quotient) : mode === RoundNearestTiesAway || !negative
end

function rem(x, y, mode::RoundingMode)
    mode === RoundToZero && return rem(x, y)
    mode === RoundDown && return mod(x, y)
    mode === RoundUp && return y isa Unsigned ? x - y * cld(x, y) : mod(x, -y)
    mode === RoundFromZero && return signbit(x) == signbit(y) ? rem(x, y, RoundUp) : mod(x, y)
    promote_typeof(x, y) <: AbstractFloat || return x - y * div(x, y, mode)
    return mode === RoundNearest ? nearest_remainder(promote(x, y)...) : x - y * round(x / y, mode)
end

divrem(x, y) = (div(x, y), rem(x, y))
divrem(x, y, mode::RoundingMode) = (div(x, y, mode), rem(x, y, mode))
fldmod(x, y) = (fld(x, y), mod(x, y))

function mod1(x::Real, y::Real)
    typeof(x) === typeof(y) || differ_in_signedness(x, y) || return mod1(promote(x, y)...)
    remainder = mod(x, y)
    return iszero(remainder) ? oftype(remainder, y) : remainder
end
fld1(x::Real, y::Real) = typeof(x) === typeof(y) || differ_in_signedness(x, y) ? cld(x, y) : fld1(promote(x, y)...)
fldmod1(x, y) = (fld1(x, y), mod1(x, y))

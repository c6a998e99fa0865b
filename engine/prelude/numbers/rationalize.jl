# Approximating a real number by a fraction, through its continued fraction.

export rationalize

is_exact_real(x) = x isa Union{Integer,Rational}

rationalize(x::Real; options...) = rationalize(is_exact_real(x) ? typeof(numerator(x)) : Int, x; options...)
rationalize(z::Complex; options...) = rationalize(Int, z; options...)

function rationalize(::Type{T}, z::Complex; options...) where {T<:Integer}
    return Complex(rationalize(T, z.re; options...), rationalize(T, z.im; options...))
end

function rationalize(::Type{T}, x::Real; tol::Real=x isa AbstractFloat ? eps(x) : 0) where {T<:Integer}
    fits(n) = !hastypemax(T) || typemin(T) <= n <= typemax(T)
    is_exact_real(x) && iszero(tol) && fits(numerator(x)) && fits(denominator(x)) && return Rational{T}(x)
    return rationalize(T, x isa AbstractIrrational ? big(x) : float(x), tol)
end

# The fraction with the least denominator within `tol` of `x`, or else the last convergent that fits in T.
function rationalize(::Type{T}, x::AbstractFloat, tol::Real) where {T<:Integer}
    tol < 0 && throw(ArgumentError("negative tolerance $tol"))
    T <: Unsigned && x < 0 && throw(OverflowError("cannot negate unsigned number"))
    isnan(x) && throw_inexact(nameof(T), T, x)
    older = in_lowest_terms(zero(T), one(T))
    newer = in_lowest_terms(x < 0 ? -one(T) : one(T), zero(T))
    isinf(x) && return newer

    # Euclid's algorithm on (x, 1) gives the terms of the continued fraction. Each remainder is the error
    # of a convergent times its denominator, and each slack is the tolerance on that same scale.
    dividend = abs(x)
    divisor = one(dividend)
    older_slack, slack = oftype(dividend, tol), zero(dividend)
    while true
        term, remainder = divrem(dividend, divisor)
        next_slack = term * slack + older_slack
        is_last = !(remainder > next_slack)
        # A smaller last term may already come close enough.
        is_last && (term = cld(dividend - older_slack, divisor + slack))
        next = next_convergent(term, newer, older)
        next === nothing && return newer
        is_last && return next
        older, newer = newer, next
        dividend, divisor = divisor, remainder
        older_slack, slack = slack, next_slack
    end
end

# Gives nothing if it does not fit.
function next_convergent(term::AbstractFloat, newer::Rational{T}, older::Rational{T}) where {T}
    isfinite(term) && (!(T <: BitInteger) || typemin(T) <= term <= typemax(T)) || return nothing
    num = multiply_add_within(T(term), newer.num, older.num)
    den = multiply_add_within(T(term), newer.den, older.den)
    return num === nothing || den === nothing ? nothing : num // den
end

function multiply_add_within(x::T, y::T, z::T) where {T<:Integer}
    product, product_overflowed = mul_with_overflow(x, y)
    total, total_overflowed = add_with_overflow(product, z)
    return product_overflowed || total_overflowed ? nothing : total
end

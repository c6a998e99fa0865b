# Divisors, modular arithmetic, factorials, and integer roots and powers.

export gcd, lcm, gcdx, invmod, powermod, factorial, binomial, isqrt, ispow2, nextpow, prevpow, nextprod

gcd(x::Real) = abs(x)
lcm(x::Real) = abs(x)
gcd(x::Real, y::Real, z::Real, rest::Real...) = gcd(gcd(x, y), z, rest...)
lcm(x::Real, y::Real, z::Real, rest::Real...) = lcm(lcm(x, y), z, rest...)
gcd(values::AbstractArray{<:Real}) = foldl(gcd, values; init=zero(eltype(values)))
lcm(values::AbstractArray{<:Real}) = isempty(values) ? one(eltype(values)) : abs(foldl(lcm, values))

# The sign is of no account, so it must not stop promotion to an unsigned type.
@inline function apply_to_sizes(operation::F, x, y) where {F}
    differ_in_signedness(x, y) && return apply_promoted(operation, abs(x), abs(y))
    return apply_promoted(operation, x, y)
end

gcd(x::Real, y::Real) = typeof(x) === typeof(y) ? euclid_gcd(x, y) : apply_to_sizes(gcd, x, y)

function lcm(x::Real, y::Real)
    typeof(x) === typeof(y) || return apply_to_sizes(lcm, x, y)
    x isa Integer || throw(MethodError(lcm, (x, y)))
    return iszero(x) || iszero(y) ? zero(x) : checked_abs(checked_mul(x, div(y, gcd(x, y))))
end

function euclid_gcd(x::T, y::T) where {T}
    T <: Integer || throw(MethodError(gcd, (x, y)))
    while !iszero(y)
        x, y = y, rem(x, y)
    end
    return abs(x)
end

function gcd(x::T, y::T) where {T<:BitInteger}
    divisor = rem(binary_gcd(uabs(x), uabs(y)), T)
    signbit(divisor) && throw_gcd_overflow(x, y)
    return divisor
end

@noinline throw_gcd_overflow(x, y) = throw(OverflowError("gcd($x, $y) overflows"))

# Stein's algorithm, which needs no division. Every operation on fractions runs it, hence the intrinsics.
function binary_gcd(x::T, y::T) where {T<:BitUnsigned}
    none = __xor(x, x)
    (__equal(x, none) || __equal(y, none)) && return __or(x, y)
    shared_twos = __resize_unsigned(UInt64, __trailing_zeros(__or(x, y)))
    x = __shift_right_unsigned(x, __resize_unsigned(UInt64, __trailing_zeros(x)))
    while __not(__equal(y, none))
        y = __shift_right_unsigned(y, __resize_unsigned(UInt64, __trailing_zeros(y)))
        smaller = __ifelse(__less_unsigned(y, x), y, x)
        y = __subtract(__ifelse(__less_unsigned(y, x), x, y), smaller)
        x = smaller
    end
    return __shift_left(x, shared_twos)
end

gcdx(a::Real, b::Real) = typeof(a) === typeof(b) ? throw(MethodError(gcdx, (a, b))) : gcdx(promote(a, b)...)

function gcdx(a::Integer, b::Integer)
    T = promote_typeof(a, b)
    if T <: Unsigned && differ_in_signedness(a, b)
        divisor, u, v = gcdx(T(uabs(a)), T(uabs(b)))
        return (divisor, flipsign(u, a), flipsign(v, b))
    end
    # Each row (r, u, v) satisfies r == u * a + v * b.
    row = (convert(T, a), one(T), zero(T))
    next = (convert(T, b), zero(T), one(T))
    while !iszero(next[1])
        quotient = div(row[1], next[1])
        row, next = next, (row[1] - quotient * next[1], row[2] - quotient * next[2], row[3] - quotient * next[3])
    end
    return signbit(row[1]) ? map(-, row) : row
end

function invmod(n::Integer, modulus::Integer)
    iszero(modulus) && throw_domain(modulus, "`m` must not be 0.")
    # The coefficients alternate in sign, so their sizes suffice, and unsigned types work too.
    size = uabs(modulus)
    previous, remainder = size, oftype(size, rem(uabs(n), size))
    previous_factor, factor = zero(size), one(size)
    negative = !signbit(n)
    while !iszero(remainder)
        quotient = div(previous, remainder)
        previous, remainder = remainder, previous - quotient * remainder
        previous_factor, factor = factor, previous_factor + quotient * factor
        negative = !negative
    end
    isone(previous) || throw_domain((n, modulus), "Greatest common divisor is $previous.")
    inverse = rem(negative ? size - previous_factor : previous_factor, size)
    T = typeof(mod(n, modulus))
    return signbit(modulus) && !iszero(inverse) ? rem(inverse, T) + modulus : rem(inverse, T)
end

# Montgomery's product, `x * y / 2^64` modulo an odd number with that `inverse` modulo 2^64.
@inline function reduced_product(x::UInt64, y::UInt64, modulus::UInt64, inverse::UInt64)
    product = widemul(x, y)
    high, cancelled = (product >> 64) % UInt64, (widemul((product % UInt64) * inverse, modulus) >> 64) % UInt64
    return high - cancelled + ifelse(high < cancelled, modulus, zero(modulus))
end

# With one division in all. Only the squares are scaled by 2^64, so the result need not be unscaled.
function odd_powermod(x::UInt64, power::UInt64, modulus::UInt64)
    inverse = modulus # right in three bits, which each round doubles
    for _ in 1:5
        inverse *= 2 - modulus * inverse
    end
    square, result = rem(UInt128(x) << 64, modulus) % UInt64, UInt64(modulus > 1)
    while !iszero(power)
        result = ifelse(isodd(power), reduced_product(result, square, modulus, inverse), result)
        square = reduced_product(square, square, modulus, inverse)
        power >>= 1
    end
    return result
end

function powermod(x::Integer, power::Integer, modulus::T) where {T<:Integer}
    square = convert(T, mod(signbit(power) ? invmod(x, modulus) : x, modulus))
    result = mod(one(T), modulus)
    remaining = uabs(power)
    T <: Union{Int64,UInt64} && remaining isa UInt64 && remaining >= 16 && modulus > 0 && isodd(modulus) &&
        return odd_powermod(square % UInt64, remaining, modulus % UInt64) % T
    while !iszero(remaining)
        isodd(remaining) && (result = convert(T, mod(widemul(result, square), modulus)))
        square = convert(T, mod(widemul(square, square), modulus))
        remaining >>= 1
    end
    return result
end

function factorial(n::Integer)
    signbit(n) && throw_domain(n, "`n` must not be negative.")
    product = n isa UpTo32Bits ? 1 : one(n)
    for factor in 2:n
        product, overflowed = mul_with_overflow(product, oftype(product, factor))
        overflowed && throw(OverflowError("$n is too large to look up in the table; " *
                                          "consider using `factorial(big($n))` instead"))
    end
    return product
end

function binomial(n::Integer, k::Integer)
    typeof(n) === typeof(k) || return apply_promoted(binomial, n, k)
    signbit(k) && return zero(n)
    signbit(n) && return flipsign(binomial(checked_sub(k - one(k), n), k), isodd(k) ? -1 : 1)
    k > n && return zero(n)
    count = one(n)
    for step in one(n):min(k, n - k)
        # `step` divides the product, so cancelling it first overflows only if the result does.
        shared = gcd(count, step)
        count, overflowed = mul_with_overflow(div(count, shared), div(n - step + one(n), div(step, shared)))
        overflowed && throw(OverflowError("binomial($n, $k) overflows"))
    end
    return count
end

function binomial(x::Number, k::Integer)
    product = oneunit(x) / one(k)
    for step in 1:k
        product *= (x - (step - 1)) / step
    end
    return k < 0 ? zero(product) : product
end

function isqrt(n::Integer)
    root = trunc(typeof(n), sqrt(n))
    iszero(root) && return root
    # From a float's estimate one Newton step gives the root, or one more.
    root = oftype(n, (root + div(n, root)) >> 1)
    return root > div(n, root) ? root - one(n) : root
end

ispow2(n::Integer) = n > 0 && iszero(n & (n - one(n)))
ispow2(x::AbstractFloat) = x > 0 && isone(significand(x))
ispow2(x::Rational) = ispow2(numerator(x)) && ispow2(denominator(x))

function prevpow(base::Real, x::Real)
    x >= 1 || throw_domain(x, "`x` must be ≥ 1.")
    base > 1 || throw_domain(base, "`a` must be greater than 1.")
    isfinite(x) || throw_domain(x, "`x` must be finite.")
    power = base == 2 && x isa Integer ? one(x) : one(base)
    power isa BitInteger && x isa Integer && x > typemax(power) &&
        throw_domain(x, "argument is beyond the range of type of the base")
    while true
        next, overflowed = power isa Integer ? mul_with_overflow(power, oftype(power, base)) : (power * base, false)
        (overflowed || next > x) && return power
        power = next
    end
end

function nextpow(base::Real, x::Real)
    x > 0 || throw_domain(x, "`x` must be positive.")
    power = prevpow(base, x < 1 ? one(x) : x)
    power >= x && return power
    return power isa Integer ? checked_mul(power, oftype(power, base)) : power * base
end

# The least product of powers of the factors that reaches `n`.
function nextprod(factors::Union{Tuple{Vararg{Integer}},AbstractVector{<:Integer}}, n::Real)
    n > typemax(Int) && throw(ArgumentError("unsafe for n > typemax(Int), got $n"))
    best = least_product(Int[factor for factor in factors], 1, Int128(1), ceil(Int, n))
    return best <= typemax(Int) ? Int(best) : throw(OverflowError("no product that reaches $n is an Int"))
end

function least_product(factors::Vector{Int}, from::Int, product::Int128, goal::Int)
    product >= goal && return product
    from > length(factors) && return typemax(Int128)
    factors[from] > 1 || throw_domain(factors[from], "`a` must be greater than 1.")
    return min(least_product(factors, from, product * factors[from], goal),
               least_product(factors, from + 1, product, goal))
end

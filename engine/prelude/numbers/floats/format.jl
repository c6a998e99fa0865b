# The IEEE formats seen through their bits: limits, neighbours, exponent and significand.

export eps, floatmin, floatmax, maxintfloat, precision, nextfloat, prevfloat, issubnormal
export exponent, significand, frexp, ldexp, modf

uinttype(::Type{Float16}) = UInt16
uinttype(::Type{Float32}) = UInt32
uinttype(::Type{Float64}) = UInt64
significand_bits(::Type{Float16}) = 10
significand_bits(::Type{Float32}) = 23
significand_bits(::Type{Float64}) = 52
exponent_bits(::Type{T}) where {T<:IEEEFloat} = 8 * sizeof(T) - significand_bits(T) - 1
exponent_bias(::Type{T}) where {T<:IEEEFloat} = (1 << (exponent_bits(T) - 1)) - 1

float_bits(x::T) where {T<:IEEEFloat} = __bitcast(uinttype(T), x)
float_from_bits(::Type{T}, bits::Int) where {T} = __bitcast(T, rem(bits, uinttype(T)))

# Counts the floats from zero up to the magnitude of `x`.
float_rank(x::IEEEFloat) = rem(float_bits(abs(x)), Int)

# For a power within the normal range.
power_of_two(::Type{T}, power::Int) where {T} = float_from_bits(T, (power + exponent_bias(T)) << significand_bits(T))

precision(::Type{T}) where {T<:IEEEFloat} = significand_bits(T) + 1
eps(::Type{T}) where {T<:IEEEFloat} = power_of_two(T, -significand_bits(T))
floatmin(::Type{T}) where {T<:IEEEFloat} = power_of_two(T, 1 - exponent_bias(T))
floatmax(::Type{T}) where {T<:IEEEFloat} = float_from_bits(T, float_rank(typemax(T)) - 1)
maxintfloat(::Type{T}) where {T<:IEEEFloat} = power_of_two(T, precision(T))

precision(x::AbstractFloat; base=nothing) = base === nothing ? precision(typeof(x)) : whole_digits(precision(x), base)

function precision(::Type{T}; base=nothing) where {T<:AbstractFloat}
    return base === nothing ? throw(MethodError(precision, (T,))) : whole_digits(precision(T), base)
end

function whole_digits(bits::Integer, base::Integer)
    base > 1 || throw_domain(base, "`base` cannot be less than 2.")
    return base == 2 ? Int(bits) : floor(Int, bits / log2(base))
end

floatmin(x::AbstractFloat) = floatmin(typeof(x))
floatmax(x::AbstractFloat) = floatmax(typeof(x))
maxintfloat(x::AbstractFloat) = maxintfloat(typeof(x))
eps() = eps(Float64)
floatmin() = floatmin(Float64)
floatmax() = floatmax(Float64)
maxintfloat() = maxintfloat(Float64)
maxintfloat(::Type{T}, ::Type{S}) where {T<:AbstractFloat,S<:Integer} = min(maxintfloat(T), T(typemax(S)))
bswap(x::T) where {T<:IEEEFloat} = __bitcast(T, bswap(float_bits(x)))

function eps(x::T) where {T<:IEEEFloat}
    isfinite(x) || return T(NaN)
    return abs(x - float_from_bits(T, xor(rem(float_bits(x), Int), 1)))
end

issubnormal(x::IEEEFloat) = !iszero(x) && abs(x) < floatmin(x)

nextfloat(x::AbstractFloat) = nextfloat(x, 1)
prevfloat(x::AbstractFloat) = nextfloat(x, -1)
prevfloat(x::AbstractFloat, steps::Integer) = nextfloat(x, -max(clamp(steps, Int128), -typemax(Int128)))

# Adding zero turns -0.0 into 0.0, from which the bits count up.
@inline function nextfloat(x::T) where {T<:HardwareFloat}
    bits = signed(float_bits(x + zero(T)))
    return __ifelse(x < typemax(T), __bitcast(T, signbit(bits) ? bits - one(bits) : bits + one(bits)), x)
end

@inline prevfloat(x::HardwareFloat) = -nextfloat(-x)

function nextfloat(x::T, steps::Integer) where {T<:IEEEFloat}
    isnan(x) && return x
    limit = Int128(float_rank(typemax(T)))
    rank = flipsign(float_rank(x), x) + clamp(clamp(steps, Int128), -2 * limit, 2 * limit)
    size = float_from_bits(T, Int(min(abs(rank), limit)))
    return (iszero(rank) ? signbit(x) : signbit(rank)) ? -size : size
end

# Integers (n, p, d) such that x is n * 2^p / d. An infinity is ±1/0, NaN 0/0, and -0.0 is 0/-1.
decompose(x::Integer) = (x, 0, 1)

function decompose(x::T) where {T<:IEEEFloat}
    direction = signbit(x) ? -1 : 1
    isfinite(x) || return (isnan(x) ? 0 : direction, 0, 0)
    rank = float_rank(x)
    # Subnormals share the least exponent; above them the leading bit is implied.
    binade = max(rank >> significand_bits(T), 1) - 1
    return (rank - (binade << significand_bits(T)), binade + 1 - exponent_bias(T) - significand_bits(T), direction)
end

function exponent(x::Union{Integer,AbstractFloat})
    isfinite(x) || throw_domain(x, "Cannot be NaN or Inf.")
    iszero(x) && throw_domain(x, "Cannot be ±0.0.")
    digits, power = decompose(x)
    return top_set_bit(uabs(digits)) - 1 + power
end

has_exponent(x) = isfinite(x) && !iszero(x)
significand(x::AbstractFloat) = has_exponent(x) ? ldexp(x, -exponent(x)) : x
frexp(x::AbstractFloat) = has_exponent(x) ? (ldexp(x, -exponent(x) - 1), exponent(x) + 1) : (x, 0)
ldexp(x::T, power::Integer) where {T<:IEEEFloat} = T(times_power_of_two(Float64(x), Int(clamp(power, Int16))))

normal_power_of_two(power::Int) = __bitcast(Float64, (power + 1023) << 52)

# The largest step comes last, so only it rounds: if an earlier one does, the result is 0 or infinite.
function times_power_of_two(x::Float64, power::Int)
    final = clamp(power, -1022, 1023)
    final == power && return x * normal_power_of_two(final)
    middle = clamp(power - final, -1022, 1023)
    initial = clamp(power - final - middle, -1022, 1023)
    return x * normal_power_of_two(initial) * normal_power_of_two(middle) * normal_power_of_two(final)
end

modf(x::Real) = isinf(x) ? (copysign(zero(x), x), x) : (rem(x, one(x)), trunc(x))

# Powers. `x^2` with a literal exponent is lowered to `literal_pow`, where the exponent is a type parameter.

export ^

const HardwareReal = Union{UpTo64Bits,HardwareFloat}

@inline function literal_pow(::typeof(^), x, ::Val{power}) where {power}
    if x isa HardwareReal || x isa Complex{<:HardwareReal}
        power === 2 && return x * x
        power === 3 && return x * x * x
    end
    x isa Float64 && 3 < power < 16 && return rounded_once(x, power, double_length_power(x, Val(power))...)
    power >= 0 && return x^power
    # A literal negative power of an integer is a float, where a computed one is an error.
    power === -1 && return inv(x)
    x isa AbstractFloat && return x^power
    x isa UpTo64Bits && return Float64(x)^power
    return inv(x)^(-power)
end
literal_pow(operation, x, ::Val{power}) where {power} = operation(x, power)

^(x::Number, y::Number) = apply_promoted(^, x, y)
@inline function ^(x::Number, power::Integer)
    x isa AbstractFloat && return power_with_inverse(x, power)
    return power == 2 ? x * x : power_by_squaring(x, power)
end

function power_by_squaring(x, power::Integer, multiply::F=*) where {F}
    iszero(power) && return one(x)
    isone(power) && return copy(x)
    if signbit(power)
        isone(x) || isone(-x) || throw_negative_power(x, power)
        return isodd(power) ? copy(x) : one(x)
    end
    square = x
    while iseven(power)
        square = multiply(square, square)
        power >>= 1
    end
    result = square
    while !isone(power)
        square = multiply(square, square)
        power >>= 1
        isodd(power) && (result = multiply(result, square))
    end
    return result
end

@noinline function throw_negative_power(x, power)
    subject = x isa Integer ? "an integer x" : "x"
    throw(DomainError(power, "Cannot raise $subject to a negative power $power.\nConvert input to float."))
end

# For types that hold their own reciprocals.
power_with_inverse(x, power::Integer) = power_by_squaring(signbit(power) ? inv(x) : x, uabs(power))

# Up to here, multiplying in double length is quicker than libm's pow.
const LONGEST_PRODUCT_CHAIN = 64

@inline function ^(x::Float64, power::Integer)
    # These agree with what literal exponents give.
    power == 2 && return x * x
    power == 3 && return x * x * x
    power == -2 && return abs2(inv(x))
    return rounded_power(x, power)
end

function rounded_power(x::Float64, power::Integer)
    0 < power <= LONGEST_PRODUCT_CHAIN || return library_power(x, power)
    return rounded_once(x, power, double_length_power(x, Int(power))...)
end

# Near the ends of the range the low halves overflow or vanish.
@inline rounded_once(x, power, high, low) = 0x1p-900 < abs(high + low) < Inf ? high + low : library_power(x, power)

function library_power(x::Float64, power::Integer)
    size = __pow(abs(x), Float64(power))
    return signbit(x) && isodd(power) ? -size : size
end

# Squares and multiplies from the top bit down, keeping each rounding error in `low`.
function double_length_power(x::Float64, power::Int)
    high, low = x, 0.0
    bit = top_set_bit(power) - 1
    while bit > 0
        bit -= 1
        high, low = next_power(x, high, low, isodd(power >> bit))
    end
    return high, low
end

@inline function double_length_power(x::Float64, ::Val{power}) where {power}
    power === 1 && return x, 0.0
    return next_power(x, double_length_power(x, Val{power >> 1}())..., isodd(power))
end

@inline function next_power(x, high, low, is_odd)
    square = high * high
    low = fma(high + high, low, fma(high, high, -square))
    is_odd || return square, low
    product = square * x
    return product, fma(low, x, fma(square, x, -product))
end

function ^(x::Float32, power::Integer)
    power == 3 && return x * x * x
    power == -2 && return abs2(inv(x))
    return Float32(Float64(x)^power)
end

^(x::Float16, power::Integer) = Float16(Float32(x)^power)

function ^(x::T, y::T) where {T<:IEEEFloat}
    isinteger(y) && abs(y) < 0x1p62 && return x^unsafe_trunc(Int, y)
    x < 0 && isfinite(y) && !isinteger(y) && throw_complex_power(x)
    return T(__pow(Float64(x), Float64(y)))
end

@noinline function throw_complex_power(x)
    throw(DomainError(x, "Exponentiation yielding a complex result requires a complex argument.\n" *
                         "Replace x^y with (x+0im)^y, Complex(x)^y, or similar."))
end

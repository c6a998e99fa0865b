# Float16, which has no instructions of its own. Its arithmetic is Float32's, rounded again: 24 bits are
# enough for the second rounding never to change the result.

const FLOAT16_LEAST = 0x1p-24
const FLOAT16_LEAST_NORMAL = 0x1p-14
const FLOAT16_OVERFLOW = 65520.0

# Between the formats the fields move by the difference of the fractions' widths, and the exponent
# changes by the difference of the biases.
const FLOAT16_SHIFT = 52 - 10
const FLOAT16_REBIAS = (1023 - 15) << 52

function Float16(x::Float64)
    size = abs(x)
    if size < FLOAT16_LEAST_NORMAL
        bits = unsafe_trunc(Int, round(size / FLOAT16_LEAST))
    elseif size < FLOAT16_OVERFLOW
        wide = __bitcast(Int, size) - FLOAT16_REBIAS
        # Just under half a unit, or exactly half if the kept part is odd, rounds ties to even.
        bits = (wide + (1 << (FLOAT16_SHIFT - 1)) - 1 + ((wide >> FLOAT16_SHIFT) & 1)) >> FLOAT16_SHIFT
    else
        # A NaN keeps the top of its payload.
        bits = isnan(x) ? 0x7e00 | (__bitcast(Int, size) >> FLOAT16_SHIFT) & 0x03ff : Int(float_bits(Inf16))
    end
    return __bitcast(Float16, rem(bits, UInt16) | (signbit(x) ? 0x8000 : 0x0000))
end

function Float64(x::Float16)
    bits = Int(float_bits(x) & 0x7fff)
    if bits < 0x0400
        size = bits * FLOAT16_LEAST
    elseif bits < 0x7c00
        size = __bitcast(Float64, (bits << FLOAT16_SHIFT) + FLOAT16_REBIAS)
    else
        size = bits == 0x7c00 ? Inf : __bitcast(Float64, __bitcast(Int, NaN) | bits << FLOAT16_SHIFT)
    end
    return signbit(x) ? -size : size
end

Float16(x::Union{Bool,BitInteger,Float32}) = Float16(Float64(x))
Float32(x::Float16) = Float32(Float64(x))

+(x::Float16, y::Float16) = Float16(Float32(x) + Float32(y))
-(x::Float16, y::Float16) = Float16(Float32(x) - Float32(y))
*(x::Float16, y::Float16) = Float16(Float32(x) * Float32(y))
/(x::Float16, y::Float16) = Float16(Float32(x) / Float32(y))
rem(x::Float16, y::Float16) = Float16(rem(Float32(x), Float32(y)))
fma(x::Float16, y::Float16, z::Float16) = Float16(fma(Float32(x), Float32(y), Float32(z)))
-(x::Float16) = __bitcast(Float16, xor(float_bits(x), 0x8000))

==(x::Float16, y::Float16) = Float64(x) == Float64(y)
<(x::Float16, y::Float16) = Float64(x) < Float64(y)
<=(x::Float16, y::Float16) = Float64(x) <= Float64(y)

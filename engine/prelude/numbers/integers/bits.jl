# Integers as strings of bits: logic, shifts and counts.

export <<, >>, >>>, count_ones, count_zeros, leading_zeros, leading_ones, trailing_zeros, trailing_ones
export bswap, bitrotate, bitreverse, bitstring

~(x::BitInteger) = __not(x)
(&)(x::T, y::T) where {T<:BitInteger} = __and(x, y)
|(x::T, y::T) where {T<:BitInteger} = __or(x, y)
xor(x::T, y::T) where {T<:BitInteger} = __xor(x, y)

(&)(x::Integer, y::Integer) = apply_wrapped(&, x, y)
|(x::Integer, y::Integer) = apply_wrapped(|, x, y)
xor(x::Integer, y::Integer) = apply_wrapped(xor, x, y)
(&)(x::Integer) = x
|(x::Integer) = x
xor(x::Integer) = x

# A negative count shifts the other way.
@inline function <<(x::BitInteger, count::Int)
    __at_most_signed(0, count) && return __shift_left(x, __bitcast(UInt64, count))
    back = __bitcast(UInt64, __subtract(0, count))
    return x isa Signed ? __shift_right_signed(x, back) : __shift_right_unsigned(x, back)
end

@inline function >>(x::BitInteger, count::Int)
    __less_signed(count, 0) && return __shift_left(x, __bitcast(UInt64, __subtract(0, count)))
    forth = __bitcast(UInt64, count)
    return x isa Signed ? __shift_right_signed(x, forth) : __shift_right_unsigned(x, forth)
end

@inline function >>>(x::BitInteger, count::Int)
    __less_signed(count, 0) && return __shift_left(x, __bitcast(UInt64, __subtract(0, count)))
    return __shift_right_unsigned(x, __bitcast(UInt64, count))
end

<<(x::Integer, count::Integer) = apply_shift(<<, x, count)
>>(x::Integer, count::Integer) = apply_shift(>>, x, count)
>>>(x::Integer, count::Integer) = apply_shift(>>>, x, count)

# Types define shifts by an Int, and no number is so wide that a greater count would differ.
@inline function apply_shift(shift::F, x, count) where {F}
    x isa Bool && return shift(Int(x), count)
    count isa Int && throw(MethodError(shift, (x, count)))
    return shift(x, clamp(count, Int))
end

count_ones(x::BitInteger) = __resize_unsigned(Int, __count_ones(x))
leading_zeros(x::BitInteger) = __resize_unsigned(Int, __leading_zeros(x))
trailing_zeros(x::BitInteger) = __resize_unsigned(Int, __trailing_zeros(x))
count_zeros(x::Integer) = count_ones(~x)
leading_ones(x::Integer) = leading_zeros(~x)
trailing_ones(x::Integer) = trailing_zeros(~x)

bit_width(::T) where {T} = 8 * sizeof(T)

# The number of bits up to and including the highest one that is set.
top_set_bit(x::BitInteger) = bit_width(x) - leading_zeros(x)
top_set_bit(x::Integer) = ceil(Int, log2(x + oneunit(x)))

bswap(x::Union{Bool,UpTo8Bits}) = x
bswap(x::Union{Int16,UInt16,Int32,UInt32,Int64,UInt64,Int128,UInt128}) = __swap_bytes(x)

function bitrotate(x::BitInteger, count::Integer)
    left = rem(count, Int) & (bit_width(x) - 1)
    return (x << left) | (x >>> (bit_width(x) - left))
end

function bitreverse(x::T) where {T<:BitInteger}
    bits = unsigned(bswap(x))
    for width in (4, 2, 1)
        # All ones divided by 17, 5 or 3 is 0x0f0f…, 0x3333… or 0x5555….
        low = div(typemax(bits), oftype(bits, (1 << width) + 1))
        bits = ((bits & low) << width) | ((bits >> width) & low)
    end
    return rem(bits, T)
end

function bitstring(x)
    isprimitivetype(typeof(x)) || throw(ArgumentError("$(typeof(x)) not a primitive type"))
    return join(string(byte; base=2, pad=8) for byte in reverse(bytes_of(x)))
end

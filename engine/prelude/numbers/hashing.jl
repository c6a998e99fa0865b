# Hashing numbers by value, so that those that are `isequal` hash alike whatever their types.
#
# A whole number that an Int holds hashes as that Int. Any other real number hashes by its one spelling
# as ±odd * 2^power / odd.

# Each round of multiplying and folding carries every bit into both halves of the word.
@inline function hash_word(bits::UInt64, seed::UInt)
    mixed = __multiply(__add(bits, __multiply(seed, 0xd1342543de82ef95)), 0x9e3779b97f4a7c15)
    mixed = __xor(mixed, __shift_right_unsigned(mixed, 0x0000000000000020))
    mixed = __multiply(__add(mixed, 0x2545f4914f6cdd1d), 0xd6e8feb86659fd93)
    return __xor(mixed, __shift_right_unsigned(mixed, 0x0000000000000020))
end

hash(x::Int, seed::UInt) = hash_word(__bitcast(UInt64, x), seed)
hash(x::Union{Bool,UpTo32Bits}, seed::UInt) = hash(Int(x), seed)

function hash(x::Real, seed::UInt)
    if x isa Integer
        typemin(Int) <= x <= typemax(Int) && return hash(Int(x), seed)
    elseif x isa IEEEFloat
        wide = Float64(x)
        isinteger(wide) && !iszero(wide) && is_in_range(Int, wide) && return hash(unsafe_trunc(Int, wide), seed)
    end
    top, power, bottom = decompose(x)
    return hash_fraction(fraction_sign(top, bottom), uabs(top), power, bottom, seed)
end

function hash_fraction(direction::Int, top::Integer, power::Int, bottom::Integer, seed::UInt)
    iszero(bottom) && return hash(direction, hash(1, ~seed))
    iszero(top) && return signbit(bottom) ? hash(0, ~seed) : hash(0, seed)
    divisor = uabs(bottom)
    twos = power + trailing_zeros(top) - trailing_zeros(divisor)
    odd_top = top >> trailing_zeros(top)
    odd_bottom = divisor >> trailing_zeros(divisor)
    if isone(odd_bottom) && 0 <= twos <= 64 - top_set_bit(odd_top)
        whole = direction * (Int128(odd_top) << twos)
        typemin(Int) <= whole <= typemax(Int) && return hash(Int(whole), seed)
    end
    return hash(direction * hash_residue(odd_top), hash(twos, hash(hash_residue(odd_bottom), seed)))
end

# Every bit of a number, however long, affects its remainder by the prime 2^61 - 1.
hash_residue(size::Integer) = Int(rem(size, 0x1fffffffffffffff))

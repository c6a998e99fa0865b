# Characters. A Char holds its UTF-8 bytes from the top of 32 bits down, so bytes that are not valid
# UTF-8 survive being read and written, and characters order as their bits do.

export codepoint, isascii, isvalid

char_bits(c::Char) = __bitcast(UInt32, c)

struct InvalidCharError{T<:AbstractChar} <: Exception
    char::T
end

struct CodePointError{T<:Integer} <: Exception
    code::T
end

@inline function Char(code::UInt32)
    code < 0x00000080 && return __bitcast(Char, code << 24)
    return encode_character(code)
end

@noinline function encode_character(code::UInt32)
    code < 0x00200000 || throw(CodePointError(code))
    following = code < 0x00000800 ? 1 : code < 0x00010000 ? 2 : 3
    bits = UInt32(0)
    for _ in 1:following
        bits = (bits >> 8) | 0x80000000 | ((code & 0x0000003f) << 24)
        code >>= 6
    end
    lead = (0xff000000 << (7 - following)) | (code << 24)
    return __bitcast(Char, lead | (bits >> 8))
end

@inline function codepoint(c::Char)
    char_bits(c) & 0x80ffffff == 0 && return char_bits(c) >> 24
    code = decode_character(c)
    code < 0 && throw_invalid_character(c)
    return code % UInt32
end

@noinline throw_invalid_character(c) = throw(InvalidCharError(c))

# The code point, or -1 if the bytes are not its shortest encoding.
@noinline decode_character(c::Char) = Char(encoded_number(c)) === c ? Int(encoded_number(c)) : -1

function encoded_number(c::Char)
    bits = char_bits(c)
    count = clamp(leading_zeros(~bits), 0, 4)
    code = (bits >> 24) & (0x0000007f >> count)
    for position in 2:count
        code = (code << 6) | ((bits >> (32 - 8 * position)) & 0x0000003f)
    end
    return code
end

# Whether the bytes are not a lead and the continuations that it announces.
function ismalformed(c::Char)
    count = leading_zeros(~char_bits(c))
    return count == 1 || count > 4 || ncodeunits(c) != max(count, 1) ||
           any(position -> !is_continuation((char_bits(c) >> (32 - 8 * position)) % UInt8), 2:count)
end

# Whether the first two bytes start a longer encoding than its number needs.
isoverlong(c::Char) = (lead = char_bits(c) >> 16; lead >> 9 == 0x60 || lead >> 5 == 0x704 || lead >> 4 == 0xf08)
ismalformed(::AbstractChar) = false
isoverlong(::AbstractChar) = false

Char(c::Char) = c
Char(c::AbstractChar) = Char(codepoint(c))
Char(code::Number) = Char(UInt32(code))
AbstractChar(code::Union{Number,AbstractChar}) = code isa AbstractChar ? code : Char(code)

# Another kind of character needs only `codepoint`, and a constructor from a UInt32.
function (::Type{T})(code::Union{Number,AbstractChar}) where {T<:AbstractChar}
    code isa UInt32 && throw(MethodError(T, (code,)))
    return code isa T ? code : T(UInt32(code))
end

convert(::Type{T}, c::AbstractChar) where {T<:AbstractChar} = c isa T ? c : T(c)::T
widen(c::Union{AbstractChar,Type{<:AbstractChar}}) = c
(::Type{T})(c::AbstractChar) where {T<:Number} = T(codepoint(c))
convert(::Type{T}, code::Number) where {T<:AbstractChar} = (T === AbstractChar ? Char : T)(code)::T
convert(::Type{T}, c::AbstractChar) where {T<:Number} = T(c)::T
rem(c::AbstractChar, ::Type{T}) where {T<:Number} = rem(codepoint(c), T)
typemin(::Type{Char}) = __bitcast(Char, 0x00000000)
typemax(::Type{Char}) = __bitcast(Char, 0xffffffff)

ncodeunits(c::Char) = max(1, 4 - (trailing_zeros(char_bits(c)) >> 3))
isascii(c::AbstractChar) = Char(c) <= '\x7f'
isvalid(c::AbstractChar) = isvalid(Char, decode_character(Char(c)))
isvalid(::Type{Char}, code::Integer) = 0 <= code < 0xd800 || 0xe000 <= code <= 0x10ffff

==(left::Char, right::Char) = left === right
==(left::AbstractChar, right::AbstractChar) = Char(left) === Char(right)
isless(left::AbstractChar, right::AbstractChar) = __less_unsigned(Char(left), Char(right))
<(left::Char, right::Char) = __less_unsigned(left, right)
<=(left::Char, right::Char) = __at_most_unsigned(left, right)
hash(c::AbstractChar, seed::UInt) = hash_word(~UInt64(char_bits(Char(c))), seed)

-(left::AbstractChar, right::AbstractChar) = Int(left) - Int(right)
-(c::T, distance::Integer) where {T<:AbstractChar} = T(Int(c) - distance)
+(c::T, distance::Integer) where {T<:AbstractChar} = T(Int(c) + distance)
+(distance::Integer, c::AbstractChar) = c + distance

# A character is a collection of itself.
length(::AbstractChar) = 1
eltype(::Type{T}) where {T<:AbstractChar} = T
iterate(c::AbstractChar, is_done = false) = is_done ? nothing : (c, true)
getindex(c::AbstractChar, indices::Integer...) = all(isone, indices) ? c : throw(BoundsError(c, indices))
getindex(c::AbstractChar, ::CartesianIndex{0}) = c
size(::AbstractChar) = ()
size(c::AbstractChar, dimension::Integer) = dimension < 1 ? throw(BoundsError(c, dimension)) : 1
axes(::AbstractChar) = ()
ndims(::Union{AbstractChar,Type{<:AbstractChar}}) = 0
IteratorSize(::Type{Char}) = HasShape{0}()
firstindex(::AbstractChar) = 1
lastindex(::AbstractChar) = 1

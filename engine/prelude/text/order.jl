# Comparing and hashing text. They go by bytes, which for UTF-8 is by code point.
#
# Most keys and words are short, and how short is hard to predict. So up to 16 bytes are read as two
# words, with no loop and no call.

const SHORT_TEXT = 16

# The `count` bytes, at most 8, before the offset `stop`. A String's size lies before its text.
@inline function bytes_before(s::String, stop::Int, count::Int)
    half = (32 - 4 * count) % UInt & 0x3f # a shift by all 64 bits would take a branch
    return __string_word(s, stop - 8) >> half >> half
end

@inline function bytes_before(s::SubString{String}, stop::Int, count::Int)
    (s.offset + stop) % UInt <= ncodeunits(s.string) % UInt || throw_string_bounds(s.string, s.offset + stop)
    return bytes_before(s.string, s.offset + stop, count)
end

@inline first_word(s::Utf8) = (count = min(ncodeunits(s), 8); bytes_before(s, count, count))
@inline second_word(s::Utf8) = bytes_before(s, ncodeunits(s), max(ncodeunits(s) - 8, 0))

function same_text(left::Utf8, right::Utf8)
    ncodeunits(left) == ncodeunits(right) || return false
    ncodeunits(left) > SHORT_TEXT && return __compare_text(left, right)::Int == 0
    return (first_word(left) == first_word(right)) & (second_word(left) == second_word(right))
end

function compare_text(left::Utf8, right::Utf8)
    a, b = bswap(first_word(left)), bswap(first_word(right))
    return a == b ? __compare_text(left, right)::Int : ifelse(a < b, -1, 1)
end

@inline folded_product(x::UInt64, y::UInt64) = (product = widemul(x, y); (product ⊻ (product >> 64)) % UInt64)

function hash_text(s::Utf8, seed::UInt)
    ncodeunits(s) > SHORT_TEXT && return __hash_text(s, seed)::UInt
    return hash_word(first_word(s) ⊻ folded_product(second_word(s) ⊻ 0x9fb21c651e98df25, 0xc2b2ae3d27d4eb4f + 2 * ncodeunits(s) % UInt), seed)
end

cmp(left::AbstractString, right::AbstractString) = compare_text(utf8(left), utf8(right))
cmp(left::Symbol, right::Symbol) = __compare_text(left, right)::Int
==(left::String, right::String) = ncodeunits(left) == ncodeunits(right) && left === right
==(left::AbstractString, right::AbstractString) =
    left isa Utf8 && right isa Utf8 ? same_text(left, right) : cmp(left, right) == 0
isless(left::AbstractString, right::AbstractString) = cmp(left, right) < 0
isless(left::Symbol, right::Symbol) = cmp(left, right) < 0
hash(s::AbstractString, seed::UInt) = hash_text(utf8(s), seed)

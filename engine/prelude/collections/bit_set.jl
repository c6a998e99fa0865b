# BitSet: a set of Ints that lie close together, as one bit for each. It iterates in order.

export BitSet

mutable struct BitSet <: AbstractSet{Int}
    words::Vector{UInt64}
    skipped::Int # the bits of words[1] stand for the integers from 64 * skipped on

    BitSet() = new(UInt64[], 0)
end

BitSet(elements) = union!(BitSet(), elements)

word_position(set::BitSet, n::Int) = (n >> 6) - set.skipped + 1
bit_within_word(n::Int) = UInt64(1) << (n & 63)

length(set::BitSet) = sum(count_ones, set.words; init = 0)
empty(::BitSet, ::Type{T} = Int) where {T} = T === Int ? BitSet() : Set{T}()
empty!(set::BitSet) = (empty!(set.words); set)
isempty(set::BitSet) = all(iszero, set.words)
minimum(set::BitSet) = first(set)
maximum(set::BitSet) = last(set)
extrema(set::BitSet) = (first(set), last(set))
issorted(::BitSet) = true
pop!(set::BitSet) = pop!(set, last(set))
popfirst!(set::BitSet) = pop!(set, first(set))
union(set::BitSet, others...) = union!(copy(set), others...)
show(io::IO, set::BitSet) = print(io, "BitSet([", join(set, ", "), "])")

function in(x, set::BitSet)
    x isa Real && isinteger(x) && typemin(Int) <= x <= typemax(Int) || return false
    return get(set.words, word_position(set, Int(x)), UInt64(0)) & bit_within_word(Int(x)) != 0
end

function last(set::BitSet)
    position = findlast(!iszero, set.words)
    position === nothing && throw(ArgumentError("collection must be non-empty"))
    return 64 * (set.skipped + position - 1) + 63 - leading_zeros(set.words[position])
end

# The position of the word for `n`, which is added if it is missing.
function reach_word!(set::BitSet, n::Int)
    isempty(set.words) && (set.skipped = n >> 6)
    position = word_position(set, n)
    if position < 1
        added = max(1 - position, length(set.words)) # doubling keeps a descending run linear
        prepend!(set.words, zeros(UInt64, added))
        set.skipped -= added
    elseif position > length(set.words)
        append!(set.words, zeros(UInt64, position - length(set.words)))
    end
    return word_position(set, n)
end

function push!(set::BitSet, element)
    n = convert(Int, element)
    set.words[reach_word!(set, n)] |= bit_within_word(n)
    return set
end

# Two BitSets combine a word at a time.

matching_word(other::BitSet, set::BitSet, position::Int) =
    get(other.words, position + set.skipped - other.skipped, UInt64(0))

function combine_words!(combine, set::BitSet, other::BitSet)
    if combine(false, true) && !isempty(other)
        reach_word!(set, first(other))
        reach_word!(set, last(other))
    end
    for position in 1:length(set.words)
        set.words[position] = combine(set.words[position], matching_word(other, set, position))
    end
    return set
end

symdiff!(set::BitSet, elements) = symdiff!(set, BitSet(elements))
union!(set::BitSet, other::BitSet) = combine_words!(|, set, other)
intersect!(set::BitSet, other::BitSet) = combine_words!(&, set, other)
symdiff!(set::BitSet, other::BitSet) = combine_words!(xor, set, other)
setdiff!(set::BitSet, other::BitSet) = combine_words!((a, b) -> a & ~b, set, other)
issubset(set::BitSet, other::BitSet) =
    all(i -> iszero(set.words[i] & ~matching_word(other, set, i)), 1:length(set.words))

function delete!(set::BitSet, x)
    x in set && (set.words[word_position(set, Int(x))] &= ~bit_within_word(Int(x)))
    return set
end

# The state is a word's position, and those of its bits that are still to come.
function iterate(set::BitSet, (position, bits) = (0, UInt64(0)))
    while bits == 0
        (position += 1) > length(set.words) && return nothing
        bits = set.words[position]
    end
    return (64 * (set.skipped + position - 1) + trailing_zeros(bits), (position, bits & (bits - 1)))
end

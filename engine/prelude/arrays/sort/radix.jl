# Sorting plain numbers in their usual order, or its reverse, by the digits of unsigned keys.
#
# Only so many leading bits are sorted by radix as leave few items tied. The runs of ties are then
# sorted in their turn, so a million random floats take three passes rather than six.

const RADIX_SORT_THRESHOLD = 300

const Keyed = Union{Bool,Int8,Int16,Int32,Int64,UInt8,UInt16,UInt32,UInt64,Float16,Float32,Float64}

# `mask` is all ones for the reverse order.
struct KeyOrder <: Ordering
    mask::UInt64
end

# The same order, by keys if it has them.
key_order(::Type, order::Ordering) = order
key_order(::Type{T}, order::DirectOrdering) where {T} =
    isconcretetype(T) && T <: Keyed ? KeyOrder(order === Forward ? UInt64(0) : typemax(UInt64)) : order
function key_order(::Type{T}, order::Directed) where {T}
    keyed = key_order(T, order.order)
    return keyed isa KeyOrder ? KeyOrder(order.is_reversed ? ~keyed.mask : keyed.mask) : order
end

# An item that carries its key and its position.
const KeyedPosition = Tuple{UInt64,Int}

@inline sort_key(order::KeyOrder, x::KeyedPosition) = x[1]
@inline function sort_key(order::KeyOrder, x::Keyed)
    x isa Unsigned && return xor(UInt64(x), order.mask)
    rank = x isa Integer ? Int(x) :
           ifelse(isnan(x), typemax(Int), ordered_bits(reinterpret(Int, Float64(x))))
    return xor(xor(rank, typemin(Int)) % UInt64, order.mask)
end

@inline lt(order::KeyOrder, a, b) = sort_key(order, a) < sort_key(order, b)

function sort_by_key!(cells::AbstractVector{T}, order::KeyOrder) where {T}
    items = cells isa PinnedArray ? cells : pinned(collect(cells))
    radix_sort!(items, 1, length(items), pinned(Array{T,1}(undef, size(items))), order)
    items === cells || copy_elements!(cells, items)
    return nothing
end

function rank_by_key!(positions::AbstractVector, v::AbstractVector, order::KeyOrder)
    ranked = Array{KeyedPosition,1}(undef, length(v))
    map!(i -> (sort_key(order, v[i]), Int(i)), ranked, linear_axis(v))
    sort_by_key!(pinned(ranked), order)
    return map!(last, positions, ranked)
end

# `spare` is as long as `v`.
function radix_sort!(v::PinnedArray, low::Int, high::Int, spare::PinnedArray, order::KeyOrder)
    count = high - low + 1
    count < RADIX_SORT_THRESHOLD && return merge_sort!(v, low, high, spare, order)
    least, most, descents = typemax(UInt64), UInt64(0), 0
    for i in low:high
        key = sort_key(order, v[i])
        descents += key < most
        least, most = min(least, key), max(most, key)
    end
    descents == 0 && return nothing

    width, widest_digit = 64 - leading_zeros(most - least), count < 4096 ? 8 : 11
    passes = cld(min(width, 72 - leading_zeros(count)), widest_digit)
    digit = min(widest_digit, cld(width, passes))
    dropped = max(0, width - passes * digit)
    places = pinned(Array{Int,1}(undef, (1 << digit,)))
    source, target = v, spare
    for pass in 0:passes-1
        distribute!(target, source, low, high, places, least, (dropped + pass * digit) % UInt, order)
        source, target = target, source
    end
    isodd(passes) && __memory_move(__memory_offset(v.data, low - 1),
                                   __memory_offset(spare.data, low - 1), count)
    dropped > 0 && sort_ties!(v, low, high, spare, least, dropped % UInt, order)
    return nothing
end

@inline leading_bits(order::KeyOrder, item, least::UInt64, shift::UInt) =
    (sort_key(order, item) - least) >> (shift & 63)

# One stable pass on the digit at `shift`, which has as many values as `places` has elements.
function distribute!(target::PinnedArray, source::PinnedArray, low::Int, high::Int,
                     places::PinnedArray, least::UInt64, shift::UInt, order::KeyOrder)
    mask = length(places) - 1
    for digit in 1:length(places)
        places[digit] = 0
    end
    for i in low:high
        places[(leading_bits(order, source[i], least, shift)%Int)&mask+1] += 1
    end
    next = low
    for digit in 1:length(places)
        next, places[digit] = next + places[digit], next
    end
    for i in low:high
        item = source[i]
        digit = (leading_bits(order, item, least, shift) % Int) & mask + 1
        place = places[digit]
        target[place] = item
        places[digit] = place + 1
    end
    return nothing
end

function sort_ties!(v::PinnedArray, low::Int, high::Int, spare::PinnedArray, least::UInt64,
                    shift::UInt, order::KeyOrder)
    start, shared = low, leading_bits(order, v[low], least, shift)
    for i in low+1:high
        bits = leading_bits(order, v[i], least, shift)
        bits == shared && continue
        i - start > 1 && radix_sort!(v, start, i - 1, spare, order)
        start, shared = i, bits
    end
    return radix_sort!(v, start, high, spare, order)
end

# Stable sorting and selecting by comparisons, on pinned vectors.
#
# Every loop is bounded by positions, never by a comparison, so an inconsistent `lt` gives some
# order of the elements and touches nothing else.

const INSERTION_SORT_LIMIT = 20

function insertion_sort!(v::AbstractVector, low::Int, high::Int, order::Ordering)
    @inbounds for next in low+1:high
        item, place = v[next], next
        while place > low && lt(order, item, v[place-1])
            v[place] = v[place-1]
            place -= 1
        end
        v[place] = item
    end
    return nothing
end

function merge_sort!(v::AbstractVector, low::Int, high::Int, spare::AbstractVector, order::Ordering)
    high - low < INSERTION_SORT_LIMIT && return insertion_sort!(v, low, high, order)
    middle = low + (high - low) >> 1
    merge_sort!(v, low, middle, spare, order)
    merge_sort!(v, middle + 1, high, spare, order)
    lt(order, v[middle+1], v[middle]) || return nothing

    count = middle - low + 1
    @inbounds for i in 1:count
        spare[i] = v[low+i-1]
    end
    left, right, place = 1, middle + 1, low
    # Choosing without a branch matters, since on unsorted data none could be predicted.
    @inbounds while left <= count && right <= high
        a, b = spare[left], v[right]
        takes_right = lt(order, b, a)::Bool
        v[place] = ifelse(takes_right, b, a)
        right += takes_right
        left += !takes_right
        place += 1
    end
    @inbounds for i in left:count
        v[place+i-left] = spare[i]
    end
    return nothing
end

# Gives the positions `from:to` what a stable sort would, with nothing later in the order before
# them and nothing earlier after them.
function select_ranks!(v::AbstractVector{T}, from::Int, to::Int, order::Ordering) where {T}
    count = Int(length(v))
    rounds = 2 * (64 - leading_zeros(count))
    return select_ranks!(v, 1, count, from, to, pinned(Array{T,1}(undef, (count,))), rounds, order)
end

# Once `rounds` are spent on bad pivots, the rest is sorted, so the time is never quadratic.
function select_ranks!(v::AbstractVector, low::Int, high::Int, from::Int, to::Int,
                       spare::AbstractVector, rounds::Int, order::Ordering)
    while low <= to && from <= high
        if high - low < INSERTION_SORT_LIMIT || rounds == 0 || (from <= low && high <= to)
            return merge_sort!(v, low, high, spare, order)
        end
        rounds -= 1
        split = partition_stably!(v, low, high, choose_pivot(v, low, high, from, to, order), spare, order)
        from < split < to && select_ranks!(v, low, split - 1, from, to, spare, rounds, order)
        split < to ? (low = split + 1) : (high = split - 1)
    end
    return nothing
end

# The position of one of some scattered elements. Among many, it is one that probably lies just
# beyond the wanted ranks, so that the larger part of the rest is done with.
function choose_pivot(v::AbstractVector, low::Int, high::Int, from::Int, to::Int, order::Ordering)
    count = high - low + 1
    if count < 2000
        third = count ÷ 3
        i = low + Int(hash(low, high % UInt) % (third % UInt))
        j, k = i + third, i + 2 * third
        lt(order, v[j], v[i]) && ((i, j) = (j, i))
        return !lt(order, v[k], v[j]) ? j : lt(order, v[k], v[i]) ? i : k
    end
    size, margin = 31, 2
    gap = count ÷ size
    sample = [low + k * gap + Int(hash(k, high % UInt) % (gap % UInt)) for k in 0:size-1]
    insertion_sort!(sample, 1, size, By(i -> v[i], order))
    below, above = (from - low) ÷ gap - margin, max(to - low, 0) ÷ gap + 1 + margin
    middle = (size + 1) ÷ 2
    return sample[above < middle ? above : below > middle ? min(below, size) : middle]
end

# Moves the pivot to its place, which is returned. Its equals stay on their side of it.
function partition_stably!(v::AbstractVector, low::Int, high::Int, at::Int, spare::AbstractVector,
                           order::Ordering)
    pivot, place, later = v[at], low, 0
    @inbounds for i in low:high
        i == at && continue
        item = v[i]
        is_later = (i < at ? lt(order, pivot, item) : !lt(order, item, pivot))::Bool
        v[place] = spare[later+1] = item
        place += !is_later
        later += is_later
    end
    v[place] = pivot
    @inbounds for i in 1:later
        v[place+i] = spare[i]
    end
    return place
end

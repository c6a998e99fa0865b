# The orders that come down to comparing plain numbers, which radix.c sorts without comparisons.

const PlainNumber = Union{Bool,Int8,Int16,Int32,Int64,UInt8,UInt16,UInt32,UInt64,Float16,Float32,Float64}

# What an order compares of each item, if it compares that by `isless`; otherwise nothing.
sort_key(::Ordering) = nothing
sort_key(::ForwardOrdering) = identity
sort_key(order::ReverseOrdering) = sort_key(order.fwd)
sort_key(order::Directed) = sort_key(order.order)
sort_key(order::By) = sort_key(order.order) === identity ? order.by : nothing

runs_backwards(::ForwardOrdering) = false
runs_backwards(order::ReverseOrdering) = !runs_backwards(order.fwd)
runs_backwards(order::Directed) = order.is_reversed != runs_backwards(order.order)
runs_backwards(order::By) = runs_backwards(order.order)

function has_plain_keys(::Type{T}, order::Ordering) where {T}
    key = sort_key(order)
    key === nothing && return false
    K = key === identity ? T : promote_op(key, T)
    return isconcretetype(K) && K <: PlainNumber
end

number_kind(::Type{T}) where {T} = T <: AbstractFloat ? 2 : T <: Signed ? 1 : 0

scratch_words(count::Int) = unfilled_array(Int, (count,)).data

# `cells` is pinned.
function sort_by_keys!(cells::AbstractVector{T}, order::Ordering) where {T}
    if !(sort_key(order) === identity && cells isa PinnedArray)
        copy_elements!(cells, cells[ranks_by_keys(cells, order)])
        return nothing
    end
    count = length(cells)
    __sort_numbers(cells.data, count, number_kind(T), runs_backwards(order), scratch_words(2 * count))
    return nothing
end

# The positions of the cells in their sorted order.
function ranks_by_keys(cells::AbstractVector{T}, order::Ordering) where {T}
    key, count = sort_key(order), Int(length(cells))
    # Not by `collect`, which the cells' axes could lead to some other kind of array.
    numbers = key === identity && cells isa PinnedArray ? cells :
              pinned(map!(key, Array{promote_op(key, T),1}(undef, (count,)), cells))
    ranks = scratch_words(4 * count)
    __rank_numbers(numbers.data, count, number_kind(eltype(numbers)), runs_backwards(order), ranks)
    return __new(Array{Int,1}, ranks, count, count, (count,))
end

# Texts are ranked by their first eight bytes, and only those that share them are compared.
has_text_keys(::Type{T}, order::Ordering) where {T} = T <: Utf8 && isconcretetype(T) && sort_key(order) === identity

function sort_texts!(cells::AbstractVector{T}, order::Ordering) where {T}
    count = Int(length(cells))
    heads = map!(s -> bswap(first_word(s)), Array{UInt64,1}(undef, (count,)), cells)
    ranks = ranks_by_keys(pinned(heads), Directed(Forward, runs_backwards(order)))
    spare = cells[ranks]
    copy_elements!(cells, spare)
    start = 1
    for stop in 1:count
        stop < count && heads[ranks[stop]] == heads[ranks[stop+1]] && continue
        start < stop && merge_sort!(cells, start, stop, pinned(spare), order)
        start = stop + 1
    end
    return nothing
end

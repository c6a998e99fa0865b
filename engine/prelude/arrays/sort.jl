# Sorting, always stably, whichever `alg` is asked for: by merging, or by radix for a long vector
# of Int or Float64 in its usual order.
#
# Every loop is bounded by positions, never by a comparison, so an inconsistent `lt` gives some
# order of the elements and touches nothing else.

export sort, sort!, sortperm, sortperm!, issorted, partialsort, partialsort!, partialsortperm
export sortslices, InsertionSort, MergeSort, QuickSort
public Order: FORWARD_ORDER as Forward, REVERSE_ORDER as Reverse, SortOrder as Ordering

struct SortAlgorithm{name} end

const InsertionSort = SortAlgorithm{:insertion}()
const MergeSort = SortAlgorithm{:merge}()
const QuickSort = SortAlgorithm{:quick}()

# Called on two items, says whether the first must come before the second.
struct SortOrder{L,B}
    less::L
    by::B
    is_reversed::Bool
end

@inline function (order::SortOrder)(a, b)
    left, right = order.by(a), order.by(b)
    return (order.is_reversed ? order.less(right, left) : order.less(left, right))::Bool
end

const FORWARD_ORDER = SortOrder(isless, identity, false)
const REVERSE_ORDER = SortOrder(isless, identity, true)

function ordering(; lt=isless, by=identity, rev::Union{Bool,Nothing}=false,
                  order::SortOrder=FORWARD_ORDER, alg::SortAlgorithm=MergeSort)
    return SortOrder(lt, as_function(by), (rev === true) != order.is_reversed)
end

const INSERTION_SORT_LIMIT = 20
const RADIX_SORT_THRESHOLD = 500

function sort_vector!(v::AbstractVector{T}, before) where {T}
    count = length(v)
    if count <= INSERTION_SORT_LIMIT
        insertion_sort!(pinned(v), 1, count, before)
    elseif count >= RADIX_SORT_THRESHOLD && (T === Int || T === Float64) && before === FORWARD_ORDER
        radix_sort!(v)
    else
        merge_sort!(pinned(v), 1, count, pinned(Array{T,1}(undef, ((count + 1) >> 1,))), before)
    end
    return v
end

function insertion_sort!(v::AbstractVector, low::Int, high::Int, before)
    @inbounds for next in low+1:high
        item, place = v[next], next
        while place > low && before(item, v[place-1])
            v[place] = v[place-1]
            place -= 1
        end
        v[place] = item
    end
    return nothing
end

function merge_sort!(v::AbstractVector, low::Int, high::Int, spare::AbstractVector, before)
    high - low < INSERTION_SORT_LIMIT && return insertion_sort!(v, low, high, before)
    middle = low + (high - low) >> 1
    merge_sort!(v, low, middle, spare, before)
    merge_sort!(v, middle + 1, high, spare, before)
    before(v[middle+1], v[middle]) || return nothing

    count = middle - low + 1
    @inbounds for i in 1:count
        spare[i] = v[low+i-1]
    end
    left, right, place = 1, middle + 1, low
    # Choosing without a branch matters, since on unsorted data none could be predicted.
    @inbounds while left <= count && right <= high
        a, b = spare[left], v[right]
        takes_right = before(b, a)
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

# An Int that orders as `isless` orders the item.
radix_key(x::Int) = x
radix_key(x::Float64) = ifelse(isnan(x), typemax(Int), ordered_bits(reinterpret(Int, x)))

# One pass for each byte in which the keys can differ, the lowest first.
function radix_sort!(v::AbstractVector)
    items = collect(v)
    spare, places = similar(items), zeros(Int, 256)
    least, most = extrema(radix_key, items)
    for shift in 0:8:63-leading_zeros(most - least)
        fill!(places, 0)
        for item in items
            places[radix_digit(item, least, shift)] += 1
        end
        cumsum!(places, places)
        for i in length(items):-1:1
            digit = radix_digit(items[i], least, shift)
            spare[places[digit]] = items[i]
            places[digit] -= 1
        end
        items, spare = spare, items
    end
    return copyto!(v, items)
end

@inline radix_digit(item, least::Int, shift::Int) = ((radix_key(item) - least) >>> shift) & 255 + 1

sort!(v::AbstractVector; options...) = sort_vector!(v, ordering(; options...))

function sort!(A::AbstractArray; dims::Integer, options...)
    1 <= dims <= ndims(A) || throw(ArgumentError("dimension out of range"))
    foreach(lane -> copyto!(lane, sort!(vec(collect(lane)); options...)), lanes(A, dims))
    return A
end

sort(A::AbstractArray; options...) = sort!(copymutable(A); options...)
sort(r::AbstractRange) = issorted(r) ? r : reverse(r)

sortperm(v::AbstractVector; options...) = sortperm!(Array{Int,1}(undef, length(v)), v; options...)

function sortperm!(order::AbstractVector{<:Integer}, v::AbstractVector; options...)
    length(order) == length(v) ||
        throw(ArgumentError("index array must have the same size/axes as the source array"))
    before = ordering(; options...)
    return sort_vector!(copyto!(order, eachindex(v)), (i, j) -> before(v[i], v[j]))
end

partialsort!(v::AbstractVector, ranks; options...) = maybeview(sort!(v; options...), ranks)
partialsort(v::AbstractVector, ranks; options...) = partialsort!(copymutable(v), ranks; options...)
partialsortperm(v::AbstractVector, ranks; options...) = maybeview(sortperm(v; options...), ranks)

function sortslices(A::AbstractArray; dims::Integer, options...)
    order = sortperm(map(vec ∘ collect, eachslice(A; dims)); options...)
    return copy(selectdim(A, dims, order))
end

issorted(r::AbstractRange) = length(r) <= 1 || step(r) >= zero(step(r))

function issorted(items; options...)
    before = ordering(; options...)
    next = iterate(items)
    while next !== nothing
        previous = next[1]
        next = iterate(items, next[2])
        next !== nothing && before(next[1], previous) && return false
    end
    return true
end

# The sorting functions. They sort stably, whichever of Julia's algorithms is asked for; a user's
# Algorithm is run by its own method of `sort!(v, low, high, algorithm, order)`.

export sort, sort!, sortperm, sortperm!, issorted, partialsort, partialsort!, partialsortperm
export partialsortperm!, sortslices, InsertionSort, MergeSort, QuickSort, PartialQuickSort
public Sort: Algorithm, InsertionSortAlg, MergeSortAlg, QuickSortAlg, InsertionSort, MergeSort, QuickSort
public Sort: PartialQuickSort, DEFAULT_STABLE, DEFAULT_UNSTABLE, defalg, sort, sort!, sortperm, sortperm!
public Sort: issorted, partialsort, partialsort!, partialsortperm, partialsortperm!

abstract type Algorithm end

struct InsertionSortAlg <: Algorithm end
struct MergeSortAlg <: Algorithm end
struct QuickSortAlg <: Algorithm end

# Puts in place only the rank `k`, or the ranks in that range.
struct PartialQuickSort{K<:Union{Integer,OrdinalRange}} <: Algorithm
    k::K
end

const InsertionSort = InsertionSortAlg()
const MergeSort = MergeSortAlg()
const QuickSort = QuickSortAlg()
const DEFAULT_STABLE = MergeSortAlg()
const DEFAULT_UNSTABLE = MergeSortAlg()

const OwnAlgorithm = Union{InsertionSortAlg,MergeSortAlg,QuickSortAlg}

defalg(items) = DEFAULT_STABLE

function sort!(v::AbstractVector; alg::Algorithm=defalg(v), scratch=nothing, options...)
    alg isa OwnAlgorithm || return sort!(v, alg, undirected(ordering(; options...)))
    sort_cells!(pinned(v), ordering(; options...))
    return v
end

undirected(order::Ordering) = order
undirected(order::Directed) = order.is_reversed ? ReverseOrdering(order.order) : order.order

sort!(v::AbstractVector, alg::Algorithm, order::Ordering) =
    (sort!(v, firstindex(v), lastindex(v), alg, order); v)

function sort!(v::AbstractVector, low::Integer, high::Integer, alg::Algorithm, order::Ordering)
    alg isa OwnAlgorithm || throw(ArgumentError("$(typeof(alg)) has no method of sort!(v, lo, hi, alg, order)"))
    sort_cells!(pinned(view(v, low:high)), order)
    return v
end

function sort!(v::AbstractVector, low::Integer, high::Integer, alg::PartialQuickSort, order::Ordering)
    from, to = alg.k isa Integer ? (low, alg.k) : minmax(first(alg.k), last(alg.k))
    select_ranks!(pinned(view(v, low:high)), Int(from - low + 1), Int(to - low + 1), order)
    return v
end

# `cells` is pinned.
function sort_cells!(cells::AbstractVector{T}, order::Ordering) where {T}
    count = Int(length(cells))
    if count <= INSERTION_SORT_LIMIT
        insertion_sort!(cells, 1, count, order)
    elseif has_plain_keys(T, order)
        sort_by_keys!(cells, order)
    elseif has_text_keys(T, order) && cells isa PinnedArray && count >= 256
        sort_texts!(cells, order)
    else
        merge_sort!(cells, 1, count, pinned(Array{T,1}(undef, ((count + 1) >> 1,))), order)
    end
    return nothing
end

function sort!(A::AbstractArray; dims::Integer, options...)
    1 <= dims <= ndims(A) || throw(ArgumentError("dimension out of range"))
    foreach(lane -> copyto!(lane, sort!(vec(collect(lane)); options...)), lanes(A, dims))
    return A
end

sort(A::AbstractArray; options...) = sort!(copymutable(A); options...)
sort(r::AbstractRange) = issorted(r) ? r : reverse(r)

sortperm(A::AbstractArray; options...) = sortperm!(similar_to(nothing, Int, axes(A)), A; options...)
sortperm(r::AbstractRange) =
    r isa AbstractUnitRange ? (1:length(r)) : issorted(r) ? (1:1:length(r)) : (length(r):-1:1)

function sortperm!(positions::AbstractArray{<:Integer}, A::AbstractArray; dims=nothing,
                   alg::Algorithm=defalg(A), initialized::Bool=false, scratch=nothing, options...)
    same_axes(axes(positions), axes(A)) || throw(ArgumentError(
        "index array must have the same size/axes as the source array, $(axes(positions)) != $(axes(A))"))
    order = ordering(; options...)
    if A isa AbstractVector && dims === nothing && alg isa OwnAlgorithm &&
       length(A) > INSERTION_SORT_LIMIT && has_plain_keys(eltype(A), order)
        copyto!(positions, ranks_by_keys(pinned(A), order))
        return is_one_based(A) ? positions : (positions .+= firstindex(A) - 1)
    end
    copyto!(positions, LinearIndices(A))
    (dims === nothing) == (A isa AbstractVector) || throw(ArgumentError(
        "`dims` must be given for an array of several dimensions, and only then"))
    dims === nothing || return sort!(positions; dims, alg, order=Perm(order, vec(A)))
    alg isa OwnAlgorithm || return sort!(positions, alg, Perm(undirected(order), A))
    sort_cells!(pinned(positions), By(i -> A[i], order))
    return positions
end

function partialsort!(v::AbstractVector, ranks::Union{Integer,OrdinalRange}, order::Ordering)
    checkbounds(v, ranks)
    from, to = minmax(first(ranks), last(ranks)) .- (firstindex(v) - 1)
    isempty(ranks) || select_ranks!(pinned(v), Int(from), Int(to), order)
    return maybeview(v, ranks)
end

partialsort!(v::AbstractVector, ranks::Union{Integer,OrdinalRange}; options...) =
    partialsort!(v, ranks, ordering(; options...))
partialsort(v::AbstractVector, ranks::Union{Integer,OrdinalRange}; options...) =
    partialsort!(copymutable(v), ranks; options...)
partialsortperm(v::AbstractVector, ranks::Union{Integer,OrdinalRange}; options...) =
    partialsortperm!(similar_to(nothing, Int, axes(v)), v, ranks; options...)

function partialsortperm!(positions::AbstractVector{<:Integer}, v::AbstractVector,
                          ranks::Union{Integer,OrdinalRange}; initialized::Bool=false, options...)
    same_axes(axes(positions), axes(v)) ||
        throw(ArgumentError("The index vector is used as scratch space and must have the same length/indices as the source vector"))
    order = By(i -> v[i], ordering(; options...))
    return partialsort!(copyto!(positions, linear_axis(v)), ranks, order)
end

function sortslices(A::AbstractArray{T,N}; dims::Union{Integer,Tuple{Vararg{Integer}}},
                    options...) where {T,N}
    result = similar(A)
    foreach(copyto!, eachslice(result; dims), sort!(vec(collect(eachslice(A; dims))); options...))
    return result
end

issorted(r::AbstractRange) = length(r) <= 1 || step(r) >= zero(step(r))
issorted(items; options...) = issorted(items, ordering(; options...))

function issorted(items, order::Ordering)
    next = iterate(items)
    while next !== nothing
        previous = next[1]
        next = iterate(items, next[2])
        next !== nothing && lt(order, next[1], previous) && return false
    end
    return true
end

# The same elements in another order or another number of times.

export reverse, reverse!, circshift, circshift!, permutedims, repeat, rotl90, rotr90, rot180
export isperm, invperm, permute!, invpermute!, replace, replace!

# The array of shape `extents` whose element at each index is A's at `source(index)`.
function gathered(source, A::AbstractArray, extents::Dims)
    require_one_based_indexing(A)
    result = similar(A, extents)
    each_position(gather_element!, extents, result, A, source)
    return result
end

@inline gather_element!(index::Dims, result, A, source) = result[index...] = A[source(index)...]

function reverse!(v::AbstractVector, low::Integer, high::Integer=lastindex(v))
    while low < high
        v[low], v[high] = v[high], v[low]
        low += 1
        high -= 1
    end
    return v
end

reverse(v::AbstractVector, low::Integer, high::Integer=lastindex(v)) =
    reverse!(copymutable(v), low, high)

reverse!(A::AbstractArray; dims=:) =
    A isa AbstractVector && dims isa Colon ? reverse!(A, firstindex(A)) : copyto!(A, reverse(A; dims))

function reverse(A::AbstractArray{T,N}; dims=:) where {T,N}
    flipped = dims isa Colon ? (1:N) : dims
    for d in flipped
        1 <= d <= N || throw(ArgumentError("invalid dimension $d in reverse"))
    end
    mirrors = ntuple(d -> d in flipped ? size(A, d) + 1 : 0, Val(N))
    return gathered(index -> map((mirror, i) -> abs(mirror - i), mirrors, index), A, size(A))
end

function circshift(A::AbstractArray{T,N}, shifts) where {T,N}
    offsets = ntuple(d -> d <= length(shifts) ? Int(shifts[d]) : 0, Val(N))
    return gathered(index -> map(mod1, map(-, index, offsets), size(A)), A, size(A))
end

circshift!(v::AbstractVector, shift::Integer) = copyto!(v, circshift(v, shift))
circshift!(destination::AbstractArray, A::AbstractArray, shifts) =
    copy!(destination, circshift(A, shifts))

permutedims(v::AbstractVector) = reshape(v, (1, length(v)))
permutedims(A::AbstractMatrix) = gathered(reverse, A, reverse(size(A)))

function permutedims(A::AbstractArray{T,N}, order) where {T,N}
    length(order) == N && isperm(order) ||
        throw(ArgumentError("no valid permutation of dimensions"))
    inverse = invperm(collect(order))
    return gathered(index -> ntuple(d -> index[inverse[d]], Val(N)), A,
                    ntuple(d -> size(A, order[d]), Val(N)))
end

rotl90(A::AbstractMatrix) = reverse(permutedims(A); dims=1)
rotr90(A::AbstractMatrix) = reverse(permutedims(A); dims=2)
rot180(A::AbstractMatrix) = reverse(A)

repeat(A::AbstractArray, counts::Integer...) = repeat(A; outer=counts)

function repeat(A::AbstractArray; inner=(), outer=())
    rank = Val(max(ndims(A), length(inner), length(outer)))
    extents = ntuple(d -> size(A, d), rank)
    each, whole = repetitions(inner, rank), repetitions(outer, rank)
    return gathered(index -> map(mod1, map(cld, index, each), extents), A,
                    map(*, map(*, extents, each), whole))
end

function repetitions(counts, rank::Val)
    any(<(0), counts) && throw(ArgumentError("no repetition count may be negative; got $counts"))
    return ntuple(d -> d <= length(counts) ? Int(counts[d]) : 1, rank)
end

function isperm(order)
    seen = fill(false, length(order))
    for i in order
        1 <= i <= length(seen) && !seen[i] || return false
        seen[i] = true
    end
    return true
end

invperm(order::Tuple) = Tuple(invperm(collect(order)))
function invperm(order::AbstractVector)
    isperm(order) || throw(ArgumentError("argument is not a permutation"))
    inverse = similar(order)
    inverse[order] = 1:length(order)
    return inverse
end

permute!(v::AbstractVector, order::AbstractVector) = copyto!(v, v[order])
invpermute!(v::AbstractVector, order::AbstractVector) = setindex!(v, copy(v), order)

function replace!(substitute::Union{Function,Type}, A::AbstractArray; count::Integer=typemax(Int))
    count >= 0 || throw(DomainError(count, "`count` must not be negative"))
    for i in eachindex(A)
        count == 0 && break
        item = A[i]
        changed = substitute(item)
        changed === item && continue
        A[i] = changed
        count -= 1
    end
    return A
end

replace!(A::AbstractArray, changes::Pair...; count::Integer=typemax(Int)) =
    replace!(item -> substituted(item, changes), A; count)

function substituted(item, changes::Tuple)
    for change in changes
        isequal(item, change.first) && return change.second
    end
    return item
end

replace(substitute::Union{Function,Type}, A::AbstractArray; count::Integer=typemax(Int)) =
    replace!(substitute, copymutable(A); count)

function replace(A::AbstractArray, changes::Pair...; count::Integer=typemax(Int))
    added = promote_over(change -> typeof(change.second), changes)
    result = replace!(AbstractArray{promote_type(eltype(A), added)}(A), changes...; count)
    # Replacing every `nothing` or `missing` takes it out of the element type.
    gone = typeintersect(Union{map(change -> typeof(change.first), changes)...}, Absence)
    (gone === Union{} || count < typemax(Int)) && return result
    return with_eltype(promote_type(typesplit(eltype(A), gone), added), result)
end

# The same elements in another order or another number of times.

export reverse, reverse!, circshift, circshift!, circcopy!, repeat, rotl90, rotr90, rot180
export isperm, invperm, permute!, invpermute!

# Gives each element of `result` that of `A` at `source(index)`. Both indices count from 1.
function gather!(source, result::AbstractArray, A::AbstractArray)
    target, cells = pinned(result), pinned(A)
    ndims(target) == 0 && return (target[] = cells[source(())...]; result)
    isempty(target) && return result
    for later in column_starts(target)
        column, index = column_at(target, later.I), later.I
        for i in 1:length(column)
            column[i] = cells[source((i, index...))...]
        end
    end
    return result
end

function reverse!(v::AbstractVector, low::Integer, high::Integer=lastindex(v))
    low < high && checkbounds(v, low:high)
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
    check_reversed_dimensions(flipped, N)
    mirrors = ntuple(d -> d in flipped ? Int(size(A, d)) + 1 : 0, Val(N))
    return gather!(index -> map((mirror, i) -> abs(mirror - i), mirrors, index), similar(A), A)
end

function check_reversed_dimensions(dims, rank::Int)
    for d in dims
        1 <= d <= rank || throw(ArgumentError("invalid dimension $d in reverse"))
    end
    dims isa Tuple && !allunique(dims) && throw(ArgumentError("invalid dimensions $dims in reverse"))
    return nothing
end

reverseind(v::AbstractVector, i::Integer) = firstindex(v) + lastindex(v) - i

circshift(A::AbstractArray, shifts) = circshift!(similar(A), A, shifts)
circshift!(v::AbstractVector, shift::Integer) = copyto!(v, circshift(v, shift))

function circshift!(destination::AbstractArray, A::AbstractArray{T,N}, shifts) where {T,N}
    mightalias(destination, A) && throw(ArgumentError("dest and src must be separate arrays"))
    same_axes(axes(destination), axes(A)) ||
        throw(ArgumentError("indices of src and dest must match (got $(axes(A)) and $(axes(destination)))"))
    return rotated_into!(destination, A, ntuple(d -> d <= length(shifts) ? Int(shifts[d]) : 0, Val(N)))
end

# Copies between arrays of one size whose axes are taken to repeat without end.
function circcopy!(destination::AbstractArray, A::AbstractArray)
    mightalias(destination, A) && throw(ArgumentError("dest and src must be separate arrays"))
    size(destination) == size(A) ||
        throw(DimensionMismatch("src and dest must have the same sizes (got $(size(A)) and $(size(destination)))"))
    return rotated_into!(destination, A, map((a, b) -> Int(first(a) - first(b)), axes(A), axes(destination)))
end

function rotated_into!(destination::AbstractArray, A::AbstractArray, shifts::Dims)
    isempty(A) && return destination
    extents = extents_of(size(A))
    offsets = map(mod, shifts, extents)
    wrapped(i, offset, extent) = i > offset ? i - offset : i - offset + extent
    return gather!(index -> map(wrapped, index, offsets, extents), destination, A)
end

rotl90(A::AbstractMatrix) = reverse(permutedims(A); dims=1)
rotr90(A::AbstractMatrix) = reverse(permutedims(A); dims=2)
rot180(A::AbstractMatrix) = reverse(A)
rotl90(A::AbstractMatrix, turns::Integer) = (copy, rotl90, rot180, rotr90)[mod(turns, 4)+1](A)
rotr90(A::AbstractMatrix, turns::Integer) = rotl90(A, -turns)
rot180(A::AbstractMatrix, turns::Integer) = rotl90(A, 2 * mod(turns, 2))

repeat(A::AbstractArray, counts::Integer...) = repeat(A; outer=(counts..., ntuple(Returns(1), Val(max(0, ndims(A) - length(counts))))...))

function repeat(A::AbstractArray; inner=nothing, outer=nothing)
    require_one_based_indexing(A)
    inside, outside = something(inner, ()), something(outer, ())
    for (kind, counts) in ("inner" => inner, "outer" => outer)
        counts === nothing || length(counts) >= ndims(A) || throw(ArgumentError(
            "number of $kind repetitions ($(length(counts))) cannot be less than number of dimensions of input array ($(ndims(A)))"))
    end
    rank = Val(max(ndims(A), length(inside), length(outside)))
    extents = ntuple(d -> Int(size(A, d)), rank)
    each, whole = repetitions(inside, rank), repetitions(outside, rank)
    return gather!(index -> map(mod1, map(cld, index, each), extents),
                   similar(A, map(*, map(*, extents, each), whole)), A)
end

function repetitions(counts, rank::Val)
    any(<(0), counts) && throw(ArgumentError("no repetition count may be negative; got $counts"))
    return ntuple(d -> d <= length(counts) ? Int(counts[d]) : 1, rank)
end

isperm(order::NTuple{N,Integer}) where {N} = all(d -> d in order, ntuple(identity, Val(N)))
function isperm(order)
    seen = fill(false, length(order))
    for i in order
        1 <= i <= length(seen) && !seen[i] || return false
        seen[i] = true
    end
    return true
end

function invperm(order::NTuple{N,Any}) where {N}
    isperm(order) || throw(ArgumentError("argument is not a permutation"))
    return ntuple(d -> place_among(d, order), Val(N))
end

function invperm(order::AbstractVector)
    require_one_based_indexing(order)
    isperm(order) || throw(ArgumentError("argument is not a permutation"))
    inverse = similar(order)
    inverse[order] = 1:length(order)
    return inverse
end

permute!(v::AbstractVector, order::AbstractVector) = copyto!(v, v[order])
invpermute!(v::AbstractVector, order::AbstractVector) = setindex!(v, copy(v), order)


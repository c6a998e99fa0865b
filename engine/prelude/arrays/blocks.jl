# Joining arrays in several dimensions at once: `[a b;;; c d]`, and `stack`.

export hvncat, stack

@inline hvncat(along::Int, pieces...) = typed_hvncat(joined_eltype(pieces), along, pieces...)
hvncat(layout::Tuple, row_first::Bool, pieces...) =
    typed_hvncat(joined_eltype(pieces), layout, row_first, pieces...)

@inline function typed_hvncat(::Type{T}, along::Int, pieces...) where {T}
    along >= 0 || throw(ArgumentError("concatenation dimension must be nonnegative"))
    along == 0 && return sole_piece(T, pieces)
    pieces isa Tuple{} && return Array{T,along}(undef, ntuple(Returns(0), along))
    return join_along(T, Val(max(along, highest_rank(pieces))), along, pieces)
end

# `counts` says how many pieces lie along each dimension, where every row has as many.
function typed_hvncat(::Type{T}, counts::Dims{N}, row_first::Bool, pieces...) where {T,N}
    N == 0 && return sole_piece(T, pieces)
    all(>(0), counts) || throw(ArgumentError("`dims` argument must contain positive integers"))
    extent_product(counts) == length(pieces) || throw(ArgumentError(
        "argument count does not match specified shape (expected $(extent_product(counts)), got $(length(pieces)))"))
    rank = Val(max(N, highest_rank(pieces)))
    blocks = vector_of(Any, pieces)
    for d in joining_order(N, row_first)
        blocks = Any[join_along(T, rank, d, group) for group in partition(blocks, counts[d])]
    end
    return blocks[1]::typeof(similar_to(pieces[1], T, ntuple(d -> 0, rank)))
end

# `levels` says, for each dimension in turn, how many pieces each of its groups holds in all.
function typed_hvncat(::Type{T}, levels::Tuple{Tuple,Vararg{Tuple}}, row_first::Bool, pieces...) where {T}
    any(isempty, levels) && throw(ArgumentError("each level of `shape` argument must have at least one value"))
    all(level -> all(>(0), level), levels) || throw(ArgumentError("`shape` argument must consist of positive integers"))
    length(last(levels)) == 1 || throw(ArgumentError("last level of shape must contain only one integer"))
    all(level -> sum(level) == length(pieces), levels) ||
        throw(ArgumentError("all levels of `shape` must add up to the number of arguments, $(length(pieces))"))
    levels isa Tuple{Any} && return join_along(T, Val(max(1 + row_first, highest_rank(pieces))), 1 + row_first, pieces)
    rank = Val(max(length(levels), highest_rank(pieces)))
    blocks, ends = vector_of(Any, pieces), collect(1:length(pieces))
    for (d, level) in zip(joining_order(length(levels), row_first), levels)
        group_ends = cumsum(collect(level))
        stops = indexin(group_ends, ends)
        any(isnothing, stops) && throw(DimensionMismatch("shapes of the levels do not nest"))
        blocks = Any[join_along(T, rank, d, blocks[(i == 1 ? 1 : stops[i-1] + 1):stops[i]])
                     for i in 1:length(stops)]
        ends = group_ends
    end
    return blocks[1]::typeof(similar_to(pieces[1], T, ntuple(d -> 0, rank)))
end

joining_order(rank::Int, row_first::Bool) = row_first && rank > 1 ? [2; 1; 3:rank] : collect(1:rank)

function sole_piece(::Type{T}, pieces::Tuple) where {T}
    pieces isa Tuple{Any} || throw_not_one_piece()
    return pieces[1] isa AbstractArray ? AbstractArray{T}(pieces[1]) : fill(convert(T, pieces[1]))
end

@noinline throw_not_one_piece() =
    throw(ArgumentError("a 0-dimensional array may only contain exactly one element"))

stack(f, items...; dims=:) = stack(Generator(f, items...); dims)

# A slice must know its length.
stacked_slice(slice) = slice isa AbstractArray ? slice : (length(slice); collect(slice))

function stack(items; dims=:)
    slices = collect(Generator(stacked_slice, items))
    isempty(slices) && throw(ArgumentError("`stack` on an empty collection is not allowed"))
    model = first(slices)
    inner = axes(model)
    for slice in slices
        same_axes(axes(slice), inner) || throw(DimensionMismatch(
            "stack expects uniform slices, got axes(x) == $(map(UnitRange, axes(slice))) while first had $(map(UnitRange, inner))"))
    end
    T = isconcretetype(eltype(slices)) ? eltype(model) : mapfoldl(eltype, promote_type, slices)
    outer = dims isa Colon ? axes(slices) : (linear_axis(slices),)
    result = similar(model, T, (inner..., outer...))
    for (k, slice) in enumerate(slices)
        copyto!(result, firstindex(result) + (k - 1) * length(model), slice)
    end
    dims isa Colon && return result
    1 <= dims <= ndims(result) ||
        throw(ArgumentError("cannot stack slices ndims(x) = $(ndims(model)) along dims = $dims"))
    return permutedims(result, insert!(collect(1:ndims(model)), dims, ndims(result)))
end

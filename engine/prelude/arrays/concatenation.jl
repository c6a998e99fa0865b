# Joining arrays, and the bracket syntax that does so. What is not an array counts as one element.

export vcat, hcat, hvcat, cat

piece_eltype(x) = x isa AbstractArray ? eltype(x) : typeof(x)
piece_size(x, d::Int) = x isa AbstractArray ? Int(size(x, d)) : 1
piece_rank(x) = x isa AbstractArray ? ndims(x) : 0

highest_rank(::Tuple{}) = 0
function highest_rank(pieces::Tuple)
    pieces isa Tuple{Vararg{Number}} && return 0
    is_long(pieces) && return maximum(piece_rank, pieces)
    return max(piece_rank(pieces[1]), highest_rank(tail(pieces)))
end

are_scalars(pieces::Tuple) = pieces isa Tuple{Vararg{Number}} || !any(x -> x isa AbstractArray, pieces)

joined_eltype(pieces::Tuple) = pieces isa Tuple{} ? Any : promote_over(piece_eltype, pieces)

# Such a piece, as LinearAlgebra's `I`, takes its size from its neighbours.
is_unsized_piece(x) = false
has_unsized(pieces::Tuple) = !(pieces isa Tuple{Vararg{Union{Number,AbstractArray}}}) && any(is_unsized_piece, pieces)

# The pieces travel on as a tuple, since a long literal has more of them than a splat may.
vcat(pieces...) = has_unsized(pieces) ? hvcat(1, pieces...) : join_down(joined_eltype(pieces), pieces)
hcat(pieces...) = has_unsized(pieces) ? hvcat(length(pieces), pieces...) : join_across(joined_eltype(pieces), pieces)
hvcat(rows::Union{Int,Dims}, pieces...) =
    has_unsized(pieces) ? join_unsized(rows, pieces) : join_rows(joined_eltype(pieces), rows, pieces)

# As in Julia, columns of one type that is not concrete give a matrix of what they hold.
function hcat(column::Vector{T}, more::Vector{T}...) where {T}
    joined = join_across(T, (column, more...))
    return isconcretetype(T) || isempty(joined) ? joined : map(identity, joined)
end

typed_vcat(::Type{T}, pieces...) where {T} = join_down(T, pieces)
typed_hcat(::Type{T}, pieces...) where {T} = join_across(T, pieces)
typed_hcat(A::AbstractArray, pieces...) = throw_spaced_indices()
typed_vcat(A::AbstractArray, pieces...) = throw_spaced_indices()
@noinline throw_spaced_indices() = throw(ArgumentError(
    "indices must be separated by commas; `a[i j]` and `a[i; j]` need a type in place of `a`"))
typed_hvcat(::Type{T}, rows::Union{Int,Dims}, pieces...) where {T} = join_rows(T, rows, pieces)

join_down(::Type{T}, pieces::Tuple) where {T} =
    join_along(T, Val(max(1, highest_rank(pieces))), 1, pieces)
join_across(::Type{T}, pieces::Tuple) where {T} = pieces isa Tuple{} ? Array{T,1}() :
    join_along(T, Val(max(2, highest_rank(pieces))), 2, pieces)

@inline cat(pieces...; dims) = join_diagonally(dims isa Val ? dims : Val(dims isa Union{Integer,Tuple} ? dims : (dims...,)), pieces)

function join_diagonally(::Val{dims}, pieces::Tuple) where {dims}
    all(>=(1), dims) || throw(ArgumentError("All cat dimensions must be positive integers, but got $dims"))
    pieces isa Tuple{} && return Array{Any,1}()
    rank = Val(max(highest_rank(pieces), (dims isa Tuple ? dims : (dims,))...))
    return join_along(joined_eltype(pieces), rank, dims, pieces)
end

value_of(::Val{x}) where {x} = x

# `along` is a dimension, or several for a block diagonal.
function join_along(::Type{T}, ::Val{N}, along, pieces) where {T,N}
    extents = ntuple(d -> joined_extent(pieces, d, d in along), Val(N))
    result = similar_to(joining_model(pieces), T, extents)
    length(along) > 1 && fill!(result, zero(T))
    corner = ntuple(d -> 0, Val(N))
    for piece in pieces
        place_piece!(result, corner, piece)
        corner = corner_after(corner, piece, along)
    end
    return result
end

joining_model(pieces) = isempty(pieces) ? nothing : first(pieces)

corner_after(corner::Dims{N}, piece, along) where {N} =
    ntuple(d -> d in along ? corner[d] + piece_size(piece, d) : 0, Val(N))

function joined_extent(pieces, d::Int, is_joined::Bool)
    total = 0
    for piece in pieces
        extent = piece_size(piece, d)
        is_joined || extent == piece_size(first(pieces), d) || throw(DimensionMismatch(
            "mismatch in dimension $d (expected $(piece_size(first(pieces), d)) got $extent)"))
        total = is_joined ? total + extent : extent
    end
    return total
end

function place_piece!(result::AbstractArray{T,N}, corner::Dims{N}, piece) where {T,N}
    if !(piece isa AbstractArray)
        result[linear_position(result, map(offset -> offset + 1, corner))] = piece
    elseif N == 1
        copyto!(result, corner[1] + 1, piece)
    else
        block = ntuple(d -> corner[d]+1:corner[d]+size(piece, d), Val(N))
        copy_elements!(view(result, block...), piece)
    end
    return nothing
end

function join_rows(::Type{T}, per_row::Int, pieces::Tuple) where {T}
    length(pieces) % per_row == 0 || throw(ArgumentError(
        "number of arrays $(length(pieces)) is not a multiple of the requested " *
        "number of block columns $per_row"))
    return join_rows(T, ntuple(i -> per_row, length(pieces) ÷ per_row), pieces)
end

function join_rows(::Type{T}, rows::Dims, pieces::Tuple) where {T}
    pieces isa Tuple{} && return Array{T,1}()
    are_scalars(pieces) && return matrix_by_rows(T, rows, pieces)
    count = 0
    for row in 1:length(rows)
        count += rows[row]
    end
    count == length(pieces) || throw(ArgumentError(
        "argument count $(length(pieces)) does not match specified shape $rows"))
    rank = Val(max(2, highest_rank(pieces)))
    items, ends = vector_of(Any, pieces), cumsum(collect(rows))
    bands = [join_along(T, rank, 2, items[ends[i]-rows[i]+1:ends[i]]) for i in 1:length(rows)]
    return join_along(T, rank, 1, bands)::typeof(similar_to(pieces[1], T, ntuple(d -> 0, rank)))
end

function matrix_by_rows(::Type{T}, rows::Dims, items::Tuple) where {T}
    width = rows[1]
    result = Array{T,2}(undef, (length(rows), width))
    length(result) == length(items) || throw(ArgumentError(
        "argument count does not match specified shape (expected $(length(result)), got $(length(items)))"))
    for i in 1:length(rows)
        rows[i] == width || throw(DimensionMismatch(
            "row $i has mismatched number of columns (expected $width, got $(rows[i]))"))
        for j in 1:width
            result[i, j] = items[(i-1)*width+j]
        end
    end
    return result
end

# Joining many arrays at once takes linear time, where joining them in pairs would not.
function reduce(join::Union{typeof(vcat),typeof(hcat)}, arrays::AbstractVector{<:AbstractVecOrMat})
    isempty(arrays) && return reduce_empty(join, eltype(arrays))
    S = eltype(arrays)
    T = isconcretetype(S) ? eltype(S) : mapfoldl(eltype, promote_type, arrays)
    join === hcat && return join_along(T, Val(2), 2, arrays)
    return join_along(T, Val(isconcretetype(S) ? ndims(S) : maximum(ndims, arrays)), 1, arrays)
end

# Rows whose lengths a splat hides.
hvcat_rows(rows::Tuple...) = hvcat(map(length, rows), flatten(rows)...)
typed_hvcat_rows(::Type{T}, rows::Tuple...) where {T} = typed_hvcat(T, map(length, rows), flatten(rows)...)

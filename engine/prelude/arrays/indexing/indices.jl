# Reducing indices to Ints and arrays of positions, and converting between kinds of position.

export to_indices

# Ranges that are their own axes. A Slice is a whole axis, which is what `:` stands for.
struct Slice{R<:AbstractUnitRange} <: AbstractUnitRange{Int}
    indices::R
end

struct IdentityUnitRange{R<:AbstractUnitRange} <: AbstractUnitRange{Int}
    indices::R
end

const SelfIndexed = Union{Slice,IdentityUnitRange}

Slice(s::Slice) = s
IdentityUnitRange(r::IdentityUnitRange) = r

@inline first(r::SelfIndexed) = first(r.indices)
@inline last(r::SelfIndexed) = last(r.indices)
@inline length(r::SelfIndexed) = length(r.indices)
@inline size(r::SelfIndexed) = (length(r.indices),)
@inline axes(r::SelfIndexed) = (r.indices isa OneTo ? r.indices : IdentityUnitRange(r.indices),)
@inline iterate(r::SelfIndexed, state...) = iterate(r.indices, state...)
starts_at_one(r::SelfIndexed) = starts_at_one(r.indices)
show(io::IO, r::SelfIndexed) = print(io, "Base.", nameof(typeof(r)), "(", r.indices, ")")

@inline getindex(r::SelfIndexed, i::Int) = (@boundscheck checkbounds(r, i); i)
@inline getindex(r::SelfIndexed, i::Integer) = r[to_index(i)]
@inline getindex(r::SelfIndexed, i::AbstractUnitRange{<:Integer}) = own_positions(r, i)
@inline getindex(r::SelfIndexed, i::StepRange{<:Integer}) = own_positions(r, i)

@inline function own_positions(r::SelfIndexed, positions::AbstractRange)
    checkbounds(r, positions)
    return eltype(positions) === Bool ? UnitRange(r)[positions] : positions
end

# An axis should be its own axis. A user's type that gives a plain range is taken to mean that.
self_indexed(axis) = axis isa UnitRange ? IdentityUnitRange(axis) : axis

# Reducing. The methods for plain integers keep those from a user's method for a wider union.

@inline to_indices(A, indices::Tuple{Vararg{Int}}) = indices
@inline to_indices(A, indices::Tuple{Vararg{Union{Integer,CartesianIndex}}}) =
    to_indices(A, (), indices)
@inline function to_indices(A, indices::Tuple)
    indices isa Tuple{AbstractArray{Bool}} && A isa AbstractArray && checkbounds(A, indices[1])
    indices isa Tuple{Any} && index_rank(indices[1]) === 1 || return to_indices(A, axes(A), indices)
    return to_indices(A, (eachindex(IndexLinear(), A),), indices)
end

# `remaining` are the axes that no index has taken yet.
@inline to_indices(A, remaining, ::Tuple{}) = ()
@inline function to_indices(A, remaining, indices::Tuple{Any,Vararg{Any}})
    index, rest = indices[1], tail(indices)
    index isa Int && return (index, to_indices(A, later_axes(remaining), rest)...)
    index isa Colon &&
        return (Slice(next_axis(remaining)), to_indices(A, later_axes(remaining), rest)...)
    index isa CartesianIndex && return to_indices(A, remaining, (index.I..., rest...))
    index isa CartesianIndices && ndims(index) > 0 &&
        return to_indices(A, remaining, (index.indices..., rest...))
    index isa SpanningIndex ||
        return (to_index(A, index), to_indices(A, later_axes(remaining), rest)...)
    counter = counter_of(Val(index_rank(index)))
    if index isa AbstractArray{Bool}
        lies_on(take_as_many(remaining, counter), index) || throw_bounds(A, indices)
    end
    return (to_index(A, index), to_indices(A, drop_as_many(remaining, counter), rest)...)
end

const SpanningIndex = Union{AbstractArray{Bool},AbstractArray{CartesianIndex{N}} where {N}}

# How many dimensions of the array an index covers.
index_rank(index) = 1
index_rank(::Union{CartesianIndex{N},AbstractArray{CartesianIndex{N}}}) where {N} = N
index_rank(::AbstractArray{Bool,N}) where {N} = N

total_rank(::Tuple{}) = 0
@inline total_rank(indices::Tuple) = index_rank(indices[1]) + total_rank(tail(indices))

to_index(A, index) = to_index(index)
to_index(i::Int) = i
to_index(i::Integer) = i isa Bool ? throw_invalid_index(i) : convert(Int, i)::Int
to_index(index) = throw_invalid_index(index)

function to_index(indices::AbstractArray{T}) where {T}
    T === Int && return indices
    T === Union{} && return indices
    T === Bool && return marked_positions(indices)
    T <: Union{AbstractArray,Colon} && throw_invalid_index(indices)
    T <: Integer && indices isa Union{UnitRange,OneTo} && return UnitRange{Int}(indices)
    return indices
end

@noinline throw_invalid_index(index) =
    throw(ArgumentError("invalid index: $(repr(index)) of type $(typeof(index))"))

function marked_positions(mask::AbstractArray{Bool})
    positions = Array{keytype(mask),1}()
    for position in (mask isa AbstractVector ? linear_axis(mask) : keys(mask))
        mask[position] && push!(positions, position)
    end
    return positions
end

# The axes of what reduced indices select.
selected_axes(::Tuple{}) = ()
@inline selected_axes(indices::Tuple) = indices[1] isa Int ? selected_axes(tail(indices)) :
    (axes(indices[1])..., selected_axes(tail(indices))...)

# Between linear and Cartesian positions. Neither direction checks bounds.

@inline function linear_position(A::AbstractArray, index::Dims)
    index isa Tuple{Int} && return index[1]
    is_one_based(A) && return linear_offset(size(A), index) + 1
    places = map((i, axis) -> i - Int(first(axis)) + 1, index, take_as_many(axes(A), index))
    return linear_offset(size(A), places) + Int(firstindex(A))
end

linear_offset(extents::Tuple, ::Tuple{}) = 0
@inline function linear_offset(extents::Tuple, index::Dims)
    offset = __subtract(__getfield(index, 1), 1)
    (extents isa Tuple{} || index isa Tuple{Int}) && return offset
    extent, later = __getfield(extents, 1), linear_offset(after_first(extents...), after_first(index...))
    return __add(offset, __multiply(extent isa Int ? extent : Int(extent), later))
end

cartesian_position(::Tuple{}, offset::Int) = ()
cartesian_position(::Tuple{Any}, offset::Int) = (offset + 1,)
@inline function cartesian_position(extents::Tuple, offset::Int)
    extent = Int(extents[1])
    later = div(offset, extent)
    return (offset - later * extent + 1, cartesian_position(tail(extents), later)...)
end

# An array's own index for one that counts from 1 along each axis.
@inline on_axes(A, places::Dims) =
    is_one_based(A) ? places : map((axis, i) -> Int(first(axis)) + i - 1, axes(A), places)

# One index for each dimension.
@inline function full_index(A::AbstractArray, index::Dims)
    index isa Tuple{Int} || return fit_index(axes(A), index)
    return on_axes(A, cartesian_position(size(A), index[1] - Int(firstindex(A))))
end

fit_index(::Tuple{}, index::Tuple) = ()
@inline fit_index(remaining::Tuple, index::Tuple) =
    (index isa Tuple{} ? Int(first(remaining[1])) : index[1],
     fit_index(tail(remaining), later_axes(index))...)

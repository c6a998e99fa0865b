# Indexing any AbstractArray with any indices.
#
# Indices are first reduced to Ints and arrays of integers. All Ints name one element, which is
# fetched in the array's own IndexStyle; anything else is read or written through a view.

export getindex, setindex!, checkbounds, checkindex, isassigned, to_indices, get

# A whole axis, which is what `:` stands for.
struct Slice{R<:AbstractUnitRange} <: AbstractUnitRange{Int}
    indices::R
end

@inline first(s::Slice) = first(s.indices)
@inline last(s::Slice) = last(s.indices)
@inline length(s::Slice) = length(s.indices)
@inline getindex(s::Slice, i::Int) = (@boundscheck checkbounds(s.indices, i); i)
@inline getindex(s::Slice, i::AbstractArray{Int}) = (@boundscheck checkbounds(s.indices, i); i)

# Reducing indices.

@inline to_indices(A, indices::Tuple{Vararg{Int}}) = indices
@inline to_indices(A, indices::Tuple) = reduce_indices(A, axes(A), indices)
@inline to_indices(A, indices::Tuple{Int}) = indices
@inline to_indices(A, indices::Tuple{Any}) = sole_index(A, indices[1])

@inline sole_index(A, index) = reduce_indices(A, (linear_axis(A),), (index,))
@inline sole_index(A, index::CartesianIndex) = index.I
@inline sole_index(A, index::CartesianIndices) = index.indices
function sole_index(A, points::AbstractArray{<:CartesianIndex})
    checkbounds(Bool, A, points) || throw_bounds(A, (points,))
    return (map(point -> linear_position(A, point.I), points),)
end
function sole_index(A, mask::AbstractArray{Bool})
    checkbounds(Bool, A, mask) || throw_bounds(A, (mask,))
    return (marked_positions(mask),)
end

# `remaining` are the axes that no index has taken yet.
@inline reduce_indices(A, remaining::Tuple, ::Tuple{}) = ()
@inline function reduce_indices(A, remaining::Tuple, indices::Tuple)
    index, rest = indices[1], tail(indices)
    if index isa Union{CartesianIndex,CartesianIndices}
        parts = index isa CartesianIndex ? index.I : index.indices
        return (parts..., reduce_indices(A, drop_as_many(remaining, parts), rest)...)
    end
    return (reduce_index(A, next_axis(remaining), index),
            reduce_indices(A, later_axes(remaining), rest)...)
end

next_axis(::Tuple{}) = OneTo(1)
next_axis(remaining::Tuple) = remaining[1]
later_axes(::Tuple{}) = ()
later_axes(remaining::Tuple) = tail(remaining)
drop_as_many(items::Tuple, ::Tuple{}) = items
@inline drop_as_many(items::Tuple, counter::Tuple) = drop_as_many(later_axes(items), tail(counter))

reduce_index(A, axis, index) = to_index(index)
reduce_index(A, axis, ::Colon) = Slice(axis)
function reduce_index(A, axis, mask::AbstractVector{Bool})
    length(mask) == length(axis) || throw_bounds(A, (mask,))
    return marked_positions(mask)
end

to_index(i::Int) = i
to_index(i::Integer) = i isa Bool ? throw_invalid_index(i) : convert(Int, i)::Int
to_index(indices::AbstractArray{Int}) = indices
to_index(indices::AbstractUnitRange{T}) where {T<:Integer} = UnitRange{Int}(indices)
to_index(indices::AbstractUnitRange{Int}) = indices
to_index(indices::AbstractArray) = collect(Int, Generator(to_index, indices))
to_index(index) = throw_invalid_index(index)

@noinline throw_invalid_index(index) =
    throw(ArgumentError("invalid index: $(repr(index)) of type $(typeof(index))"))

function marked_positions(mask::AbstractArray{Bool})
    positions, i = Int[], 0
    for marked in mask
        i += 1
        marked && push!(positions, i)
    end
    return positions
end

# Bounds.

@noinline throw_bounds(A, indices) = throw(BoundsError(A, indices))
@noinline throw_boundserror(A, indices) = throw_bounds(A, indices)

@inline checkbounds(A::AbstractArray, indices...) =
    checkbounds(Bool, A, indices...) ? nothing : throw_bounds(A, indices)

@inline checkbounds(::Type{Bool}, A::AbstractArray, indices...) = within_axes(axes(A), indices)
@inline function checkbounds(::Type{Bool}, A::AbstractArray, index)
    index isa Union{CartesianIndex,CartesianIndices} && return within_axes(axes(A), (index,))
    index isa AbstractArray{<:CartesianIndex} && return all(i -> checkbounds(Bool, A, i), index)
    index isa AbstractArray{Bool} && ndims(index) > 1 && return size(index) == size(A)
    return checkindex(Bool, linear_axis(A), index)
end

# Axes left without an index must have one element.
@inline within_axes(remaining::Tuple, ::Tuple{}) = extent_product(to_shape(remaining)) == 1
@inline function within_axes(remaining::Tuple, indices::Tuple)
    index, rest = indices[1], tail(indices)
    index isa CartesianIndex && return within_axes(remaining, (index.I..., rest...))
    index isa CartesianIndices && return within_axes(remaining, (index.indices..., rest...))
    return checkindex(Bool, next_axis(remaining), index) && within_axes(later_axes(remaining), rest)
end

@inline checkindex(::Type{Bool}, axis::OneTo{Int}, i::Int) = __less_unsigned(i - 1, axis.stop)
@inline function checkindex(::Type{Bool}, axis::AbstractUnitRange, index)
    index isa Real && return first(axis) <= index <= last(axis)
    index isa Colon && return true
    index isa AbstractArray{Bool} && return size(index) == (length(axis),)
    index isa AbstractRange && return isempty(index) ||
        (checkindex(Bool, axis, first(index)) && checkindex(Bool, axis, last(index)))
    index isa AbstractArray || throw_invalid_index(index)
    return all(i -> checkindex(Bool, axis, i), index)
end

# Between linear and Cartesian positions. Neither direction checks bounds.

@inline function linear_position(A::AbstractArray, index::Dims)
    has_offset_axes(A) && ndims(A) > 1 && nfields(index) > 1 || return linear_offset(size(A), index) + 1
    return linear_offset(size(A), map((i, axis) -> i - first(axis) + 1, index, axes(A))) + 1
end

linear_offset(extents::Tuple, ::Tuple{}) = 0
@inline function linear_offset(extents::Tuple, index::Dims)
    (extents isa Tuple{} || index isa Tuple{Int}) && return index[1] - 1
    return index[1] - 1 + extents[1] * linear_offset(tail(extents), tail(index))
end

cartesian_position(::Tuple{}, offset::Int) = ()
cartesian_position(::Tuple{Any}, offset::Int) = (offset + 1,)
@inline function cartesian_position(extents::Tuple, offset::Int)
    later = div(offset, extents[1])
    return (offset - later * extents[1] + 1, cartesian_position(tail(extents), later)...)
end

# One index for each dimension.
@inline function full_index(A::AbstractArray, index::Dims)
    index isa Tuple{Int} || return fit_index(size(A), index)
    return map(range_element, axes(A), cartesian_position(size(A), index[1] - 1))
end

fit_index(::Tuple{}, index::Tuple) = ()
@inline fit_index(extents::Tuple, index::Tuple) =
    (index isa Tuple{} ? 1 : index[1], fit_index(tail(extents), later_axes(index))...)

# Whether the array's own method should have taken these indices.
is_canonical(A::AbstractArray{T,N}, indices::Tuple) where {T,N} =
    indices isa (is_linear(A) ? Tuple{Int} : NTuple{N,Int})

@noinline throw_not_indexable(name::String, A) = throw(CanonicalIndexError(name, typeof(A)))

# Reading and writing.

@propagate_inbounds function getindex(A::AbstractArray, indices...)
    is_canonical(A, indices) && throw_not_indexable("getindex", A)
    return read_at(A, to_indices(A, indices))
end

@propagate_inbounds function read_at(A::AbstractArray, index::Dims)
    is_canonical(A, index) && return A[index...]
    @boundscheck checkbounds(A, index...)
    return is_linear(A) ? A[linear_position(A, index)] : A[full_index(A, index)...]
end

function read_at(A::AbstractArray, indices::Tuple)
    checkbounds(A, indices...)
    source = subarray(A, indices)
    return copy_elements!(similar(A, size(source)), source)
end

@propagate_inbounds function setindex!(A::AbstractArray, value, indices...)
    is_canonical(A, indices) && throw_not_indexable("setindex!", A)
    write_at!(A, value, to_indices(A, indices))
    return A
end

@propagate_inbounds function write_at!(A::AbstractArray, value, index::Dims)
    is_canonical(A, index) && return setindex!(A, value, index...)
    @boundscheck checkbounds(A, index...)
    is_linear(A) && return setindex!(A, value, linear_position(A, index))
    return setindex!(A, value, full_index(A, index)...)
end

function write_at!(A::AbstractArray, values, indices::Tuple)
    checkbounds(A, indices...)
    values isa AbstractArray || throw(ArgumentError(
        "indexed assignment with a single value to possibly many locations is not supported; " *
        "perhaps use broadcasting `.=` instead?"))
    destination = subarray(A, indices)
    fills_shape(size(values), size(destination)) || throw_bad_assignment(values, destination)
    return copyto!(destination, values)
end

# Extents of one do not count, and a vector matches any shape of its length.
fills_shape(given::Dims, wanted::Dims) =
    length(given) == 1 || length(wanted) == 1 ? extent_product(given) == extent_product(wanted) :
    given == wanted || filter(!=(1), collect(given)) == filter(!=(1), collect(wanted))

@noinline function throw_bad_assignment(values, destination)
    ndims(destination) == 1 && throw(DimensionMismatch(
        "tried to assign $(length(values)) elements to $(length(destination)) destinations"))
    throw(DimensionMismatch("tried to assign $(shape_text(size(values))) array to " *
                            "$(shape_text(size(destination))) destination"))
end

function isassigned(A::AbstractArray, indices::Union{Integer,CartesianIndex}...)
    index = to_indices(A, indices)
    return checkbounds(Bool, A, index...) && is_element_set(A, index)
end

function is_element_set(A::AbstractArray{T}, index::Dims) where {T}
    isbitstype(T) && return true
    try
        A[index...]
        return true
    catch failure
        failure isa UndefRefError || rethrow()
        return false
    end
end

get(A::AbstractArray, index::Union{Integer,CartesianIndex}, default) =
    checkbounds(Bool, A, index) ? A[index] : default
get(A::AbstractArray, index::Dims, default) = checkbounds(Bool, A, index...) ? A[index...] : default

# Checking indices against axes.

export checkbounds, checkindex

@noinline throw_bounds(A, indices) = throw(BoundsError(A, indices))

@inline checkbounds(A::AbstractArray, indices...) =
    checkbounds(Bool, A, indices...) ? nothing : throw_bounds(A, indices)

@inline function checkbounds(::Type{Bool}, A::AbstractArray, indices...)
    indices isa Tuple{Any} && !(indices[1] isa Union{CartesianIndex,AbstractArray{<:CartesianIndex}}) &&
        index_rank(indices[1]) === 1 && return checkindex(Bool, linear_axis(A), indices[1])
    indices isa Tuple{AbstractArray{Bool}} && return same_axes(axes(A), axes(indices[1]))
    return checkbounds_indices(Bool, axes(A), indices)
end

# Axes left without an index must have one element.
@inline checkbounds_indices(::Type{Bool}, remaining::Tuple, ::Tuple{}) = remaining isa Tuple{} ||
    (length(remaining[1]) == 1 && checkbounds_indices(Bool, tail(remaining), ()))

@inline function checkbounds_indices(::Type{Bool}, remaining::Tuple, indices::Tuple)
    index, rest = indices[1], tail(indices)
    index isa CartesianIndex && return checkbounds_indices(Bool, remaining, (index.I..., rest...))
    if index isa SpanningIndex
        counter = counter_of(Val(index_rank(index)))
        return lies_on(take_as_many(remaining, counter), index) &&
               checkbounds_indices(Bool, drop_as_many(remaining, counter), rest)
    end
    return checkindex(Bool, next_axis(remaining), index) &&
           checkbounds_indices(Bool, later_axes(remaining), rest)
end

# Beside other indices, a mask of several dimensions need only mark no position outside them.
lies_on(covered::Tuple, mask::AbstractArray{Bool}) =
    same_axes(covered, axes(mask)) || ndims(mask) > 1 && lies_on(covered, marked_positions(mask))
lies_on(covered::Tuple, cells::CartesianIndices) = checkbounds_indices(Bool, covered, cells.indices)
lies_on(covered::Tuple, points::AbstractArray) =
    all(point -> checkbounds_indices(Bool, covered, point.I), points)

@inline checkindex(::Type{Bool}, axis::OneTo{Int}, i::Int) = __less_unsigned(i - 1, axis.stop)
@inline function checkindex(::Type{Bool}, axis::AbstractUnitRange, index)
    index isa Real && return (first(axis) <= index) & (index <= last(axis))
    index isa Union{Colon,Slice} && return index isa Colon || checkindex(Bool, axis, index.indices)
    index isa AbstractArray{Bool} && return same_axes((axis,), axes(index))
    index isa AbstractRange && return isempty(index) ||
        (checkindex(Bool, axis, first(index)) && checkindex(Bool, axis, last(index)))
    index isa CartesianIndex{1} && return checkindex(Bool, axis, index[1])
    index isa AbstractArray ||
        throw(ArgumentError("unable to check bounds for indices of type $(typeof(index))"))
    return all(i -> checkindex(Bool, axis, i), index)
end

@inline check_span(A::AbstractArray, start::Int, count::Int) =
    start >= firstindex(A) && count <= lastindex(A) - start + 1 ? nothing :
    throw_bounds(A, (start:start+count-1,))

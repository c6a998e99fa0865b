# Elements and parts of ranges. A range at a range of positions is again a range.

const BuiltinRange = Union{UnitRange,OneTo,StepRange,StepRangeLen,LinRange}

@inline function getindex(r::AbstractRange, i::Integer)
    i isa Bool && throw_bool_index(i)
    @boundscheck 1 <= i <= length(r) || throw_bounds(r, (i,))
    return range_element(r, i)
end

@noinline throw_bool_index(i) = throw(ArgumentError("invalid index: $i of type Bool"))

getindex(r::AbstractRange, ::Colon) = copy(r)

@inline function getindex(r::Union{AbstractUnitRange,StepRange,CountedRange}, positions::OrdinalRange{<:Integer})
    eltype(positions) === Bool && return subrange(r, marked_positions(r, positions))
    @boundscheck checkbounds(r, positions)
    r isa OneTo && !(positions isa BuiltinRange) && !(axes(positions, 1) isa OneTo) && return positions
    return subrange(r, r isa BuiltinRange ? positions : shifted_range(positions, 1 - firstindex(r)))
end

@propagate_inbounds view(r::Union{AbstractUnitRange,StepRange,CountedRange}, positions::OrdinalRange{<:Integer}) =
    positions isa Slice ? r : r[positions]

# A range of Bools has at most two elements, and one of them true.
function marked_positions(r::AbstractRange, mask::OrdinalRange{Bool})
    length(mask) == length(r) || throw_bounds(r, (mask,))
    start, stop = isempty(mask) || !(first(mask) || last(mask)) ? (1, 0) : first(mask) ? (1, 1) : (2, 2)
    return mask isa AbstractUnitRange ? (start:stop) : (start:1:stop)
end

# `positions` count from 1, and are not checked.

@inline function subrange(r::AbstractUnitRange{T}, positions::AbstractUnitRange) where {T}
    r isa OneTo && positions isa OneTo && return OneTo{T}(last(positions))
    return UnitRange{T}(range_element(r, first(positions)), range_element(r, last(positions)))
end

@inline function subrange(r::OrdinalRange{T}, positions::OrdinalRange) where {T}
    start, count = range_element(r, first(positions)), length(positions)
    stride = signed_for(step(r), step(positions)) * step(positions)
    T <: AbstractFloat && return range(start; step=stride, length=count)
    return StepRange(start, stride, as_element(T, start + (count - oneunit(count)) * stride))
end

signed_for(step, direction) = step isa BitUnsigned && direction isa Signed ? signed(step) : step

function subrange(r::StepRangeLen{T}, positions::OrdinalRange) where {T}
    count, stride = oftype(r.len, length(positions)), step(positions)
    offset = nearest_position(1 - Float64(distance_from_ref(r, first(positions))) / stride, count)
    ref = unrounded_element(r, range_element(positions, offset))
    return counted_range(T, ref, stride == 1 ? r.step : r.step * stride, count, offset)
end

function subrange(r::LinRange{T,L}, positions::OrdinalRange) where {T,L}
    return LinRange{T,L}(range_element(r, first(positions)), range_element(r, last(positions)), length(positions))
end

copy(r::AbstractRange) = r

negated_step(step) = step isa BitUnsigned ? -convert(signed(typeof(step)), step) : -step

@inline reverse(r::OrdinalRange) = (:)(last(r), negated_step(step(r)), first(r))
reverse(r::LinRange) = typeof(r)(r.stop, r.start, r.len)

function reverse(r::StepRangeLen{T}) where {T}
    return StepRangeLen{T}(r.ref, negated_step(r.step), r.len, isempty(r) ? r.offset : r.len - r.offset + 1)
end

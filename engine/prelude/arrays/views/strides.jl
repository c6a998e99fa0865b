# Arrays whose elements lie in memory at equal distances along each dimension.

export strides, stride, StridedArray, StridedVector, StridedMatrix, StridedVecOrMat

const StridedView{T,N} = SubArray{T,N,<:DenseArray,<:Tuple{Vararg{Union{Int,AbstractRange{Int}}}}}
const StridedArray{T,N} = Union{DenseArray{T,N},StridedView{T,N}}
const StridedVector{T} = StridedArray{T,1}
const StridedMatrix{T} = StridedArray{T,2}
const StridedVecOrMat{T} = Union{StridedVector{T},StridedMatrix{T}}

# The strides of elements that follow one another at the distance `first`.
packed_strides(first::Integer) = ()
@inline packed_strides(first::Integer, extent, later...) =
    (first, packed_strides(first * extent, later...)...)

strides(A::DenseArray) = packed_strides(1, size(A)...)
strides(V::SubArray) = selected_strides(strides(V.parent), V.indices)
strides(R::ReshapedArray) = packed_strides(sole_stride(R.parent), size(R)...)

selected_strides(steps::Tuple, ::Tuple{}) = ()
@inline function selected_strides(steps::Tuple, indices::Tuple)
    index = indices[1]
    index isa Union{Int,AbstractRange} || throw(ArgumentError(
        "strides is invalid for SubArrays with indices of type $(typeof(index))"))
    later = selected_strides(tail(steps), tail(indices))
    return index isa Int ? later : (steps[1] * step(index), later...)
end

# The distance between any two successive elements.
function sole_stride(A::AbstractArray)
    steps = strides(A)
    leading = findfirst(>(1), size(A))
    (leading === nothing || isempty(A)) && return 1
    packed = packed_strides(steps[leading], size(A)...)
    all(d -> size(A, d) == 1 || steps[d] == packed[d], 1:ndims(A)) ||
        throw(ArgumentError("Input is not strided."))
    return steps[leading]
end

function stride(A::AbstractArray, d::Integer)
    steps = strides(A)
    d <= ndims(A) && return steps[d]
    return steps isa Tuple{} ? 1 : last(steps) * size(A, ndims(A))
end

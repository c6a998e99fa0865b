# Arrays whose elements lie in memory at equal distances along each dimension.

export strides, stride, StridedArray, StridedVector, StridedMatrix, StridedVecOrMat

const ContiguousView{T,N} = SubArray{T,N,<:DenseArray,<:Tuple{AbstractUnitRange,Vararg{Any}},true}
const Packed{T,N} = Union{DenseArray{T,N},ContiguousView{T,N}}
const StridedReinterpretArray{T,N} = ReinterpretArray{T,N,<:Any,<:Packed}
const StridedReshapedArray{T,N} = ReshapedArray{T,N,<:Union{Packed,StridedReinterpretArray}}
const StridedSubArray{T,N} = SubArray{T,N,<:Union{DenseArray,StridedReshapedArray,StridedReinterpretArray},
                                      <:Tuple{Vararg{Union{Int,AbstractRange{Int}}}}}
const StridedArray{T,N} =
    Union{DenseArray{T,N},StridedSubArray{T,N},StridedReshapedArray{T,N},StridedReinterpretArray{T,N}}
const StridedVector{T} = StridedArray{T,1}
const StridedMatrix{T} = StridedArray{T,2}
const StridedVecOrMat{T} = Union{StridedVector{T},StridedMatrix{T}}

# The strides of elements that follow one another at the distance `first`.
packed_strides(first::Integer) = ()
@inline packed_strides(first::Integer, extent, later...) =
    (first, packed_strides(first * extent, later...)...)

strides(A::DenseArray) = packed_strides(1, size(A)...)
strides(V::SubArray) = selected_strides(strides(V.parent), V.indices)

selected_strides(steps::Tuple, ::Tuple{}) = ()
@inline function selected_strides(steps::Tuple, indices::Tuple)
    index = indices[1]
    index isa Union{Int,AbstractRange} || throw(ArgumentError(
        "strides is invalid for SubArrays with indices of type $(typeof(index))"))
    later = selected_strides(tail(steps), tail(indices))
    return index isa Int ? later : (steps[1] * step(index), later...)
end

# The parent's dimensions fall into runs with one distance between all their elements. No new
# dimension may reach from one run into the next.
function strides(R::ReshapedArray{T,N}) where {T,N}
    extents, steps = size(R.parent), strides(R.parent)
    isempty(R) && return packed_strides(1, size(R)...)
    result, d, run, distance = Int[], 0, 1, 1
    for extent in size(R)
        while run % extent != 0
            d += 1
            run == 1 && (distance = steps[d])
            extents[d] == 1 || steps[d] == distance * run || throw(ArgumentError("Input is not strided."))
            run *= extents[d]
        end
        push!(result, distance)
        run, distance = run ÷ extent, distance * extent
    end
    return ntuple(k -> result[k], Val(N))
end

function stride(A::AbstractArray, d::Integer)
    steps = strides(A)
    d <= ndims(A) && return steps[d]
    return steps isa Tuple{} ? 1 : last(steps) * size(A, ndims(A))
end

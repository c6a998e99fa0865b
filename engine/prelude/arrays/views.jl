# Arrays that show another array's elements: SubArray and ReshapedArray.
#
# Both are immutable, so making one allocates nothing. A Vector can shrink after a view of it was
# made, so every access is checked against the parent too.

export SubArray, view, parentindices, selectdim, eachcol, eachrow, eachslice
export reshape, vec, dropdims, StridedArray, StridedVector, StridedMatrix, StridedVecOrMat

# If L is true, element `i` is `parent[offset + stride * i]`.
struct SubArray{T,N,P,I,L} <: AbstractArray{T,N}
    parent::P
    indices::I
    offset::Int
    stride::Int
end

@inline function view(A::AbstractArray, indices...)
    reduced = to_indices(A, indices)
    @boundscheck checkbounds(A, reduced...)
    return view_within(A, reduced)
end

@inline view_within(A::AbstractArray, indices::Tuple) = subarray(A, indices)
@inline view_within(r::BuiltinRange, indices::Tuple{OrdinalRange}) = subrange(r, indices[1])
@inline function view_within(V::SubArray{T,N}, indices::Tuple) where {T,N}
    composes = indices isa NTuple{N,Any} && V.indices isa Tuple{Vararg{Union{Int,AbstractVector}}}
    return composes ? subarray(V.parent, parent_index(V.indices, indices)) : subarray(V, indices)
end

# A view by indices that are already reduced and checked.
@inline function subarray(A::AbstractArray{T}, indices::Tuple) where {T}
    linear = is_linear(A) && evenly_spaced(indices)
    View = SubArray{T,nfields(selected_shape(indices)),typeof(A),typeof(indices),linear}
    linear || return __new(View, A, indices, 0, 0)
    stride = leading_stride(size(A), indices)
    return __new(View, A, indices, linear_position(A, map(first, indices)) - stride, stride)
end

selected_shape(::Tuple{}) = ()
@inline selected_shape(indices::Tuple) = indices[1] isa Int ? selected_shape(tail(indices)) :
    (size(indices[1])..., selected_shape(tail(indices))...)

# Whether indices of these types always pick elements at equal distances.
evenly_spaced(::Tuple{}) = true
@inline function evenly_spaced(indices::Tuple)
    index, rest = indices[1], tail(indices)
    index isa Int && return evenly_spaced(rest)
    rest isa Dims && return index isa AbstractRange
    return index isa Slice && rest[1] isa AbstractUnitRange && evenly_spaced(rest)
end

leading_stride(extents::Tuple, ::Tuple{}) = 1
@inline function leading_stride(extents::Tuple, indices::Tuple)
    indices[1] isa Int || return step(indices[1])
    return extents isa Tuple{} ? 1 : extents[1] * leading_stride(tail(extents), tail(indices))
end

# The parent's indices for the view's `index`.
parent_index(::Tuple{}, ::Tuple{}) = ()
@propagate_inbounds function parent_index(indices::Tuple, index::Tuple)
    selector, rest = indices[1], tail(indices)
    selector isa Int && return (selector, parent_index(rest, index)...)
    selector isa AbstractVector && return (selector[index[1]], parent_index(rest, tail(index))...)
    extents = size(selector)
    return (selector[fit_index(extents, index)...],
            parent_index(rest, drop_as_many(index, extents))...)
end

const LinearView{T,N,P,I} = SubArray{T,N,P,I,true}

const StridedView{T,N} = SubArray{T,N,<:DenseArray,<:Tuple{Vararg{Union{Int,AbstractRange{Int}}}}}
const StridedArray{T,N} = Union{DenseArray{T,N},StridedView{T,N}}
const StridedVector{T} = StridedArray{T,1}
const StridedMatrix{T} = StridedArray{T,2}
const StridedVecOrMat{T} = Union{StridedVector{T},StridedMatrix{T}}

function strides(V::StridedView)
    kept = [d for d in 1:length(V.indices) if !(V.indices[d] isa Int)]
    return ntuple(k -> stride(V.parent, kept[k]) * step(V.indices[kept[k]]), Val(ndims(V)))
end

IndexStyle(::Type{<:LinearView}) = IndexLinear()
@inline size(V::SubArray) = selected_shape(V.indices)
parent(V::SubArray) = V.parent
parentindices(V::SubArray) = V.indices
similar(V::SubArray, ::Type{T}, extents::Dims) where {T} = similar(V.parent, T, extents)

# The types often say that the stride is one, which vectorizing needs to know.
@inline parent_position(V::LinearView, i::Int) =
    V.indices isa Tuple{AbstractUnitRange,Vararg{Any}} ? V.offset + i : V.offset + V.stride * i

@propagate_inbounds function getindex(V::SubArray{T,N,P,I,false}, index::Vararg{Int,N}) where {T,N,P,I}
    @boundscheck checkbounds(V, index...)
    return V.parent[parent_index(V.indices, index)...]
end

@propagate_inbounds function getindex(V::LinearView, i::Int)
    @boundscheck __less_unsigned(i - 1, length(V)) || throw_bounds(V, (i,))
    return V.parent[parent_position(V, i)]
end

@propagate_inbounds function setindex!(V::SubArray{T,N,P,I,false}, x,
                                       index::Vararg{Int,N}) where {T,N,P,I}
    @boundscheck checkbounds(V, index...)
    V.parent[parent_index(V.indices, index)...] = x
    return V
end

@propagate_inbounds function setindex!(V::LinearView, x, i::Int)
    @boundscheck __less_unsigned(i - 1, length(V)) || throw_bounds(V, (i,))
    V.parent[parent_position(V, i)] = x
    return V
end

# What `@views` and the left side of `.=` make of `A[indices...]`.
@propagate_inbounds maybeview(A, indices...) =
    A isa AbstractArray && !(indices isa Tuple{Vararg{Union{Number,CartesianIndex}}}) ?
    view(A, indices...) : getindex(A, indices...)
@propagate_inbounds dotview(A, indices...) = maybeview(A, indices...)

function selectdim(A::AbstractArray{T,N}, d::Integer, index) where {T,N}
    d >= 1 || throw_bad_dimension(d)
    d <= N || throw_bounds(A, (index,))
    return view(A, ntuple(k -> k == d ? index : Colon(), Val(N))...)
end

# The views of an array along dimension D.
struct Slices{S,P,D} <: AbstractArray{S,1}
    parent::P
end

slice_at(A::AbstractArray, ::Val{D}, i::Int) where {D} = selectdim(A, D, i)
@inline slice_at(A::AbstractVecOrMat, ::Val{1}, i::Int) = view(A, i, :)
@inline slice_at(A::AbstractVecOrMat, ::Val{2}, i::Int) = view(A, :, i)

slices_of(A::AbstractArray, ::Val{D}) where {D} =
    Slices{promote_op(slice_at, typeof(A), Val{D}, Int),typeof(A),D}(A)

eachrow(A::AbstractVecOrMat) = slices_of(A, Val(1))
eachcol(A::AbstractVecOrMat) = slices_of(A, Val(2))
eachslice(A::AbstractArray; dims::Integer) = slices_of(A, Val(Int(dims)))

IndexStyle(::Type{<:Slices}) = IndexLinear()
size(slices::Slices{S,P,D}) where {S,P,D} = (size(slices.parent, D),)
parent(slices::Slices) = slices.parent
@inline getindex(slices::Slices{S,P,D}, i::Int) where {S,P,D} = slice_at(slices.parent, Val(D), i)

# Reshaping.

struct ReshapedArray{T,N,P,MI} <: AbstractArray{T,N}
    parent::P
    dims::NTuple{N,Int}
end

reshape(A::AbstractArray, extents::Union{Extent,Colon}...) = reshape(A, extents)
function reshape(A::AbstractArray, extents::Tuple{Vararg{Union{Extent,Colon}}})
    shape = extents isa Tuple{Vararg{Extent}} ? to_shape(extents) : fill_in_colon(A, extents)
    element_count(shape) == length(A) || throw_bad_reshape(shape, length(A))
    return reshaped(A, shape)
end

@noinline throw_bad_reshape(shape::Dims, count::Integer) =
    throw(DimensionMismatch("new dimensions $shape must be consistent with array size $count"))

function fill_in_colon(A::AbstractArray, extents::Tuple)
    count(extent -> extent isa Colon, extents) == 1 || throw(DimensionMismatch(
        "new dimensions $extents may have at most one omitted dimension specified by `Colon()`"))
    known = extent_product(map(extent -> extent isa Colon ? 1 : extent_of(extent), extents))
    omitted, left_over = divrem(length(A), known)
    left_over == 0 || throw(DimensionMismatch("array size $(length(A)) must be divisible by " *
                                              "the product of the new dimensions $extents"))
    return map(extent -> extent isa Colon ? omitted : extent_of(extent), extents)
end

reshaped(A::AbstractArray{T}, extents::Dims{N}) where {T,N} =
    ReshapedArray{T,N,typeof(A),Tuple{}}(A, extents)
reshaped(R::ReshapedArray, extents::Dims) = reshaped(R.parent, extents)

# Each Array keeps the shared block alive, so neither depends on the other's length.
function reshaped(A::Array{T}, extents::Dims{N}) where {T,N}
    A isa Array{T,N} && size(A) == extents && return A
    return __new(Array{T,N}, A.data, A.length, min(A.capacity, A.length), extents)
end

vec(A::AbstractArray) = A isa AbstractVector ? A : reshape(A, length(A))

function dropdims(A::AbstractArray{T,N}; dims) where {T,N}
    all(d -> 1 <= d <= N, dims) || throw(ArgumentError("dropped dims must be in range 1:ndims(A)"))
    all(d -> size(A, d) == 1, dims) || throw(ArgumentError("dropped dims must all be size 1"))
    allunique(dims) || throw(ArgumentError("dropped dims must be unique"))
    kept = [size(A, d) for d in 1:N if !(d in dims)]
    return reshape(A, ntuple(d -> kept[d], Val(N - length(dims))))
end

IndexStyle(::Type{<:ReshapedArray}) = IndexLinear()
size(R::ReshapedArray) = R.dims
parent(R::ReshapedArray) = R.parent
similar(R::ReshapedArray, ::Type{T}, extents::Dims) where {T} = similar(R.parent, T, extents)

@propagate_inbounds function getindex(R::ReshapedArray, i::Int)
    @boundscheck checkbounds(R, i)
    return R.parent[i]
end

@propagate_inbounds function setindex!(R::ReshapedArray, x, i::Int)
    @boundscheck checkbounds(R, i)
    R.parent[i] = x
    return R
end

# The AbstractArray interface: what follows from a type's `size` and `IndexStyle`.
#
# Each open function has one fallback here, as general as its documented signature, so that a
# user's method is always the more specific.

export AbstractArray, AbstractVector, AbstractMatrix, AbstractVecOrMat, DenseArray, DenseVector
export DenseMatrix, Dims, IndexStyle, IndexLinear, IndexCartesian
export size, axes, ndims, length, eachindex, keys, firstindex, lastindex, similar, empty, parent
export keytype, valtype, strides, stride, promote_shape

abstract type AbstractArray{T,N} end
abstract type DenseArray{T,N} <: AbstractArray{T,N} end

const AbstractVector{T} = AbstractArray{T,1}
const AbstractMatrix{T} = AbstractArray{T,2}
const AbstractVecOrMat{T} = Union{AbstractArray{T,1},AbstractArray{T,2}}
const DenseVector{T} = DenseArray{T,1}
const DenseMatrix{T} = DenseArray{T,2}
const Dims{N} = NTuple{N,Int}

abstract type IndexStyle end
struct IndexLinear <: IndexStyle end
struct IndexCartesian <: IndexStyle end

IndexStyle(A::AbstractArray) = IndexStyle(typeof(A))
IndexStyle(::Type{<:AbstractArray}) = IndexCartesian()
IndexStyle(A::AbstractArray, B::AbstractArray, rest::AbstractArray...) =
    IndexStyle(IndexStyle(A), IndexStyle(B, rest...))
IndexStyle(::IndexLinear, ::IndexLinear) = IndexLinear()
IndexStyle(::IndexStyle, ::IndexStyle) = IndexCartesian()

is_linear(A::AbstractArray) = IndexStyle(typeof(A)) isa IndexLinear

eltype(::Type{<:AbstractArray{T}}) where {T} = @isdefined(T) ? T : Any
ndims(::AbstractArray{T,N}) where {T,N} = N
ndims(::Type{<:AbstractArray{<:Any,N}}) where {N} = N
keytype(::AbstractArray{T,N}) where {T,N} = N == 1 ? Int : CartesianIndex{N}
valtype(::AbstractArray{T}) where {T} = T
parent(A::AbstractArray) = A

# Shapes: tuples of extents.

extent_product(::Tuple{}) = 1
@inline extent_product(extents::Tuple) = extents[1] * extent_product(tail(extents))

extent_of(extent::Integer) = Int(extent)
extent_of(axis::AbstractUnitRange) = Int(length(axis))
to_shape(extents::Dims) = extents
to_shape(extents::Tuple) = map(extent_of, extents)

@noinline function throw_shapes_differ(a::Tuple, b::Tuple)
    d = findfirst(d -> get(a, d, 1) != get(b, d, 1), 1:max(length(a), length(b)))
    throw(DimensionMismatch("dimensions must match: a has dims $(map(OneTo, a)), " *
                            "b has dims $(map(OneTo, b)), mismatch at $d"))
end

@noinline throw_bad_dimension(d) = throw(ArgumentError("dimension must be ≥ 1, got $d"))

# Whether two shapes are the same but for trailing ones.
shapes_agree(::Tuple{}, ::Tuple{}) = true
shapes_agree(a::Tuple, ::Tuple{}) = extent_product(a) == 1
shapes_agree(::Tuple{}, b::Tuple) = extent_product(b) == 1
@inline shapes_agree(a::Tuple, b::Tuple) = a[1] == b[1] && shapes_agree(tail(a), tail(b))

promote_shape(a::Dims, b::Dims) =
    !shapes_agree(a, b) ? throw_shapes_differ(a, b) : length(a) >= length(b) ? a : b
promote_shape(A::AbstractArray, B::AbstractArray) = map(OneTo, promote_shape(size(A), size(B)))

require_same_shape(A, B) =
    shapes_agree(size(A), size(B)) ? nothing : throw_shapes_differ(size(A), size(B))

size(A::AbstractArray{T,N}, d) where {T,N} = d <= N ? size(A)[d] : 1
@inline length(A::AbstractArray) = extent_product(size(A))
isempty(A::AbstractArray) = length(A) == 0
@inline axes(A) = map(OneTo, size(A))
axes(items::Tuple) = (OneTo(nfields(items)),)
axes(items::Tuple, d) = d == 1 ? OneTo(nfields(items)) : OneTo(1)
@inline axes(A::AbstractArray{T,N}, d) where {T,N} = d <= N ? axes(A)[d] : OneTo(1)

strides(A::DenseArray) = ntuple(d -> prod(size(A, k) for k in 1:d-1; init=1), Val(ndims(A)))
stride(A::AbstractArray, d::Integer) = d <= ndims(A) ? strides(A)[d] : length(A)

elsize(A::AbstractArray) = elsize(typeof(A))
elsize(::Type{<:AbstractArray{T}}) where {T} = isbitstype(T) ? sizeof(T) : sizeof(Int)

@inline has_offset_axes(A::AbstractArray) = !(axes(A) isa Tuple{Vararg{OneTo}})

require_one_based_indexing(arrays...) =
    all(A -> all(axis -> first(axis) == 1, axes(A)), arrays) ||
    throw(ArgumentError("offset arrays are not supported but got an array with index other than 1"))

# Positions.

@inline linear_axis(A::AbstractArray) = OneTo(length(A))
@inline linear_axis(A::AbstractVector) = axes(A)[1]

@inline eachindex(A::AbstractArray) = eachindex(IndexStyle(A), A)
@inline eachindex(A::AbstractVector) = linear_axis(A)
@inline eachindex(::IndexLinear, A::AbstractArray) = linear_axis(A)
@inline eachindex(::IndexCartesian, A::AbstractArray) = CartesianIndices(axes(A))
@inline eachindex(A::AbstractArray, B::AbstractArray, rest::AbstractArray...) =
    eachindex(IndexStyle(A, B, rest...), A, B, rest...)
@inline function eachindex(style::IndexStyle, A::AbstractArray, B::AbstractArray,
                           rest::AbstractArray...)
    own, others = eachindex(style, A), eachindex(style, B, rest...)
    axes(own) == axes(others) || throw_indices_differ(own, others)
    return own
end

@noinline throw_indices_differ(a, b) =
    throw(DimensionMismatch("all inputs to eachindex must have the same indices, got $a and $b"))

keys(A::AbstractArray) = CartesianIndices(axes(A))
keys(A::AbstractVector) = has_offset_axes(A) ? linear_axis(A) : LinearIndices(A)
pairs(::IndexLinear, A::AbstractArray) = Pairs(A, LinearIndices(A))
pairs(::IndexCartesian, A::AbstractArray) = Pairs(A, CartesianIndices(A))

@inline firstindex(A::AbstractArray) = first(linear_axis(A))
@inline lastindex(A::AbstractArray) = last(linear_axis(A))
@inline firstindex(A, d) = first(axes(A, d))
@inline lastindex(A, d) = last(axes(A, d))
@inline first(A::AbstractArray) = A[firstindex(A)]

@inline function iterate(A::AbstractArray)
    positions = eachindex(A)
    next = iterate(positions)
    next === nothing && return nothing
    return A[next[1]], (positions, next[2])
end

@inline function iterate(A::AbstractArray, state)
    positions = state[1]
    next = iterate(positions, state[2])
    next === nothing && return nothing
    return A[next[1]], (positions, next[2])
end

# Every form of `similar` ends in the last, which is the one that a user's type overrides.

similar(A::AbstractArray{T}) where {T} = similar(A, T)
similar(A::AbstractArray, ::Type{T}) where {T} = similar(A, T, to_shape(size(A)))
similar(A::AbstractArray{T}, extents::Tuple) where {T} = similar(A, T, to_shape(extents))
similar(A::AbstractArray{T}, extents::Extent...) where {T} = similar(A, T, to_shape(extents))
similar(A::AbstractArray, ::Type{T}, extents::Extent...) where {T} =
    similar(A, T, to_shape(extents))
similar(A::AbstractArray, ::Type{T}, extents::Tuple{Extent,Vararg{Extent}}) where {T} =
    similar(A, T, to_shape(extents))
similar(::AbstractArray, ::Type{T}, extents::Dims{N}) where {T,N} = Array{T,N}(undef, extents)

similar(::Type{A}, extents::Tuple) where {A<:AbstractArray} = A(undef, to_shape(extents))
similar(::Type{A}, extents::Extent...) where {A<:AbstractArray} = A(undef, to_shape(extents))

similar_to(model, ::Type{T}, extents::Dims) where {T} =
    model isa AbstractArray ? similar(model, T, extents) : Array{T}(undef, extents)

const Extent = Union{Integer,AbstractUnitRange}

empty(v::AbstractVector{T}) where {T} = similar(v, T, (0,))
empty(v::AbstractVector, ::Type{T}) where {T} = similar(v, T, (0,))

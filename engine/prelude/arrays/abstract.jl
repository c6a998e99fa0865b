# The AbstractArray interface: what follows from a type's `size`, `axes` and `IndexStyle`.
#
# Each open function has one fallback here, as general as its documented signature, so that a
# user's method is always the more specific.

export AbstractArray, AbstractVector, AbstractMatrix, AbstractVecOrMat, DenseArray, DenseVector
export DenseMatrix, DenseVecOrMat, IndexStyle, IndexLinear, IndexCartesian
export size, axes, ndims, length, eachindex, keys, firstindex, lastindex, parent, keytype, valtype

abstract type AbstractArray{T,N} end
abstract type DenseArray{T,N} <: AbstractArray{T,N} end

const AbstractVector{T} = AbstractArray{T,1}
const AbstractMatrix{T} = AbstractArray{T,2}
const AbstractVecOrMat{T} = Union{AbstractArray{T,1},AbstractArray{T,2}}
const DenseVector{T} = DenseArray{T,1}
const DenseMatrix{T} = DenseArray{T,2}
const DenseVecOrMat{T} = Union{DenseArray{T,1},DenseArray{T,2}}

abstract type IndexStyle end
struct IndexLinear <: IndexStyle end
struct IndexCartesian <: IndexStyle end

IndexStyle(A::AbstractArray) = IndexStyle(typeof(A))
IndexStyle(::Type{<:AbstractArray}) = IndexCartesian()
IndexStyle(::Type{Union{}}) = IndexLinear()
IndexStyle(A::AbstractArray, B::AbstractArray, rest::AbstractArray...) =
    IndexStyle(IndexStyle(A), IndexStyle(B, rest...))
IndexStyle(::IndexLinear, ::IndexLinear) = IndexLinear()
IndexStyle(::IndexStyle, ::IndexStyle) = IndexCartesian()

is_linear(A::AbstractArray) = IndexStyle(A) isa IndexLinear

eltype(::Type{<:AbstractArray{T}}) where {T} = @isdefined(T) ? T : Any
ndims(::AbstractArray{T,N}) where {T,N} = N
ndims(::Type{<:AbstractArray{<:Any,N}}) where {N} = N
keytype(A::AbstractArray) = keytype(typeof(A))
keytype(::Type{A}) where {A<:AbstractArray} = ndims(A) == 1 ? Int : CartesianIndex{ndims(A)}
valtype(A::AbstractArray) = valtype(typeof(A))
valtype(::Type{A}) where {A<:AbstractArray} = eltype(A)
parent(A::AbstractArray) = A

size(A::AbstractArray{T,N}, d) where {T,N} = d::Integer <= N ? size(A)[d] : 1
@inline length(A::AbstractArray) = extent_product(size(A))
isempty(A::AbstractArray) = length(A) == 0
@inline axes(A) = map(oneto, size(A))
axes(items::Tuple) = (OneTo(nfields(items)),)
axes(items::Tuple, d) = d == 1 ? OneTo(nfields(items)) : OneTo(1)
@inline axes(A::AbstractArray{T,N}, d) where {T,N} = d::Integer <= N ? axes(A)[d] : OneTo(1)
@inline axes1(A) = next_axis(axes(A))

elsize(A::AbstractArray) = elsize(typeof(A))
elsize(::Type{<:AbstractArray{T}}) where {T} = aligned_sizeof(T)

# Positions.

@inline linear_axis(A::AbstractArray) = oneto(length(A))
@inline linear_axis(A::AbstractVector) = axes(A)[1]

@inline eachindex(A::AbstractArray) = eachindex(IndexStyle(A), A)
@inline eachindex(A::AbstractVector) = linear_axis(A)
@inline eachindex(::IndexLinear, A::AbstractArray) = linear_axis(A)
@inline eachindex(::IndexCartesian, A::AbstractArray) = CartesianIndices(A)
eachindex(collections...) = keys(collections...)
@inline eachindex(A::AbstractArray, B::AbstractArray, rest::AbstractArray...) =
    eachindex(IndexStyle(A, B, rest...), A, B, rest...)
@inline function eachindex(style::IndexStyle, A::AbstractArray, B::AbstractArray,
                           rest::AbstractArray...)
    own, others = eachindex(style, A), eachindex(style, B, rest...)
    agree = style isa IndexLinear ? same_axis(own, others) : same_axes(own.indices, others.indices)
    agree || throw_indices_differ(style, own, others)
    return own
end

@noinline function throw_indices_differ(style::IndexStyle, a, b)
    kind, a, b = style isa IndexLinear ? ("indices", a, b) : ("axes", a.indices, b.indices)
    throw(DimensionMismatch("all inputs to eachindex must have the same $kind, got $a and $b"))
end

keys(A::AbstractArray) = CartesianIndices(A)
keys(A::AbstractVector) = LinearIndices(A)
keys(style::IndexStyle, arrays::AbstractArray...) = eachindex(style, arrays...)
pairs(::IndexLinear, A::AbstractArray) = Pairs(A, LinearIndices(A))
pairs(::IndexCartesian, A::AbstractArray) = Pairs(A, CartesianIndices(A))

@inline firstindex(A::AbstractArray) = first(linear_axis(A))
@inline lastindex(A::AbstractArray) = last(linear_axis(A))
@inline firstindex(A, d) = first(axes(A, d))
@inline lastindex(A, d) = last(axes(A, d))
@inline first(A::AbstractArray) = A[first(eachindex(A))]

@inline function iterate(A::AbstractArray)
    positions = eachindex(A)
    next = iterate(positions)
    next === nothing && return nothing
    return A[next[1]], (positions, next[2])
end

@inline function iterate(A::AbstractArray, state)
    positions = state[1]
    next = iterate(positions, tail(state)...)
    next === nothing && return nothing
    return A[next[1]], (positions, next[2])
end

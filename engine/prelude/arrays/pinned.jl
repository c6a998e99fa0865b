# The form of an array that loops over whole arrays work on.
#
# `pinned(A)` has the elements and the size that `A` has now, with axes that start at 1. It stays
# safe to index under @inbounds whatever a function called from the loop does to `A`: it holds the
# block of memory rather than the resizable Array. A user's array is trusted to keep its size.

struct PinnedArray{T,N} <: AbstractArray{T,N}
    data::Memory{T}
    extents::NTuple{N,Int}
end

IndexStyle(::Type{<:PinnedArray}) = IndexLinear()
is_one_based(::Union{Array,PinnedArray}) = true
@inline size(P::PinnedArray) = __getfield(P, :extents)

@inline getindex(P::PinnedArray, i::Int) = __memory_load(__getfield(P, :data), __subtract(i, 1))
@inline getindex(P::PinnedArray{T,2}, i::Int, j::Int) where {T} = P[i+(j-1)*P.extents[1]]

@inline function setindex!(P::PinnedArray{T}, x, i::Int) where {T}
    __memory_store(__getfield(P, :data), __subtract(i, 1), x isa T ? x : convert(T, x)::T)
    return P
end
@inline setindex!(P::PinnedArray{T,2}, x, i::Int, j::Int) where {T} =
    setindex!(P, x, i + (j - 1) * P.extents[1])

@inline pinned(A::AbstractArray) = rebased(A)
@inline pinned(A::Array{T,N}) where {T,N} = __new(PinnedArray{T,N}, __getfield(A, :data), size(A))

@inline function pinned(V::SubArray)
    indices = map(frozen_index, V.indices)
    checkbounds(V.parent, indices...)
    return rebased(subarray(is_one_based(V.parent) ? pinned(V.parent) : V.parent, indices))
end

frozen_index(index::Union{Int,AbstractRange}) = index
frozen_index(index::AbstractArray) = collect(index)

@inline function pinned(R::ReshapedArray)
    length(R.parent) >= length(R) || throw_bounds(R.parent, (length(R),))
    cells = pinned(R.parent)
    return ReshapedArray{eltype(R),ndims(R),typeof(cells),Tuple{}}(cells, size(R))
end

# An array with its axes moved to start at 1.
struct Rebased{T,N,P} <: AbstractArray{T,N}
    parent::P
end

@inline rebased(A::AbstractArray{T,N}) where {T,N} = is_one_based(A) ? A : Rebased{T,N,typeof(A)}(A)

IndexStyle(::Type{Rebased{T,N,P}}) where {T,N,P} = IndexStyle(P)
size(R::Rebased) = extents_of(size(R.parent))
parent(R::Rebased) = R.parent

@inline own_index(R::Rebased, index::Dims) =
    index isa Tuple{Int} ? (index[1] - 1 + Int(firstindex(R.parent)),) :
    on_axes(R.parent, fit_index(axes(R), index))

@propagate_inbounds getindex(R::Rebased, index::Int...) = R.parent[own_index(R, index)...]
@propagate_inbounds setindex!(R::Rebased, x, index::Int...) = (R.parent[own_index(R, index)...] = x; R)

# What a loop over whole arrays needs to know first: that it may leave out bounds checks, and
# whether its source overlaps its destination.
#
# `pinned(A)` has the elements and the size that `A` has now, and stays safe to index under
# @inbounds whatever a function called from the loop does to `A`: it holds the block of memory
# rather than the resizable Array. A user's array is left as it is, except that its axes
# are made to start at 1.

struct PinnedArray{T,N} <: AbstractArray{T,N}
    data::Memory{T}
    extents::NTuple{N,Int}
end

IndexStyle(::Type{<:PinnedArray}) = IndexLinear()
@inline size(P::PinnedArray) = __getfield(P, :extents)

@inline getindex(P::PinnedArray, i::Int) = __memory_load(__getfield(P, :data), __subtract(i, 1))
@inline getindex(P::PinnedArray{T,2}, i::Int, j::Int) where {T} = P[i+(j-1)*P.extents[1]]

@inline function setindex!(P::PinnedArray{T}, x, i::Int) where {T}
    __memory_store(__getfield(P, :data), __subtract(i, 1), x isa T ? x : convert(T, x)::T)
    return P
end
@inline setindex!(P::PinnedArray{T,2}, x, i::Int, j::Int) where {T} =
    setindex!(P, x, i + (j - 1) * P.extents[1])

@inline pinned(A::AbstractArray) = has_offset_axes(A) ? subarray(A, map(UnitRange, axes(A))) : A
@inline pinned(A::Array{T,N}) where {T,N} = __new(PinnedArray{T,N}, __getfield(A, :data), size(A))

@inline function pinned(V::SubArray)
    indices = map(frozen_index, V.indices)
    checkbounds(V.parent, indices...)
    return subarray(has_offset_axes(V.parent) ? V.parent : pinned(V.parent), indices)
end

frozen_index(index::Union{Int,AbstractRange}) = index
frozen_index(index::AbstractArray) = Array(index)

@inline function pinned(R::ReshapedArray)
    length(R.parent) >= length(R) || throw_bounds(R.parent, (length(R),))
    return reshaped(pinned(R.parent), size(R))
end

# Overlap.

# Something that is identical for arrays that share elements.
storage_of(A::AbstractArray) = parent(A) === A ? A : storage_of(parent(A))
storage_of(A::Array) = A.data
storage_of(A::Union{SubArray,ReshapedArray}) = storage_of(A.parent)
storage_of(::AbstractRange) = nothing

@inline mightalias(A::AbstractArray, B::AbstractArray) = storage_of(A) === storage_of(B)
@inline function mightalias(A::SubArray, B::SubArray)
    storage_of(A) === storage_of(B) || return false
    comparable = A.parent === B.parent && nfields(A.indices) == nfields(B.indices)
    return !(comparable && any(map(indices_disjoint, A.indices, B.indices)))
end

indices_disjoint(a, b) = false
@inline indices_disjoint(a::Union{Int,AbstractRange}, b::Union{Int,AbstractRange}) =
    max(first(a), last(a)) < min(first(b), last(b)) ||
    max(first(b), last(b)) < min(first(a), last(a))

# `source`, or a copy if writing to `destination` could change it.
unaliased(destination::AbstractArray, source::AbstractArray) =
    mightalias(destination, source) ? Array(source) : source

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
is_one_based(::Union{Array,PinnedArray,PinnedWindow}) = true
@inline size(P::PinnedArray) = __getfield(P, :extents)
@inline length(P::PinnedArray{T,1}) where {T} = __getfield(__getfield(P, :extents), 1)

@inline getindex(P::PinnedArray, i::Int) = __memory_load(__getfield(P, :data), __subtract(i, 1))
@inline getindex(P::PinnedArray, index::Int...) =
    __memory_load(__getfield(P, :data), linear_offset(__getfield(P, :extents), index))

@inline iterate(P::PinnedArray, i::Int=1) =
    __less_signed(length(P), i) ? nothing : (P[i], __add(i, 1))

@inline function setindex!(P::PinnedArray{T}, x, i::Int) where {T}
    __memory_store(__getfield(P, :data), __subtract(i, 1), x isa T ? x : convert(T, x)::T)
    return P
end
@inline setindex!(P::PinnedArray, x, index::Int...) =
    setindex!(P, x, __add(linear_offset(__getfield(P, :extents), index), 1))

# A view by ranges whose elements do not follow one another. With `IsUnit`, the first step is one,
# which vectorizing needs to know.
struct PinnedWindow{T,N,IsLinear,IsUnit} <: AbstractArray{T,N}
    data::Memory{T}
    extents::NTuple{N,Int}
    steps::NTuple{N,Int}
end

IndexStyle(::Type{<:PinnedWindow{T,N,true}}) where {T,N} = IndexLinear()
@inline size(W::PinnedWindow) = __getfield(W, :extents)

@inline function window_offset(W::PinnedWindow{T,N,IsLinear,IsUnit}, index::Dims) where {T,N,IsLinear,IsUnit}
    steps = __getfield(W, :steps)
    index isa (IsLinear ? Union{Tuple{Int},Dims{N}} : Dims{N}) || return window_offset(W, full_index(W, index))
    return stepped_offset(IsUnit ? (1, tail(steps)...) : steps, index)
end

stepped_offset(steps::Tuple, ::Tuple{}) = 0
@inline stepped_offset(steps::Tuple, index::Dims) =
    __add(__multiply(__subtract(__getfield(index, 1), 1), __getfield(steps, 1)),
          stepped_offset(after_first(steps...), after_first(index...)))

@inline getindex(W::PinnedWindow, index::Int...) =
    __memory_load(__getfield(W, :data), window_offset(W, index))
@inline function setindex!(W::PinnedWindow{T}, x, index::Int...) where {T}
    __memory_store(__getfield(W, :data), window_offset(W, index), x isa T ? x : convert(T, x)::T)
    return W
end

@inline pinned(A::AbstractArray) = rebased(A)
@inline pinned(A::Array{T,N}) where {T,N} = __new(PinnedArray{T,N}, __getfield(A, :data), size(A))

const PlainIndex = Union{Int,UnitRange{Int},OneTo{Int},StepRange{Int,Int},Slice{OneTo{Int}}}

@inline function pinned(V::SubArray{T,N,<:Array,<:Tuple{Vararg{PlainIndex}},L}) where {T,N,L}
    A, indices, extents = V.parent, V.indices, size(V)
    A isa Vector && checkbounds(A, indices...)
    start = extent_product(extents) == 0 ? 0 : linear_offset(size(A), map(first, indices))
    data, is_unit = __memory_offset(A.data, start), N === 0 || indices[1] isa AbstractUnitRange
    L && is_unit && return __new(PinnedArray{T,N}, data, extents)
    return __new(PinnedWindow{T,N,L,is_unit}, data, extents, window_steps(size(A), indices, 1))
end

window_steps(extents::Tuple, ::Tuple{}, distance::Int) = ()
@inline function window_steps(extents::Tuple, indices::Tuple, distance::Int)
    later = window_steps(later_axes(extents), tail(indices),
                         extents isa Tuple{} ? distance : distance * extents[1])
    return indices[1] isa Int ? later : (distance * step(indices[1]), later...)
end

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
    cells isa PinnedArray && return __new(PinnedArray{eltype(R),ndims(R)}, cells.data, size(R))
    return ReshapedArray(cells, size(R))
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

# Loops over several dimensions go a column at a time, so that the inner loop is one over a vector.

@inline column_starts(A::AbstractArray) = CartesianIndices(later_axes(size(A)))

# Of a user's array.
struct Column{T,P,N} <: AbstractArray{T,1}
    parent::P
    later::NTuple{N,Int}
end

IndexStyle(::Type{<:Column}) = IndexLinear()
size(column::Column) = (size(column.parent, 1),)
@propagate_inbounds getindex(column::Column, i::Int) = column.parent[i, column.later...]
@propagate_inbounds setindex!(column::Column, x, i::Int) = (column.parent[i, column.later...] = x; column)

# The column of a pinned array at the indices `later`, in which any is taken for an extent of one.
@inline function column_at(A::AbstractArray{T,N}, later::Dims) where {T,N}
    N === 1 && return A
    extents = size(A)
    index = clamped_index(later_axes(extents), later)
    A isa Union{PinnedArray,PinnedWindow} || return Column{T,typeof(A),nfields(index)}(A, index)
    height = N === 0 ? (1,) : (extents[1],)
    offset = A isa PinnedArray ? linear_offset(extents, (1, index...)) : window_offset(A, (1, index...))
    data = __memory_offset(__getfield(A, :data), offset)
    A isa Union{PinnedArray,PinnedWindow{T,N,<:Any,true}} && return __new(PinnedArray{T,1}, data, height)
    return __new(PinnedWindow{T,1,true,false}, data, height, (A.steps[1],))
end

clamped_index(::Tuple{}, index::Tuple) = ()
@inline clamped_index(extents::Tuple, index::Tuple) =
    (index isa Tuple{} || extents[1] == 1 ? 1 : index[1], clamped_index(tail(extents), later_axes(index))...)

# For indexing by one number, which all ranks then share the code for.
flattened(A::AbstractArray) = A
@inline flattened(P::PinnedArray{T}) where {T} = __new(PinnedArray{T,1}, P.data, (length(P),))

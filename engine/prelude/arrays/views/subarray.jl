# SubArray: some of another array's elements, shared with it.
#
# It is immutable, so making one allocates nothing. A Vector can shrink after a view of it was
# made, so every access is checked against the parent too.

export SubArray, view, parentindices, selectdim

# If L is true, element `i` is `parent[offset1 + stride1 * i]`.
struct SubArray{T,N,P,I,L} <: AbstractArray{T,N}
    parent::P
    indices::I
    offset1::Int
    stride1::Int
end

const LinearView{T,N,P,I} = SubArray{T,N,P,I,true}

@inline function view(A::AbstractArray, indices...)
    reduced = to_indices(A, indices)
    @boundscheck checkbounds(A, reduced...)
    # Part of a range, or of a block of positions, is another.
    A isa Union{BuiltinRange,CartesianIndices} && reduced isa NTuple{ndims(A),OrdinalRange{Int}} &&
        ndims(A) > 0 && return reduced isa Tuple{Vararg{Slice}} ? A : A[indices...]
    total_rank(reduced) === ndims(A) && return unsafe_view(A, reduced...)
    return view_of_other_rank(A, reduced)
end

# The indices of a SubArray cover exactly the dimensions of its parent.
@inline function view_of_other_rank(A::AbstractArray, indices::Tuple)
    rank = total_rank(indices)
    rank === ndims(A) && return unsafe_view(A, indices...)
    rank > ndims(A) && last(indices) isa Int && return view_of_other_rank(A, front(indices))
    return unsafe_view(reshape(A, Val(rank)), indices...)
end

# Writing through the view must not change its indices.
@inline function unsafe_view(A::AbstractArray, indices...)
    indices isa Tuple{Vararg{Union{Int,AbstractRange}}} && return SubArray(A, indices)
    return SubArray(A, map(index -> unalias(A, index), indices))
end

@inline function SubArray(A::AbstractArray, indices::Tuple)
    composes = A isa SubArray && nfields(indices) === ndims(A) &&
               indices isa Tuple{Vararg{Union{Int,AbstractArray{<:Integer}}}}
    return composes ? subarray(A.parent, parent_index(A.indices, indices)) : subarray(A, indices)
end

# A view by indices that are already reduced and checked.
@inline function subarray(A::AbstractArray{T}, indices::Tuple) where {T}
    linear = is_linear(A) && evenly_spaced(indices)
    shape = selected_axes(indices)
    View = SubArray{T,nfields(shape),typeof(A),typeof(indices),linear}
    linear || return __new(View, A, indices, 0, 0)
    stride, origin = leading_stride(size(A), indices), shape isa Tuple{Any} ? first(shape[1]) : 1
    return __new(View, A, indices, linear_position(A, map(first, indices)) - stride * origin, stride)
end

# Whether indices of these types always pick elements at equal distances.
evenly_spaced(::Tuple{}) = true
@inline function evenly_spaced(indices::Tuple)
    index, rest = indices[1], tail(indices)
    index isa Int && return evenly_spaced(rest)
    rest isa Dims && return index isa AbstractRange{Int}
    return index isa Slice && rest[1] isa AbstractUnitRange && evenly_spaced(rest)
end

leading_stride(extents::Tuple, ::Tuple{}) = 1
@inline function leading_stride(extents::Tuple, indices::Tuple)
    indices[1] isa Int || return Int(step(indices[1]))
    return extents isa Tuple{} ? 1 : Int(extents[1]) * leading_stride(tail(extents), tail(indices))
end

# The parent's indices for the view's `index`.
parent_index(::Tuple{}, ::Tuple{}) = ()
@propagate_inbounds function parent_index(indices::Tuple, index::Tuple)
    selector, rest = indices[1], tail(indices)
    selector isa Int && return (selector, parent_index(rest, index)...)
    selector isa AbstractVector{Int} &&
        return (selector[index[1]], parent_index(rest, tail(index))...)
    extents = size(selector)
    found = selector[take_as_many(index, extents)...]
    reduced = found isa CartesianIndex ? found.I : found isa AbstractArray ? (found,) : (to_index(found),)
    return (reduced..., parent_index(rest, drop_as_many(index, extents))...)
end

IndexStyle(::Type{<:LinearView}) = IndexLinear()
@inline axes(V::SubArray) = selected_axes(V.indices)
@inline size(V::SubArray) = selected_shape(V.indices)
parent(V::SubArray) = V.parent
parentindices(V::SubArray) = V.indices
parentindices(A::AbstractArray) = map(oneto, size(A))
similar(V::SubArray, ::Type{T}, extents::Dims) where {T} = similar(V.parent, T, extents)
copy(V::SubArray) = ndims(V) == 0 ? copymutable(V) : V.parent[V.indices...]
is_element_set(V::SubArray, index::Dims) =
    isassigned(V.parent, parent_index(V.indices, full_index(V, index))...)

selected_shape(::Tuple{}) = ()
@inline selected_shape(indices::Tuple) = indices[1] isa Int ? selected_shape(tail(indices)) :
    (size(indices[1])..., selected_shape(tail(indices))...)

# The types often say that the stride is one, which vectorizing needs to know.
@inline parent_position(V::LinearView, i::Int) =
    V.indices isa Tuple{AbstractUnitRange,Vararg{Any}} ? V.offset1 + i : V.offset1 + V.stride1 * i

@propagate_inbounds function getindex(V::SubArray{T,N,P,I,false}, index::Vararg{Int,N}) where {T,N,P,I}
    @boundscheck checkbounds(V, index...)
    return V.parent[parent_index(V.indices, index)...]
end

@propagate_inbounds function getindex(V::LinearView, i::Int)
    @boundscheck checkindex(Bool, linear_axis(V), i) || throw_bounds(V, (i,))
    return V.parent[parent_position(V, i)]
end

@propagate_inbounds function setindex!(V::SubArray{T,N,P,I,false}, x,
                                       index::Vararg{Int,N}) where {T,N,P,I}
    @boundscheck checkbounds(V, index...)
    V.parent[parent_index(V.indices, index)...] = x
    return V
end

@propagate_inbounds function setindex!(V::LinearView, x, i::Int)
    @boundscheck checkindex(Bool, linear_axis(V), i) || throw_bounds(V, (i,))
    V.parent[parent_position(V, i)] = x
    return V
end

# What `@views` and the left side of `.=` make of `A[indices...]`.
@propagate_inbounds maybeview(A, indices...) =
    A isa AbstractArray && !(indices isa Tuple{Vararg{Union{Number,AbstractCartesianIndex}}}) ?
    view(A, indices...) : getindex(A, indices...)
@propagate_inbounds dotview(A, indices...) = maybeview(A, indices...)

function selectdim(A::AbstractArray{T,N}, d::Integer, index) where {T,N}
    d >= 1 || throw_bad_dimension(d)
    d <= N || index == 1 || throw_bounds(A, (ntuple(k -> Colon(), d - 1)..., index))
    return view(A, ntuple(k -> k == d ? index : Colon(), Val(N))...)
end

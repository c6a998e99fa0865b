# The same elements under another shape, shared with the original.

export reshape, vec, dropdims

struct ReshapedArray{T,N,P,MI} <: AbstractArray{T,N}
    parent::P
    dims::NTuple{N,Int}
end

ReshapedArray(A::AbstractArray{T}, extents::Dims{N}, ::Tuple=()) where {T,N} =
    ReshapedArray{T,N,typeof(A),Tuple{}}(A, extents)

# Every form ends in the one with Dims, or in one with other axes, which only a user's method takes.
reshape(A::AbstractArray, extents::Union{Extent,Colon}...) = reshape(A, extents)
reshape(A::AbstractArray, extents::Dims) = checked_reshape(A, extents)
function reshape(A::AbstractArray, extents::Tuple{Vararg{Union{PlainExtent,Colon}}})
    A isa AbstractVector && extents isa Tuple{Colon} && return A
    return reshape(A, extents isa Tuple{Vararg{Extent}} ? to_shape(extents) : fill_in_colon(A, extents))
end

# Merges the last dimensions, or adds some of one element.
reshape(A::AbstractArray, ::Val{N}) where {N} =
    N === ndims(A) ? A : reshape(A, axes_of_rank(Val(N), axes(A)))

axes_of_rank(rank::Val, given::Tuple) = axes_of_rank(take_as_many((), counter_of(rank)), given)
@inline function axes_of_rank(wanted::Tuple, given::Tuple)
    (wanted isa Tuple{} || given isa Tuple{}) && return wanted
    wanted isa Tuple{Any} && !(given isa Tuple{Any}) && return (oneto(merged_extent(given...)),)
    return (given[1], axes_of_rank(tail(wanted), tail(given))...)
end

merged_extent(given...) = extent_product(map(length, given))

function checked_reshape(A::AbstractArray, extents::Dims)
    element_count(extents) == length(A) || throw_bad_reshape(A, extents)
    return reshaped(A, extents)
end

@noinline throw_bad_reshape(A::AbstractArray, shape::Dims) = throw(DimensionMismatch(
    A isa Union{Array,BitArray} ?
    "new dimensions $shape must be consistent with array size $(length(A))" :
    "parent has $(length(A)) elements, which is incompatible with size $shape"))

function fill_in_colon(A::AbstractArray, extents::Tuple)
    count(extent -> extent isa Colon, extents) == 1 || throw(DimensionMismatch(
        "new dimensions $extents may have at most one omitted dimension specified by `Colon()`"))
    known = extent_product(map(extent -> extent isa Colon ? 1 : extent_of(extent), extents))
    omitted, left_over = divrem(Int(length(A)), known)
    left_over == 0 || throw(DimensionMismatch("array size $(length(A)) must be divisible by " *
                                              "the product of the new dimensions $extents"))
    return map(extent -> extent isa Colon ? omitted : extent_of(extent), extents)
end

reshaped(A::AbstractArray, extents::Dims{N}) where {N} =
    N === 1 && A isa AbstractVector && is_one_based(A) ? A : ReshapedArray(A, extents)
reshaped(R::ReshapedArray, extents::Dims) = reshaped(R.parent, extents)

function reshaped(A::Array{T}, extents::Dims{N}) where {T,N}
    A isa Array{T,N} && size(A) == extents && return A
    A isa Vector && A.capacity >= 0 && __store_field(A, :capacity, BORROWED_CAPACITY)
    return borrowing(A, extents)
end

borrowing(A::Array{T}, extents::Dims{N}) where {T,N} =
    __new(Array{T,N}, A.data, A.length, BORROWED_CAPACITY, extents)

vec(A::AbstractArray) = A isa AbstractVector ? A : reshape(A, length(A))

function dropdims(A::AbstractArray{T,N}; dims) where {T,N}
    all(d -> 1 <= d <= N, dims) || throw(ArgumentError("dropped dims must be in range 1:ndims(A)"))
    all(d -> size(A, d) == 1, dims) || throw(ArgumentError("dropped dims must all be size 1"))
    allunique(dims) || throw(ArgumentError("dropped dims must be unique"))
    kept = [d for d in 1:N if !(d in dims)]
    return reshape(A, ntuple(d -> axes(A, kept[d]), Val(N - length(dims))))
end

IndexStyle(::Type{<:ReshapedArray{T,N,P}}) where {T,N,P} = IndexStyle(P)
size(R::ReshapedArray) = R.dims
parent(R::ReshapedArray) = R.parent
parentindices(R::ReshapedArray) = map(oneto, size(R.parent))
similar(R::ReshapedArray, ::Type{T}, extents::Dims) where {T} = similar(R.parent, T, extents)

@inline function index_in_parent(R::ReshapedArray, index::Dims)
    A, i = R.parent, linear_position(R, index)
    is_linear(A) || return on_axes(A, cartesian_position(size(A), i - 1))
    return (is_one_based(A) ? i : i - 1 + Int(firstindex(A)),)
end

@propagate_inbounds function getindex(R::ReshapedArray, index::Int...)
    @boundscheck checkbounds(R, index...)
    return R.parent[index_in_parent(R, index)...]
end

@propagate_inbounds function setindex!(R::ReshapedArray, x, index::Int...)
    @boundscheck checkbounds(R, index...)
    R.parent[index_in_parent(R, index)...] = x
    return R
end

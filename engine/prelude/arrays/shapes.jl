# Shapes: tuples of extents or of axes, and the making of an array of a shape.

export Dims, promote_shape, similar, empty

const Dims{N} = NTuple{N,Int}
const Indices{N} = NTuple{N,AbstractUnitRange}
const Extent = Union{Integer,AbstractUnitRange}

# What Array can be made from. Other axes are for a package to give a meaning.
const PlainExtent = Union{Integer,OneTo}

@inline oneto(count) = OneTo(count)

extent_product(::Tuple{}) = 1
@inline extent_product(extents::Tuple) = extents[1] * extent_product(tail(extents))

extent_of(extent::Integer) = Int(extent)
extent_of(axis::AbstractUnitRange) = Int(length(axis))
extents_of(shape::Tuple) = map(extent_of, shape)

to_shape(extents::Dims) = extents
to_shape(extents::Tuple) = map(to_shape, extents)
to_shape(extent::Integer) = Int(extent)
to_shape(axis::OneTo) = Int(__getfield(axis, :stop))
to_shape(axis::AbstractUnitRange) = axis

# The first of the axes that remain, and those after it. Every array has endless axes 1:1.
next_axis(::Tuple{}) = OneTo(1)
next_axis(remaining::Tuple) = remaining[1]
later_axes(::Tuple{}) = ()
later_axes(remaining::Tuple) = tail(remaining)
drop_as_many(items::Tuple, ::Tuple{}) = items
@inline drop_as_many(items::Tuple, counter::Tuple) = drop_as_many(later_axes(items), tail(counter))
take_as_many(remaining::Tuple, ::Tuple{}) = ()
@inline take_as_many(remaining::Tuple, counter::Tuple) =
    (next_axis(remaining), take_as_many(later_axes(remaining), tail(counter))...)
counter_of(count::Val) = ntuple(Returns(true), count)

# Where axes start.

# Whether the type alone says so, which lets a caller choose between results of different types.
starts_at_one(::OneTo) = true
starts_at_one(axis) = __is_singleton(typeof(axis))::Bool && first(axis) == 1
@inline is_one_based(A) = axes(A) isa Tuple{Vararg{OneTo}} || all(starts_at_one, axes(A))

has_offset_axes(A) = !is_one_based(A) && any(axis -> first(axis) != 1, axes(A))
has_offset_axes(::Colon) = false
has_offset_axes(arrays...) = any(has_offset_axes, arrays)

require_one_based_indexing(arrays...) = !has_offset_axes(arrays...) || throw_offset_axes()

@noinline throw_offset_axes() =
    throw(ArgumentError("offset arrays are not supported but got an array with index other than 1"))

# Comparing.

@inline same_axis(a::OneTo, b::OneTo) = __getfield(a, :stop) == __getfield(b, :stop)
same_axis(a::Integer, b::Integer) = a == b
same_axis(a, b) = length(a) == length(b) && (isempty(a) || first(a) == first(b))

same_axes(a::Tuple, b::Tuple) = nfields(a) == nfields(b) && shapes_agree(a, b)

# Whether two shapes are the same but for trailing ones.
@inline function shapes_agree(a::Tuple, b::Tuple)
    a isa Tuple{} && return b isa Tuple{} || shapes_agree(b, a)
    other = b isa Tuple{} && a[1] isa Integer ? 1 : next_axis(b)
    return same_axis(a[1], other) && shapes_agree(tail(a), later_axes(b))
end

function promote_shape(a::Tuple, b::Tuple)
    shapes_agree(a, b) || throw_shapes_differ(a, b)
    return nfields(a) >= nfields(b) ? a : b
end
promote_shape(A::AbstractArray, B::AbstractArray) = promote_shape(axes(A), axes(B))

require_same_shape(A, B) =
    shapes_agree(axes(A), axes(B)) ? nothing : throw_shapes_differ(axes(A), axes(B))

@noinline function throw_shapes_differ(a::Tuple, b::Tuple)
    d = findfirst(d -> !shapes_agree(a[d:min(d, end)], b[d:min(d, end)]), 1:max(length(a), length(b)))
    throw(DimensionMismatch("dimensions must match: a has dims $a, b has dims $b, mismatch at $d"))
end

@noinline throw_bad_dimension(d) = throw(ArgumentError("dimension must be ≥ 1, got $d"))

# Every form of `similar` ends in one with Dims, which a user's type overrides, or in one with
# other axes, which only a user's method takes. The two methods for tuples of plain extents keep
# those from a user's method for any axes.

similar(A::AbstractArray{T}) where {T} = similar(A, T)
similar(A::AbstractArray, ::Type{T}) where {T} = similar(A, T, to_shape(axes(A)))
similar(A::AbstractArray{T}, extents::Tuple) where {T} = similar(A, T, to_shape(extents))
similar(A::AbstractArray{T}, extents::Extent...) where {T} = similar(A, T, to_shape(extents))
similar(A::AbstractArray, ::Type{T}, extents::Extent...) where {T} =
    similar(A, T, to_shape(extents))
similar(A::AbstractArray, ::Type{T}, extents::Tuple{PlainExtent,Vararg{PlainExtent}}) where {T} =
    similar(A, T, to_shape(extents))
similar(::AbstractArray, ::Type{T}, extents::Dims{N}) where {T,N} = Array{T,N}(undef, extents)

similar(::Type{A}, extents::Extent...) where {A<:AbstractArray} = similar(A, extents)
similar(::Type{A}, extents::Tuple{PlainExtent,Vararg{PlainExtent}}) where {A<:AbstractArray} =
    similar(A, to_shape(extents))
similar(::Type{A}, extents::Dims) where {A<:AbstractArray} = A(undef, extents)

# Like `model` if that is an array, and otherwise like an Array.
@inline function similar_to(model, ::Type{T}, extents::Tuple) where {T}
    shape = to_shape(extents)
    model isa AbstractArray && return similar(model, T, shape)
    return shape isa Dims ? Array{T,nfields(shape)}(undef, shape) : similar(Array{T}, shape)
end

empty(v::AbstractVector{T}, ::Type{U}=T) where {T,U} = Array{U,1}()

# CartesianIndex, and the arrays of positions CartesianIndices and LinearIndices.

export CartesianIndex, CartesianIndices, LinearIndices

struct CartesianIndex{N}
    I::NTuple{N,Int}

    CartesianIndex{N}(index::NTuple{N,Integer}) where {N} = new{N}(to_shape(index))
end

CartesianIndex(index::NTuple{N,Integer}) where {N} = CartesianIndex{N}(index)
CartesianIndex(parts::Union{Integer,CartesianIndex}...) = CartesianIndex(coordinates_of(parts...))
CartesianIndex{N}(index::Vararg{Integer,N}) where {N} = CartesianIndex{N}(index)

coordinates_of() = ()
coordinates_of(i::Integer, rest...) = (i, coordinates_of(rest...)...)
coordinates_of(index::CartesianIndex, rest...) = (index.I..., coordinates_of(rest...)...)

Tuple(index::CartesianIndex) = index.I
length(::CartesianIndex{N}) where {N} = N
getindex(index::CartesianIndex, d::Integer) = index.I[d]
iterate(::CartesianIndex) = error("iteration is deliberately unsupported for CartesianIndex. " *
                                  "Use `I` rather than `I...`, or use `Tuple(I)...`")

zero(::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} =
    CartesianIndex(ntuple(d -> 0, Val(N)))
oneunit(::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} =
    CartesianIndex(ntuple(d -> 1, Val(N)))

-(a::CartesianIndex) = CartesianIndex(map(-, a.I))
+(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(+, a.I, b.I))
-(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(-, a.I, b.I))
*(factor::Integer, a::CartesianIndex) = CartesianIndex(map(i -> factor * i, a.I))
*(a::CartesianIndex, factor::Integer) = factor * a
min(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(min, a.I, b.I))
max(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = CartesianIndex(map(max, a.I, b.I))
isless(a::CartesianIndex{N}, b::CartesianIndex{N}) where {N} = isless(reverse(a.I), reverse(b.I))

struct CartesianIndices{N,R<:Tuple} <: AbstractArray{CartesianIndex{N},N}
    indices::R
end

@inline function CartesianIndices(extents::NTuple{N,Union{Integer,OrdinalRange}}) where {N}
    ranges = map(axis_of, extents)
    return CartesianIndices{N,typeof(ranges)}(ranges)
end
@inline CartesianIndices(A::AbstractArray) = CartesianIndices(axes(A))
CartesianIndices(corner::CartesianIndex) = CartesianIndices(corner.I)

axis_of(extent::Integer) = OneTo(Int(extent))
axis_of(axis::OrdinalRange{Int}) = axis

(::Colon)(low::CartesianIndex{N}, high::CartesianIndex{N}) where {N} =
    CartesianIndices(map(:, low.I, high.I))
(::Colon)(low::CartesianIndex{N}, step::CartesianIndex{N}, high::CartesianIndex{N}) where {N} =
    CartesianIndices(map(:, low.I, step.I, high.I))

@inline size(cells::CartesianIndices) = map(length, cells.indices)
@inline first(cells::CartesianIndices) = CartesianIndex(map(first, cells.indices))
@inline last(cells::CartesianIndices) = CartesianIndex(map(last, cells.indices))
in(index::CartesianIndex{N}, cells::CartesianIndices{N}) where {N} =
    all(map(in, index.I, cells.indices))

@inline function getindex(cells::CartesianIndices{N}, index::Vararg{Int,N}) where {N}
    @boundscheck checkbounds(cells, index...)
    return CartesianIndex(map(range_element, cells.indices, index))
end

@inline function iterate(cells::CartesianIndices)
    any(isempty, cells.indices) && return nothing
    index = first(cells)
    return index, index
end

@inline function iterate(cells::CartesianIndices, previous::CartesianIndex)
    found, coordinates = next_coordinates(cells.indices, previous.I)
    found || return nothing
    index = CartesianIndex(coordinates)
    return index, index
end

next_coordinates(::Tuple{}, ::Tuple{}) = false, ()
@inline function next_coordinates(ranges::Tuple, index::Tuple)
    axis = ranges[1]
    index[1] == last(axis) || return true, (index[1] + step(axis), tail(index)...)
    found, later = next_coordinates(tail(ranges), tail(index))
    return found, (first(axis), later...)
end

# Calls `visit(index, context...)` with each index of a shape, in column-major order. Unlike
# iteration, this makes nested loops, whose innermost can be vectorized.
@inline each_position(visit, ::Tuple{}, context...) = (visit((), context...); nothing)

@inline function each_position(visit, extents::Dims, context...)
    for later in CartesianIndices(tail(extents)), i in 1:extents[1]
        visit((i, later.I...), context...)
    end
end

struct LinearIndices{N,R<:Tuple} <: AbstractArray{Int,N}
    indices::R
end

@inline function LinearIndices(extents::NTuple{N,Extent}) where {N}
    ranges = map(axis_of, extents)
    return LinearIndices{N,typeof(ranges)}(ranges)
end
@inline LinearIndices(A::AbstractArray) = LinearIndices(axes(A))

IndexStyle(::Type{<:LinearIndices}) = IndexLinear()
@inline size(positions::LinearIndices) = map(length, positions.indices)

@inline function getindex(positions::LinearIndices, i::Int)
    @boundscheck checkbounds(positions, i)
    return i
end

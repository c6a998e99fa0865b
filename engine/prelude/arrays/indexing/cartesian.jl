# CartesianIndex, and the arrays of positions CartesianIndices and LinearIndices.

export CartesianIndex, CartesianIndices, LinearIndices

abstract type AbstractCartesianIndex{N} end

struct CartesianIndex{N} <: AbstractCartesianIndex{N}
    I::NTuple{N,Int}

    CartesianIndex{N}(index::NTuple{N,Integer}) where {N} = new{N}(to_shape(index))
end

CartesianIndex(index::NTuple{N,Integer}) where {N} = CartesianIndex{N}(index)
CartesianIndex(parts::Union{Integer,CartesianIndex}...) = CartesianIndex(coordinates_of(parts...))
CartesianIndex(parts::Tuple{Vararg{Union{Integer,CartesianIndex}}}) = CartesianIndex(parts...)
CartesianIndex{N}(index::Integer...) where {N} = CartesianIndex{N}(index)

# Coordinates that are left out are 1.
function CartesianIndex{N}(index::Tuple{Vararg{Integer}}) where {N}
    length(index) < N || throw(ArgumentError("input tuple of length $(length(index)), requested $N"))
    return CartesianIndex{N}((index..., 1))
end

coordinates_of() = ()
coordinates_of(i::Integer, rest...) = (i, coordinates_of(rest...)...)
coordinates_of(index::CartesianIndex, rest...) = (index.I..., coordinates_of(rest...)...)

Tuple(index::CartesianIndex) = index.I
convert(::Type{T}, index::CartesianIndex{1}) where {T<:Number} = convert(T, index[1])
convert(::Type{T}, index::CartesianIndex) where {T<:Tuple} = convert(T, index.I)
length(::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} = N
eltype(::Type{<:CartesianIndex}) = Int
getindex(index::CartesianIndex, d::Integer) = index.I[d]
setindex(index::CartesianIndex, i, d) = CartesianIndex(setindex(index.I, i, d))
iterate(::CartesianIndex) = error("iteration is deliberately unsupported for CartesianIndex. " *
                                  "Use `I` rather than `I...`, or use `Tuple(I)...`")
getindex(ref::Ref, ::CartesianIndex{0}) = ref[]
setindex!(ref::Ref, x, ::CartesianIndex{0}) = setindex!(ref, x)
hash(index::CartesianIndex, seed::UInt) = hash(index.I, ~seed)
show(io::IO, index::CartesianIndex) = print(io, "CartesianIndex", index.I)

zero(::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} =
    CartesianIndex(ntuple(d -> 0, Val(N)))
oneunit(::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} =
    CartesianIndex(ntuple(d -> 1, Val(N)))
one(index::Union{CartesianIndex{N},Type{CartesianIndex{N}}}) where {N} = oneunit(index)

+(a::CartesianIndex) = a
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
@inline CartesianIndices(A::AbstractArray) = CartesianIndices(map(self_indexed, axes(A)))
CartesianIndices(corner::CartesianIndex) = CartesianIndices(corner.I)

axis_of(extent::Integer) = OneTo(Int(extent))
axis_of(axis::OrdinalRange{Int,Int}) = axis
axis_of(axis::OrdinalRange{<:Integer}) = axis isa OneTo ? OneTo{Int}(length(axis)) :
    axis isa AbstractUnitRange ? convert(AbstractUnitRange{Int}, axis) : StepRange{Int,Int}(axis)

(::Colon)(low::CartesianIndex{N}, high::CartesianIndex{N}) where {N} =
    CartesianIndices(map(:, low.I, high.I))
(::Colon)(low::CartesianIndex{N}, step::CartesianIndex{N}, high::CartesianIndex{N}) where {N} =
    CartesianIndices(map(:, low.I, step.I, high.I))

@inline size(cells::CartesianIndices) = map(length, cells.indices)
@inline axes(cells::CartesianIndices) = map(axes1, cells.indices)
@inline first(cells::CartesianIndices) = CartesianIndex(map(first, cells.indices))
@inline last(cells::CartesianIndices) = CartesianIndex(map(last, cells.indices))
step(cells::CartesianIndices) = CartesianIndex(map(step, cells.indices))
in(index::CartesianIndex, cells::CartesianIndices) =
    length(index) == ndims(cells) && all(map(in, index.I, cells.indices))
==(a::CartesianIndices{N}, b::CartesianIndices{N}) where {N} = a.indices == b.indices
intersect(a::CartesianIndices{N}, b::CartesianIndices{N}) where {N} =
    CartesianIndices(map(intersect, a.indices, b.indices))
lazy_reverse(cells::CartesianIndices) = reverse(cells)
iterate_backwards(cells::CartesianIndices) = iterate(reverse(cells))
iterate_backwards(cells::CartesianIndices, state::CartesianIndex) = iterate(reverse(cells), state)
dataids(::Union{CartesianIndices,LinearIndices}) = ()
show(io::IO, cells::CartesianIndices) =
    print(io, "CartesianIndices(", map(r -> r isa OneTo ? last(r) : r, cells.indices), ")")
show(io::IO, ::PlainText, cells::CartesianIndices) = show(io, cells)

@inline function reverse(cells::CartesianIndices{N}; dims=:) where {N}
    dims isa Colon && return CartesianIndices(map(reverse, cells.indices))
    check_reversed_dimensions(dims, N)
    return reversed_along(cells, Val(dims isa Union{Integer,Tuple} ? dims : (dims...,)))
end

reversed_along(cells::CartesianIndices{N}, ::Val{dims}) where {N,dims} =
    CartesianIndices(ntuple(d -> d in dims ? reverse(cells.indices[d]) : cells.indices[d], Val(N)))

@inline function getindex(cells::CartesianIndices{N}, index::Vararg{Int,N}) where {N}
    @boundscheck checkbounds(cells, index...)
    return CartesianIndex(map((r, i) -> @inbounds(r[i]), cells.indices, index))
end

# Ranges select a block, which is again a CartesianIndices.
function getindex(cells::CartesianIndices{N},
                  ranges::Vararg{Union{OrdinalRange{<:Integer,<:Integer},Colon},N}) where {N}
    checkbounds(cells, ranges...)
    return CartesianIndices(map((r, i) -> i isa Colon ? r : r[i], cells.indices, ranges))
end

getindex(::CartesianIndices{0}) = CartesianIndex()
getindex(cells::CartesianIndices{N}, block::CartesianIndices{N}) where {N} =
    N === 0 ? cells : cells[block.indices...]

broadcasted(::DefaultArrayStyle, f::Union{typeof(+),typeof(-)}, cells::CartesianIndices{N},
            shift::Ref{CartesianIndex{N}}) where {N} =
    CartesianIndices(map((r, i) -> broadcast(f, r, i), cells.indices, shift[].I))
broadcasted(::DefaultArrayStyle, f::Union{typeof(+),typeof(-)}, shift::Ref{CartesianIndex{N}},
            cells::CartesianIndices{N}) where {N} =
    CartesianIndices(map((i, r) -> broadcast(f, i, r), shift[].I, cells.indices))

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
    has_more = axis isa AbstractUnitRange || step(axis) > 0 ? index[1] < last(axis) : index[1] > last(axis)
    has_more && return true, (index[1] + step(axis), tail(index)...)
    found, later = next_coordinates(tail(ranges), tail(index))
    return found, (first(axis), later...)
end

nextind(A::AbstractArray{T,N}, index::CartesianIndex{N}) where {T,N} = stepped_index(A, index, 1)
prevind(A::AbstractArray{T,N}, index::CartesianIndex{N}) where {T,N} = stepped_index(A, index, -1)

# The last coordinate runs on past the end of its axis.
stepped_index(A::AbstractArray, index::CartesianIndex, change::Int) =
    CartesianIndex(carried(axes(A), index.I, change))

function carried(ranges::Tuple, index::Tuple, change::Int)
    index isa Tuple{} && return ()
    moved = index[1] + change
    (index isa Tuple{Int} || moved in ranges[1]) && return (moved, tail(index)...)
    return (change > 0 ? first(ranges[1]) : last(ranges[1]),
            carried(tail(ranges), tail(index), change)...)
end

struct LinearIndices{N,R<:Tuple} <: AbstractArray{Int,N}
    indices::R
end

@inline function LinearIndices(extents::NTuple{N,Extent}) where {N}
    ranges = map(axis_of, extents)
    return LinearIndices{N,typeof(ranges)}(ranges)
end
@inline LinearIndices(A::Union{AbstractArray,SimpleVector}) =
    LinearIndices(map(self_indexed, axes(A)))

function LinearIndices(cells::CartesianIndices)
    all(r -> step(r) == 1, cells.indices) ||
        throw(ArgumentError("LinearIndices for $(typeof(cells)) with non-1 step size is not yet supported."))
    return LinearIndices(map(r -> r isa AbstractUnitRange ? r : first(r):last(r), cells.indices))
end

IndexStyle(::Type{<:LinearIndices}) = IndexLinear()
@inline size(positions::LinearIndices) = map(length, positions.indices)
@inline axes(positions::LinearIndices) = map(axes1, positions.indices)
@inline first(positions::LinearIndices) = firstindex(positions)
@inline last(positions::LinearIndices) = lastindex(positions)
@inline iterate(positions::LinearIndices, state...) = iterate(linear_axis(positions), state...)
in(i::Integer, positions::LinearIndices) = i in linear_axis(positions)
copy(positions::Union{CartesianIndices,LinearIndices}) = positions
copy_selection(::IndexStyle, positions::LinearIndices, r::AbstractRange{Int}) =
    r isa Slice ? r.indices : r

@inline function getindex(positions::LinearIndices, i::Int)
    @boundscheck checkbounds(positions, i)
    return i
end

const PositionArray{N} = Union{CartesianIndices{N},LinearIndices{N}}

convert(::Type{T}, positions::PositionArray{N}) where {N,R,T<:Union{CartesianIndices{N,R},LinearIndices{N,R}}} =
    T(convert(R, positions.indices))
convert(::Type{T}, positions::PositionArray) where {T<:Tuple} = convert(T, positions.indices)
promote_rule(::Type{CartesianIndices{N,A}}, ::Type{CartesianIndices{N,B}}) where {N,A,B} =
    CartesianIndices{N,Tuple{map(promote_type, fieldtypes(A), fieldtypes(B))...}}
promote_rule(::Type{LinearIndices{N,A}}, ::Type{LinearIndices{N,B}}) where {N,A,B} =
    LinearIndices{N,Tuple{map(promote_type, fieldtypes(A), fieldtypes(B))...}}

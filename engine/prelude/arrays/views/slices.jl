# An array seen as an array of views of it.

export AbstractSlices, Slices, RowSlices, ColumnSlices, eachcol, eachrow, eachslice

abstract type AbstractSlices{T,N} <: AbstractArray{T,N} end

# `slicemap` has, for each dimension of the parent, `:` or the dimension here that indexes it.
struct Slices{P,SM,AX,S,N} <: AbstractSlices{S,N}
    parent::P
    slicemap::SM
    axes::AX
end

const RowSlices{P<:AbstractMatrix,AX,S<:AbstractVector} = Slices{P,Tuple{Int,Colon},AX,S,1}
const ColumnSlices{P<:AbstractMatrix,AX,S<:AbstractVector} = Slices{P,Tuple{Colon,Int},AX,S,1}

function Slices(A::AbstractArray, slicemap::Tuple, outer::NTuple{N,Any}) where {N}
    S = promote_op(slice_at, typeof(A), typeof(slicemap), Dims{N})
    return Slices{typeof(A),typeof(slicemap),typeof(outer),S,N}(A, slicemap, outer)
end

@inline slice_indices(slicemap::Tuple, index::Dims) = map(d -> d isa Colon ? d : index[d], slicemap)
@inline slice_at(A::AbstractArray, slicemap::Tuple, index::Dims) =
    view(A, slice_indices(slicemap, index)...)

eachrow(A::AbstractMatrix) = Slices(A, (1, :), (axes(A, 1),))
eachcol(A::AbstractMatrix) = Slices(A, (:, 1), (axes(A, 2),))
eachrow(v::AbstractVector) = eachrow(reshape(v, Val(2)))
eachcol(v::AbstractVector) = eachcol(reshape(v, Val(2)))

@inline eachslice(A::AbstractArray; dims, drop::Bool=true) =
    slices_along(A, Val(dims isa Integer ? (Int(dims),) : map(Int, (dims...,))), Val(drop))

function slices_along(A::AbstractArray{T,N}, ::Val{dims}, ::Val{drop}) where {T,N,dims,drop}
    for d in dims
        1 <= d <= N || throw(DimensionMismatch("Invalid dimension $d"))
    end
    allunique(dims) || throw(DimensionMismatch("Dimensions $dims are not unique"))
    slicemap = ntuple(d -> d in dims ? (drop ? place_among(d, dims) : d) : Colon(), Val(N))
    drop && return Slices(A, slicemap, map(d -> axes(A, d), dims))
    return Slices(A, slicemap, ntuple(d -> d in dims ? axes(A, d) : OneTo(1), Val(N)))
end

@inline place_among(d::Int, dims::Tuple) =
    dims isa Tuple{} || d == dims[1] ? 1 : 1 + place_among(d, tail(dims))

IndexStyle(::Type{<:Slices{P,SM,AX,S,1}}) where {P,SM,AX,S} = IndexLinear()
axes(slices::Slices) = slices.axes
size(slices::Slices) = map(length, slices.axes)
parent(slices::Slices) = slices.parent

@inline function getindex(slices::Slices{P,SM,AX,S,N}, index::Vararg{Int,N}) where {P,SM,AX,S,N}
    @boundscheck checkbounds(slices, index...)
    return slice_at(slices.parent, slices.slicemap, index)
end

function setindex!(slices::Slices{P,SM,AX,S,N}, values, index::Vararg{Int,N}) where {P,SM,AX,S,N}
    checkbounds(slices, index...)
    slices.parent[slice_indices(slices.slicemap, index)...] = values
    return slices
end

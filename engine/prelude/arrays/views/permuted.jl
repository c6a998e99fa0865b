# An array's dimensions in another order: as a view, and as a copy.

export PermutedDimsArray, permutedims, permutedims!
public PermutedDimsArrays: PermutedDimsArray

# Dimension `d` is the parent's `order[d]`. `inverse` is the inverse permutation.
struct PermutedDimsArray{T,N,order,inverse,P<:AbstractArray} <: AbstractArray{T,N}
    parent::P
end

function PermutedDimsArray(A::AbstractArray{T,N}, order) where {T,N}
    dimensions = dimension_order(Val{N}(), order)
    return PermutedDimsArray{T,N,dimensions,invperm(dimensions),typeof(A)}(A)
end

function dimension_order(::Val{N}, order) where {N}
    length(order) == N && isperm(order) ||
        throw(ArgumentError("no valid permutation of dimensions"))
    return ntuple(d -> Int(order[firstindex(order)+d-1]), Val(N))
end

@inline permuted(items::Tuple, order::Dims) = map(d -> items[d], order)

parent(A::PermutedDimsArray) = A.parent
size(A::PermutedDimsArray{T,N,order}) where {T,N,order} = permuted(size(A.parent), order)
axes(A::PermutedDimsArray{T,N,order}) where {T,N,order} = permuted(axes(A.parent), order)
strides(A::PermutedDimsArray{T,N,order}) where {T,N,order} = permuted(strides(A.parent), order)
similar(A::PermutedDimsArray, ::Type{T}, extents::Dims) where {T} = similar(A.parent, T, extents)

@propagate_inbounds function getindex(A::PermutedDimsArray{T,N,order,inverse},
                                      index::Vararg{Int,N}) where {T,N,order,inverse}
    @boundscheck checkbounds(A, index...)
    return A.parent[permuted(index, inverse)...]
end

@propagate_inbounds function setindex!(A::PermutedDimsArray{T,N,order,inverse}, x,
                                       index::Vararg{Int,N}) where {T,N,order,inverse}
    @boundscheck checkbounds(A, index...)
    A.parent[permuted(index, inverse)...] = x
    return A
end

function showarg(io::IO, A::PermutedDimsArray{T,N,order}, outermost) where {T,N,order}
    return show_wrapper(io, A, outermost, "PermutedDimsArray(", (order,))
end

permutedims(v::AbstractVector) = reshape(v, (1, length(v)))
permutedims(A::AbstractMatrix) = gather!(reverse, similar(A, reverse(axes(A))), A)
permutedims(A::AbstractArray, order) =
    permutedims!(similar(A, permuted(axes(A), dimension_order(Val(ndims(A)), order))), A, order)

function permutedims!(destination::AbstractArray, A::AbstractArray, order)
    dimensions = dimension_order(Val(ndims(A)), order)
    same_axes(axes(destination), permuted(axes(A), dimensions)) ||
        throw(DimensionMismatch("destination tensor of incorrect size"))
    inverse = invperm(dimensions)
    return gather!(index -> permuted(index, inverse), destination, unalias(destination, A))
end

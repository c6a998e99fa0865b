# Adjoint and Transpose: a vector or matrix seen on its side, sharing its elements.

public LinearAlgebra: Adjoint, Transpose

struct Adjoint{T,S} <: AbstractArray{T,2}
    parent::S
end

struct Transpose{T,S} <: AbstractArray{T,2}
    parent::S
end

const Flipped{T,S} = Union{Adjoint{T,S},Transpose{T,S}}
const RowVector = Flipped{<:Any,<:AbstractVector}

# Elements that are arrays are flipped too.
flipped_eltype(flip, ::Type{T}) where {T} = T <: Number ? T : promote_op(flip, T)

Adjoint(A::AbstractVecOrMat) = Adjoint{flipped_eltype(adjoint, eltype(A)),typeof(A)}(A)
Transpose(A::AbstractVecOrMat) = Transpose{flipped_eltype(transpose, eltype(A)),typeof(A)}(A)

adjoint(A::AbstractVecOrMat) = Adjoint(A)
adjoint(A::Union{Adjoint,Transpose{<:Real}}) = A.parent
transpose(A::AbstractVecOrMat) = Transpose(A)
transpose(A::Union{Transpose,Adjoint{<:Real}}) = A.parent

flip_function(::Adjoint) = adjoint
flip_function(::Transpose) = transpose

@inline size(A::Flipped) = (size(A.parent, 2), size(A.parent, 1))
parent(A::Flipped) = A.parent
storage_of(A::Flipped) = storage_of(A.parent)

@inline function pinned(A::Flipped{T}) where {T}
    cells = pinned(A.parent)
    return A isa Adjoint ? Adjoint{T,typeof(cells)}(cells) : Transpose{T,typeof(cells)}(cells)
end

@propagate_inbounds function getindex(A::Flipped, i::Int, j::Int)
    @boundscheck checkbounds(A, i, j)
    return flip_function(A)(A.parent isa AbstractVector ? A.parent[j] : A.parent[j, i])
end

@propagate_inbounds function setindex!(A::Flipped, x, i::Int, j::Int)
    @boundscheck checkbounds(A, i, j)
    A.parent[j, i] = flip_function(A)(x)
    return A
end

# A row vector stays one, so that its product with a vector stays a scalar.

copy(row::RowVector) = flip_function(row)(copy(row.parent))
-(row::RowVector) = flip_function(row)(-row.parent)
+(a::RowVector, b::RowVector) = flip_function(a)(a.parent + flip_function(a)(b))
-(a::RowVector, b::RowVector) = flip_function(a)(a.parent - flip_function(a)(b))
*(x::Number, row::RowVector) = flip_function(row)(row.parent * flip_function(row)(x))
*(row::RowVector, x::Number) = flip_function(row)(flip_function(row)(x) * row.parent)
/(row::RowVector, x::Number) = flip_function(row)(row.parent / flip_function(row)(x))

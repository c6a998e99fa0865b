# Square matrices that read only one triangle of their parent: the other is zero, or its mirror image.

public LinearAlgebra: UpperTriangular, LowerTriangular, Symmetric, Hermitian

struct UpperTriangular{T,S<:AbstractMatrix{T}} <: AbstractArray{T,2}
    data::S
    UpperTriangular(A::AbstractMatrix{T}) where {T} = (side_of_square(A); new{T,typeof(A)}(A))
end

struct LowerTriangular{T,S<:AbstractMatrix{T}} <: AbstractArray{T,2}
    data::S
    LowerTriangular(A::AbstractMatrix{T}) where {T} = (side_of_square(A); new{T,typeof(A)}(A))
end

const Triangular{T} = Union{UpperTriangular{T},LowerTriangular{T}}

is_structural_zero(A::Triangular, i::Int, j::Int) = A isa UpperTriangular ? i > j : i < j
adjoint(A::UpperTriangular) = LowerTriangular(adjoint(A.data))
adjoint(A::LowerTriangular) = UpperTriangular(adjoint(A.data))

function getindex(A::Triangular, i::Int, j::Int)
    x = A.data[i, j]
    return is_structural_zero(A, i, j) ? zero(eltype(A)) : x
end

function setindex!(A::Triangular, x, i::Int, j::Int)
    checkbounds(A, i, j)
    is_structural_zero(A, i, j) || return (A.data[i, j] = x; A)
    iszero(x) || throw(ArgumentError("cannot set ($i, $j), outside the triangle, to a nonzero value ($x)"))
    return A
end

# `uplo` is 'U' or 'L', for the triangle that is read.
struct Symmetric{T,S<:AbstractMatrix{T}} <: AbstractArray{T,2}
    data::S
    uplo::Char
end

struct Hermitian{T,S<:AbstractMatrix{T}} <: AbstractArray{T,2}
    data::S
    uplo::Char
end

const Mirrored{T} = Union{Symmetric{T},Hermitian{T}}

Symmetric(A::AbstractMatrix, uplo::Symbol=:U) = Symmetric(A, triangle_letter(A, uplo))
Hermitian(A::AbstractMatrix, uplo::Symbol=:U) = Hermitian(A, triangle_letter(A, uplo))

function triangle_letter(A::AbstractMatrix, uplo::Symbol)
    side_of_square(A)
    uplo === :U || uplo === :L || throw(ArgumentError("uplo argument must be either :U (upper) or :L (lower)"))
    return uplo === :U ? 'U' : 'L'
end

function getindex(A::Mirrored{T}, i::Int, j::Int) where {T}
    i == j && return A isa Hermitian ? convert(T, real(A.data[i, i])) : A.data[i, i]
    (i < j) == (A.uplo == 'U') && return A.data[i, j]
    return A isa Hermitian ? adjoint(A.data[j, i]) : transpose(A.data[j, i])
end

size(A::Union{Triangular,Mirrored}) = size(A.data)
parent(A::Union{Triangular,Mirrored}) = A.data
storage_of(A::Union{Triangular,Mirrored}) = storage_of(A.data)

# Dividing by a matrix or a factorization, inverses and determinants: which way each takes.

public LinearAlgebra: Factorization, factorize, issuccess, ldiv!, rdiv!, det, logdet, logabsdet
public LinearAlgebra: SingularException, PosDefException, ZeroPivotException, RankDeficientException
public LinearAlgebra: NoPivot, RowMaximum, RowNonZero, ColumnNorm

struct SingularException <: Exception
    info::Int
end

struct PosDefException <: Exception
    info::Int
end

struct ZeroPivotException <: Exception
    info::Int
end

struct RankDeficientException <: Exception
    info::Int
end

showerror(io::IO, e::PosDefException) = print(io, "PosDefException: matrix is not ",
    e.info == -1 ? "Hermitian" : "positive definite", "; Cholesky factorization failed.")
showerror(io::IO, ::ZeroPivotException) = print(io, "ZeroPivotException: factorization encountered one or ",
    "more zero pivots. Consider switching to a pivoted LU factorization.")

require_nonsingular(info) = info == 0 ? nothing : throw(SingularException(info))
require_definite(info) = info == 0 ? nothing : throw(PosDefException(info))

abstract type PivotingStrategy end
struct NoPivot <: PivotingStrategy end
struct RowNonZero <: PivotingStrategy end
struct RowMaximum <: PivotingStrategy end
struct ColumnNorm <: PivotingStrategy end

quotient_type(::Type{T}) where {T} = typeof(oneunit(T) / one(T))
solution_eltype(A, B) = typeof(oneunit(eltype(A)) \ oneunit(eltype(B)))

# For the factorizations that take roots.
root_type(::Type{T}) where {T} = promote_type(Float32, typeof(zero(T) / sqrt(abs2(one(T)))))

copymutable_oftype(A::AbstractArray, ::Type{T}) where {T} =
    is_unpadded(A) ? Array{T}(A) : copyto!(similar(A, T), A)
dense_copy(::Type{T}, A::AbstractArray) where {T} = (require_one_based_indexing(A); Array{T}(A))

dense_copies(arrays::AbstractArray...) = map(A -> dense_copy(root_type(promote_over(eltype, arrays)), A), arrays)

function side_of_system(A, B::AbstractVecOrMat)
    require_one_based_indexing(B)
    side = side_of_square(A)
    side == size(B, 1) || throw(DimensionMismatch("B has first dimension $(size(B, 1)) but needs $side"))
    return side
end

# Factorizations.

abstract type Factorization{T} end

struct AdjointFactorization{T,S<:Factorization} <: Factorization{T}
    parent::S
end

struct TransposeFactorization{T,S<:Factorization} <: Factorization{T}
    parent::S
end

const FlippedFactorization = Union{AdjointFactorization,TransposeFactorization}

AdjointFactorization(F::Factorization{T}) where {T} = AdjointFactorization{T,typeof(F)}(F)
TransposeFactorization(F::Factorization{T}) where {T} = TransposeFactorization{T,typeof(F)}(F)

adjoint(F::Factorization) = F isa AdjointFactorization ? F.parent : AdjointFactorization(F)
transpose(F::Factorization{T}) where {T} =
    T <: Real ? F' : F isa TransposeFactorization ? F.parent : TransposeFactorization(F)
parent(F::FlippedFactorization) = F.parent
size(F::FlippedFactorization) = reverse(size(F.parent))
det(F::AdjointFactorization) = conj(det(F.parent))
det(F::TransposeFactorization) = det(F.parent)
AbstractArray(F::FlippedFactorization) = (F isa AdjointFactorization ? adjoint : transpose)(Matrix(F.parent))

ldiv!(F::TransposeFactorization, B::AbstractVecOrMat) = conj!(ldiv!(F.parent', conj!(B)))

eltype(::Type{<:Factorization{T}}) where {T} = T
size(F::Factorization, d::Integer) = d <= 2 ? size(F)[d] : 1
Array(F::Factorization) = Array(AbstractArray(F))
Array{T,2}(F::Factorization) where {T} = Array{T,2}(AbstractArray(F))
(::Type{Array{T,2} where T})(F::Factorization) = Array(F)
(::Type{AbstractArray{T,2} where T})(F::Factorization) = AbstractArray(F)
convert(::Type{A}, F::Factorization) where {A<:AbstractArray} = A(F)::A
convert(::Type{Factorization{T}}, F::Factorization) where {T} = Factorization{T}(F)

fields_of(F::Factorization) = ntuple(i -> getfield(F, i), Val(nfields(F)))
same_family(F, G) = nameof(typeof(F)) === nameof(typeof(G))

==(F::Factorization, G::Factorization) = same_family(F, G) && fields_of(F) == fields_of(G)
isequal(F::Factorization, G::Factorization) = same_family(F, G) && isequal(fields_of(F), fields_of(G))
hash(F::Factorization, h::UInt) = hash(fields_of(F), h)

# `map_factors(f, F)` rebuilds F with `f` of each array that holds its elements.
copy(F::Factorization) = map_factors(copy, F)
Factorization{T}(F::Factorization) where {T} = F isa Factorization{T} ? F : map_factors(AbstractArray{T}, F)
map_factors(f, F::AdjointFactorization) = AdjointFactorization(map_factors(f, F.parent))
map_factors(f, F::TransposeFactorization) = TransposeFactorization(map_factors(f, F.parent))

# The step of destructuring F into the properties `names`, which inference can follow.
@inline next_factor(F, ::Tuple{}) = nothing
@inline next_factor(F, names::Tuple) = (getproperty(F, value_of(names[1])), tail(names))

function show_factors(io::IO, F::Factorization, parts::Pair...)
    summary(io, F)
    for (title, part) in parts
        println(io, "\n", title, ":")
        show(io, PlainText(), part)
    end
end

# A system of any shape is solved in an array that has room for the longer side.
function \(F::Factorization, B::AbstractVecOrMat)
    require_one_based_indexing(B)
    rows, columns = size(F)
    rows == size(B, 1) || throw(DimensionMismatch("arguments must have the same number of rows"))
    T = solution_eltype(F, B)
    # The library needs one type on both sides. Loops do not, and dual numbers are dear.
    G = T <: BlasFloat && F isa Union{LU,Cholesky,QRCompactWY,QRPivoted} ? Factorization{T}(F) : F
    rows == columns && return ldiv!(G, Array{T}(B))
    X = zeros(T, max(rows, columns), tail(size(B))...)
    copyto!(leading_rows(X, rows), B)
    return copy(leading_rows(ldiv!(G, X), columns))
end

leading_rows(X::AbstractVector, count::Int) = view(X, 1:count)
leading_rows(X::AbstractMatrix, count::Int) = view(X, 1:count, :)

/(B::AbstractMatrix, F::Factorization) = copy((F' \ B')')

function ldiv!(Y::AbstractVecOrMat, A::Union{Factorization,AbstractMatrix}, B::AbstractVecOrMat)
    (size(Y, 1), size(Y, 2)) == (size(A, 2), size(B, 2)) && size(A, 1) == size(B, 1) || throw(DimensionMismatch(
        "a system of size $(size(A)) cannot take $(size(B)) to $(size(Y))"))
    return size(A, 1) == size(A, 2) ? ldiv!(A, copyto!(Y, B)) : copyto!(Y, A \ B)
end

rdiv!(B::AbstractMatrix, F::Factorization) = copyto!(B, B / F)
ldiv!(x::Number, A::AbstractArray) = change_elements!(a -> x \ a, A)
rdiv!(A::AbstractArray, x::Number) = change_elements!(a -> a / x, A)
ldiv!(Y::AbstractArray, x::Number, A::AbstractArray) = scale_add!(a -> x \ a, Y, A, true, false)

inv(F::Factorization{T}) where {T} = ldiv!(F, Matrix{T}(I, side_of_square(F), size(F, 1)))

# Matrices.

\(A::AbstractMatrix, B::AbstractVecOrMat) = left_quotient(A, B)

function left_quotient(A::AbstractMatrix, B::AbstractVecOrMat)
    require_one_based_indexing(A, B)
    size(A, 1) == size(B, 1) || throw(DimensionMismatch("arguments must have the same number of rows"))
    A isa Bidiagonal && return ldiv!(A, Array{solution_eltype(A, B)}(B))
    (A isa Banded || size(A, 1) == size(A, 2) && !istriu(A) && !istril(A)) && return lu(A) \ B
    eltype(A) <: BlasFloat && eltype(B) <: BlasFloat || return quotient_without_lu(A, B)
    # The type is known, which saves inferring least squares for each program that solves a square system.
    return inferencebarrier(quotient_without_lu)(A, B)::Array{solution_eltype(A, B),ndims(B)}
end

function quotient_without_lu(A::AbstractMatrix, B::AbstractVecOrMat)
    size(A, 1) == size(A, 2) || return qr(A, ColumnNorm()) \ B
    isdiag(A) && return Array(Diagonal(A) \ B)
    return istriu(A) ? Array(UpperTriangular(A) \ B) : Array(LowerTriangular(A) \ B)
end

\(a::AbstractVector, B::AbstractVecOrMat) = pinv(a) * B

/(A::AbstractVecOrMat, B::AbstractVecOrMat) = (size(A, 2) == size(B, 2) ||
    throw(DimensionMismatch("Both inputs should have the same number of columns")); copy(adjoint(B' \ A')))
/(x::Number, v::AbstractVector) = x * pinv(v)

function inv(A::AbstractMatrix{T}) where {T}
    side, S = side_of_square(A), quotient_type(T)
    istriu(A) && return parent(inv(UpperTriangular(dense_copy(S, A))))
    istril(A) && return parent(inv(LowerTriangular(dense_copy(S, A))))
    return invert!(A isa Banded ? lu(A) : lu!(dense_copy(S, A)))
end

inv(A::Flipped) = flip_function(A)(inv(A.parent))

factorize(x::Number) = x
factorize(A::Union{Diagonal,Bidiagonal,AbstractTriangular}) = A
factorize(A::Tridiagonal) = lu(A)
factorize(A::SymTridiagonal) = ldlt(A)
factorize(A::Flipped) = flip_function(A)(factorize(A.parent))
factorize(A::Mirrored) = quotient_type(eltype(A)) <: BlasFloat ? bunchkaufman(A) : lu(A)

function factorize(A::AbstractMatrix{T}) where {T}
    size(A, 1) == size(A, 2) || return qr(A, ColumnNorm())
    size(A, 1) == 1 && return A[1, 1]
    isdiag(A) && return Diagonal(A)
    (isbanded(A, 0, 1) || isbanded(A, -1, 0)) && return Bidiagonal(A)
    istriu(A) && return UpperTriangular(A)
    istril(A) && return LowerTriangular(A)
    if ishermitian(A)
        F = cholesky(A; check=false)
        return issuccess(F) ? F : factorize(Hermitian(A))
    end
    return isbanded(A, -1, 1) ? lu(Tridiagonal(A)) : issymmetric(A) ? factorize(Symmetric(A)) : lu(A)
end

# Determinants.

det(x::Number) = x

function det(A::AbstractMatrix{T}) where {T}
    side_of_square(A)
    T <: Integer && !(T <: Union{Bool,BitInteger}) && return numerator(det(A .// 1))
    determinant = istriu(A) || istril(A) ? convert(quotient_type(T), prod(diag(A))) : det(lu(A; check=false))
    return A isa Hermitian ? real(determinant) : determinant
end

function det(F::Factorization)
    logarithm, phase = logabsdet(F)
    return exp(logarithm) * phase
end

logabsdet(x::Number) = (log(abs(x)), sign(x))
logabsdet(A::AbstractMatrix) =
    A isa Union{Diagonal,Bidiagonal,AbstractTriangular} ? logabs_of_product(diag(A)) : logabsdet(lu(A; check=false))

function logabs_of_product(factors::AbstractVector{T}) where {T}
    return sum(log ∘ abs, factors; init=log(abs(one(T)))), prod(sign, factors; init=sign(one(T)))
end

logdet(x::Number) = log(x)

function logdet(A::Union{AbstractMatrix,Factorization})
    logarithm, phase = logabsdet(A)
    return logarithm + log(phase)
end

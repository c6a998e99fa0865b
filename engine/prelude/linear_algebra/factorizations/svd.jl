# The singular value decomposition, `A == U * Diagonal(S) * Vt`, and what follows from it.

public LinearAlgebra: svd, svd!, SVD, GeneralizedSVD, svdvals, svdvals!, rank, cond, condskeel, pinv, nullspace

struct SVD{T,Tr,M<:AbstractArray{T},C<:AbstractVector{Tr}} <: Factorization{T}
    U::M
    S::C
    Vt::M
end

SVD{T}(U::AbstractArray, S::AbstractVector, Vt::AbstractArray) where {T} = SVD(Array{T}(U), S, Array{T}(Vt))

abstract type SingularValueAlgorithm end
struct DivideAndConquer <: SingularValueAlgorithm end
struct QRIteration <: SingularValueAlgorithm end

svd(A::AbstractVecOrMat{T}; options...) where {T} =
    svd!(reshape(dense_copy(root_type(T), A), size(A, 1), size(A, 2)); options...)
svd(x::Number; options...) = svd(fill(x, 1, 1); options...)
svd!(A::AbstractMatrix{<:BlasFloat}; full::Bool=false, alg::SingularValueAlgorithm=DivideAndConquer()) =
    SVD(gesdd!(full ? 'A' : 'S', A)...)

svdvals(A::AbstractMatrix{T}) where {T} =
    A isa Diagonal ? sort!(abs.(A.diag); rev=true) : svdvals!(dense_copy(root_type(T), A))
svdvals(v::AbstractVector) = [norm(v)]
svdvals(x::Number) = abs(x)
svdvals(F::SVD) = F.S
svdvals!(A::AbstractMatrix{T}) where {T} = takes_jacobi(T) ? jacobi_singular_values(A) : gesdd!('N', A)[2]

@inline getproperty(F::SVD, name::Symbol) = name === :V ? getfield(F, :Vt)' : getfield(F, name)
propertynames(::SVD, private::Bool=false) = (:U, :S, :V, :Vt)
@inline iterate(F::SVD, names=(Val(:U), Val(:S), Val(:V))) = next_factor(F, names)
size(F::SVD) = (size(F.U, 1), size(F.Vt, 2))
adjoint(F::SVD) = SVD(copy(F.Vt'), F.S, copy(F.U'))
map_factors(f, F::SVD) = SVD(f(F.U), real(f(F.S)), f(F.Vt))
AbstractArray(F::SVD) = F.U[:, 1:length(F.S)] * Diagonal(F.S) * F.Vt[1:length(F.S), :]
show(io::IO, ::PlainText, F::SVD) = show_factors(io, F, "U factor" => F.U, "singular values" => F.S, "Vt factor" => F.Vt)

count_above(values::AbstractVector, atol::Real, rtol::Real) =
    isempty(values) ? 0 : count(>(max(atol, rtol * values[1])), values)
default_rank_tolerance(A, atol::Real) = atol > 0 ? 0 : min(size(A, 1), size(A, 2)) * rounding_unit(eltype(A))

# `V * (S \ U')` over the first `count` singular values, times B.
truncated_solution(F::SVD, count::Int, B) =
    view(F.Vt, 1:count, :)' * (Diagonal(F.S[1:count]) \ (view(F.U, :, 1:count)' * B))

function ldiv!(F::SVD{T}, B::AbstractVecOrMat) where {T}
    require_room(F, B)
    solution = truncated_solution(F, count_above(F.S, 0, rounding_unit(T)), leading_rows(B, size(F, 1)))
    copyto!(leading_rows(B, size(F, 2)), solution)
    return B
end

function inv(F::SVD{T}) where {T}
    require_nonzero_diagonal(Diagonal(F.S))
    return truncated_solution(F, count_above(F.S, 0, rounding_unit(T)), I)
end

rank(x::Union{Number,AbstractVector}) = Int(!iszero(x))
rank(A::AbstractMatrix; atol::Real=0, rtol::Real=default_rank_tolerance(A, atol)) =
    isempty(A) ? 0 : count_above(svdvals(A), atol, rtol)

pinv(x::Number) = (reciprocal = inv(x); isfinite(reciprocal) ? reciprocal : zero(reciprocal))
pinv(row::RowVector, tolerance::Real=0) = flip_function(row)(pinv(row.parent, tolerance))

function pinv(v::AbstractVector, tolerance::Real=0)
    size = norm(v)
    size <= tolerance && return zero(v / one(size))'
    return (isfinite(inv(size^2)) && isfinite(size^2) ? v / sum(abs2, v) : v / size / size)'
end

function pinv(A::AbstractMatrix; atol::Real=0, rtol::Real=default_rank_tolerance(A, atol))
    F = svd(A)
    return truncated_solution(F, count_above(F.S, atol, rtol), I)
end

function nullspace(A::AbstractVecOrMat; atol::Real=0, rtol::Real=default_rank_tolerance(A, atol))
    F = svd(A; full=true)
    return copy(F.Vt[count_above(F.S, atol, rtol)+1:end, :]')
end

cond(x::Number) = iszero(x) ? oftype(abs(float(x)), Inf) : one(abs(float(x)))

function cond(A::AbstractMatrix{T}, p::Real=2) where {T}
    if p == 2
        isempty(A) && return zero(real(float(T)))
        values = svdvals(A)
        return iszero(values[1]) ? oftype(float(values[1]), Inf) : values[1] / values[end]
    end
    p == 1 || p == Inf || throw(ArgumentError("p-norm must be 1, 2 or Inf, got $p"))
    side_of_square(A)
    F = lu(A; check=false)
    return issuccess(F) ? opnorm(A, p) * opnorm(inv(F), p) : oftype(opnorm(A, p), Inf)
end

condskeel(A::AbstractMatrix, p::Real=Inf) = opnorm(abs.(inv(A)) * abs.(A), p)
condskeel(A::AbstractMatrix, x::AbstractVector, p::Real=Inf) = norm(abs.(inv(A)) * (abs.(A) * abs.(x)), p) / norm(x, p)

# Of a pair of matrices: `A == U * D1 * R0 * Q'` and `B == V * D2 * R0 * Q'`.
struct GeneralizedSVD{T,S<:AbstractMatrix{T},Tr,C<:AbstractVector{Tr}} <: Factorization{T}
    U::S
    V::S
    Q::S
    a::C
    b::C
    k::Int
    l::Int
    R::S
end

svd(A::AbstractMatrix, B::AbstractMatrix) = svd!(dense_copies(A, B)...)
svd!(A::AbstractMatrix{T}, B::AbstractMatrix{T}) where {T<:BlasFloat} = GeneralizedSVD(ggsvd3!('U', 'V', 'Q', A, B)...)
svdvals(A::AbstractMatrix, B::AbstractMatrix) = svd(A, B).vals
svdvals!(A::AbstractMatrix, B::AbstractMatrix) = svd!(A, B).vals
svdvals(F::GeneralizedSVD) = F.vals

function getproperty(F::GeneralizedSVD{T}, name::Symbol) where {T}
    name in fieldnames(GeneralizedSVD) && return getfield(F, name)
    count = F.k + F.l
    name === :D1 && return T[i == j ? F.a[j] : 0 for i in 1:size(F.U, 1), j in 1:count]
    name === :D2 && return T[i + F.k == j ? F.b[j] : 0 for i in 1:size(F.V, 1), j in 1:count]
    name === :R0 && return [zeros(T, count, size(F.Q, 1) - count) F.R]
    (name === :vals || name === :S) && return F.a[1:count] ./ F.b[1:count]
    return getfield(F, name === :alpha ? :a : name === :beta ? :b : name)
end

propertynames(::GeneralizedSVD, private::Bool=false) =
    (:alpha, :beta, :vals, :S, :D1, :D2, :R0, fieldnames(GeneralizedSVD)...)
iterate(F::GeneralizedSVD, names=map(Val, (:U, :V, :Q, :D1, :D2, :R0))) = next_factor(F, names)
show(io::IO, ::PlainText, F::GeneralizedSVD) =
    show_factors(io, F, ("$name factor" => getproperty(F, name) for name in (:U, :V, :Q, :D1, :D2, :R0))...)

# Solving linear systems by LU, Cholesky and Gram-Schmidt, and spectra by Jacobi rotations.
#
# All are generic in the element type, so fractions give exact answers.

public LinearAlgebra: lu, LU, issuccess, det, logdet, cholesky, Cholesky, isposdef, rank, cond
public LinearAlgebra: eigvals, svdvals, SingularException, PosDefException

struct SingularException <: Exception
    info::Int
end

struct PosDefException <: Exception
    info::Int
end

showerror(io::IO, ::PosDefException) =
    print(io, "PosDefException: matrix is not positive definite; Cholesky factorization failed.")

quotient_type(::Type{T}) where {T} = typeof(oneunit(T) / one(T))
divisible_copy(A::AbstractArray{T}) where {T} = Array{quotient_type(T)}(A)

# `A[p, :] == L * U`. `info` is the first column without a pivot, or 0.
struct LU{T}
    factors::Matrix{T}
    p::Vector{Int}
    is_odd::Bool
    info::Int
end

function lu(A::AbstractMatrix; check::Bool=true)
    M = divisible_copy(A)
    rows, columns = size(M)
    order, is_odd, info = collect(1:rows), false, 0
    for k in 1:min(rows, columns)
        pivot = argmax(i -> abs(M[i, k]), k:rows)
        if iszero(M[pivot, k])
            info = info == 0 ? k : info
            continue
        end
        if pivot != k
            for j in 1:columns
                M[k, j], M[pivot, j] = M[pivot, j], M[k, j]
            end
            order[k], order[pivot], is_odd = order[pivot], order[k], !is_odd
        end
        eliminate_below!(M, k)
    end
    check && info != 0 && throw(SingularException(info))
    return LU(M, order, is_odd, info)
end

function eliminate_below!(M::Matrix, k::Int)
    below, reciprocal = k+1:size(M, 1), inv(M[k, k])
    for i in below
        M[i, k] *= reciprocal
    end
    for j in k+1:size(M, 2)
        factor = M[k, j]
        for i in below
            M[i, j] -= M[i, k] * factor
        end
    end
end

function getproperty(F::LU{T}, name::Symbol) where {T}
    name === :L || name === :U || name === :P || return getfield(F, name)
    M = getfield(F, :factors)
    rows, side = size(M, 1), minimum(size(M))
    name === :U && return triu(M[1:side, :])
    name === :L && return tril(M[:, 1:side], -1) + Array{T,2}(I, rows, side)
    return Array{T,2}(I, rows, rows)[getfield(F, :p), :]
end

iterate(F::LU, i::Int=1) = i > 3 ? nothing : (getproperty(F, (:L, :U, :p)[i]), i + 1)
issuccess(F::LU) = F.info == 0

# Overwrites each column of X with its solution, taking M as triangular.
function substitute!(X::Array, M::AbstractMatrix, is_upper::Bool, has_unit_diagonal::Bool)
    side = side_of_square(M)
    for j in 1:size(X, 2), k in (is_upper ? (side:-1:1) : (1:1:side))
        if !has_unit_diagonal
            iszero(M[k, k]) && throw(SingularException(k))
            X[k, j] = M[k, k] \ X[k, j]
        end
        known = X[k, j]
        for i in (is_upper ? (1:k-1) : (k+1:side))
            X[i, j] -= M[i, k] * known
        end
    end
    return X
end

function right_hand_side(M::AbstractMatrix, B::AbstractVecOrMat)
    size(M, 1) == size(B, 1) || throw(DimensionMismatch(
        "arguments must have the same number of rows"))
    return Array{quotient_type(promote_type(eltype(M), eltype(B)))}(B)
end

function \(F::LU, B::AbstractVecOrMat)
    X = right_hand_side(F.factors, B)
    permuted = X isa Vector ? X[F.p] : X[F.p, :]
    return substitute!(substitute!(permuted, F.factors, false, true), F.factors, true, false)
end

function \(A::AbstractMatrix, B::AbstractVecOrMat)
    X = right_hand_side(A, B)
    size(A, 1) > size(A, 2) && return least_squares(A, X)
    size(A, 1) < size(A, 2) && return A' * ((A * A') \ X)
    (istriu(A) || istril(A)) && return substitute!(X, A, istriu(A), false)
    return lu(A) \ X
end

# A vector is a matrix of one column, so this is the multiple of it that comes nearest.
function \(a::AbstractVector, B::AbstractVecOrMat)
    X = reshape(a, length(a), 1) \ B
    return B isa AbstractVector ? X[1] : X
end

/(A::AbstractMatrix, B::AbstractMatrix) = copy((B' \ A')')

# Orthogonalizing the right-hand side along with the columns keeps modified Gram-Schmidt stable.
function least_squares(A::AbstractMatrix, B::Array{T}) where {T}
    columns = size(A, 2)
    Q = typed_hcat(T, A, B)
    R = zeros(T, columns, size(Q, 2))
    for k in 1:columns
        direction = view(Q, :, k)
        weight = dot(direction, direction)
        iszero(weight) && throw(SingularException(k))
        for j in k+1:size(Q, 2)
            R[k, j] = dot(direction, view(Q, :, j)) / weight
            axpy!(-R[k, j], direction, view(Q, :, j))
        end
    end
    X = B isa Vector ? R[:, columns+1] : R[:, columns+1:end]
    return substitute!(X, view(R, :, 1:columns), true, true)
end

inv(F::LU{T}) where {T} = F \ one(F.factors)
inv(A::AbstractMatrix) = A \ one(A)

function det(F::LU)
    side_of_square(F.factors)
    issuccess(F) || return zero(eltype(F.factors))
    pivots = prod(diag(F.factors))
    return F.is_odd ? -pivots : pivots
end

det(x::Number) = x
det(D::Diagonal) = prod(D.diag)
function det(A::AbstractMatrix{T}) where {T}
    side_of_square(A)
    T <: Integer && !(T <: Union{Bool,BitInteger}) && return numerator(det(A .// 1))
    (istriu(A) || istril(A)) && return convert(quotient_type(T), prod(diag(A)))
    return det(lu(A; check=false))
end

function logdet(A::AbstractMatrix)
    F = lu(A; check=false)
    pivots = diag(F.factors)
    return sum(log ∘ abs, pivots) + log((F.is_odd ? -1 : 1) * prod(sign, pivots))
end

# `A == U' * U`.
struct Cholesky{T}
    U::Matrix{T}
end

getproperty(F::Cholesky, name::Symbol) = name === :L ? copy(getfield(F, :U)') : getfield(F, name)

function cholesky(A::AbstractMatrix)
    side = side_of_square(A)
    ishermitian(A) || throw(PosDefException(-1))
    U = triu(float(Array(A)))
    for j in 1:side, i in 1:j
        rest = U[i, j] - dot(view(U, 1:i-1, i), view(U, 1:i-1, j))
        i == j && !(real(rest) > 0) && throw(PosDefException(j))
        U[i, j] = i == j ? sqrt(real(rest)) : rest / U[i, i]
    end
    return Cholesky(U)
end

\(F::Cholesky, B::AbstractVecOrMat) =
    substitute!(substitute!(right_hand_side(F.U, B), F.U', false, false), F.U, true, false)

function isposdef(A::AbstractMatrix)
    try
        return ishermitian(A) && cholesky(A) isa Cholesky
    catch failure
        failure isa PosDefException || rethrow()
        return false
    end
end

# Jacobi's method converges quadratically, so this many sweeps are never all needed.
const JACOBI_SWEEPS = 60

# The cosine and sine that diagonalize the symmetric matrix `[a c; c b]`.
function jacobi_rotation(a, b, c)
    ratio = (b - a) / 2c
    tangent = copysign(one(ratio), ratio) / (abs(ratio) + hypot(one(ratio), ratio))
    cosine = inv(hypot(one(tangent), tangent))
    return cosine, cosine * tangent
end

function rotate_pair!(x::AbstractVector, y::AbstractVector, cosine, sine)
    for i in eachindex(x, y)
        x[i], y[i] = cosine * x[i] - sine * y[i], sine * x[i] + cosine * y[i]
    end
end

# Calls `rotate(p, q)` on all pairs until it reports no change for any.
function sweep_pairs(rotate, side::Int)
    for sweep in 1:JACOBI_SWEEPS
        count(rotate(p, q) for q in 2:side for p in 1:q-1) == 0 && break
    end
end

is_negligible(c, a, b) = abs(c) <= eps(typeof(c)) * sqrt(abs(a)) * sqrt(abs(b))

function eigvals(A::AbstractMatrix{<:Real})
    side = side_of_square(A)
    M = float(Array(A))
    (istriu(M) || istril(M)) && return sort!(diag(M))
    issymmetric(M) || throw(ArgumentError("eigvals supports only symmetric and triangular matrices"))
    sweep_pairs(side) do p, q
        is_negligible(M[p, q], M[p, p], M[q, q]) && return false
        cosine, sine = jacobi_rotation(M[p, p], M[q, q], M[p, q])
        rotate_pair!(view(M, :, p), view(M, :, q), cosine, sine)
        rotate_pair!(view(M, p, :), view(M, q, :), cosine, sine)
        M[p, q] = M[q, p] = 0
        return true
    end
    return sort!(diag(M))
end

function svdvals(A::AbstractMatrix{<:Real})
    M = float(size(A, 1) >= size(A, 2) ? Array(A) : Array(A'))
    sweep_pairs(size(M, 2)) do p, q
        x, y = view(M, :, p), view(M, :, q)
        a, b, c = dot(x, x), dot(y, y), dot(x, y)
        is_negligible(c, a, b) && return false
        rotate_pair!(x, y, jacobi_rotation(a, b, c)...)
        return true
    end
    return sort!(map(norm, eachcol(M)); rev=true)
end

function rank(A::AbstractMatrix; atol::Real=0,
              rtol::Real=atol > 0 ? 0 : minimum(size(A)) * eps(float(eltype(A))))
    isempty(A) && return 0
    values = svdvals(A)
    return count(>(max(atol, rtol * values[1])), values)
end

function cond(A::AbstractMatrix, p::Real=2)
    p == 2 || return opnorm(A, p) * opnorm(inv(A), p)
    values = svdvals(A)
    return iszero(values[1]) ? oftype(values[1], Inf) : values[1] / values[end]
end

# Cholesky factorization, `A == U' * U`, and its pivoted form, `A[p, p] == U' * U`.

public LinearAlgebra: cholesky, cholesky!, Cholesky, CholeskyPivoted, isposdef, isposdef!
public LinearAlgebra: lowrankupdate, lowrankupdate!, lowrankdowndate, lowrankdowndate!

# The factor is in the triangle `uplo`. `info` is 0, the first minor that is not positive, or -1
# for a matrix that is not Hermitian.
struct Cholesky{T,S<:AbstractMatrix} <: Factorization{T}
    factors::S
    uplo::Char
    info::Int
end

struct CholeskyPivoted{T,S<:AbstractMatrix,P<:AbstractVector{<:Integer}} <: Factorization{T}
    factors::S
    uplo::Char
    piv::P
    rank::Int
    tol::Real
    info::Int
end

const AnyCholesky{T} = Union{Cholesky{T},CholeskyPivoted{T}}

Cholesky(A::AbstractMatrix{T}, uplo::Union{Symbol,AbstractChar}, info::Integer) where {T} =
    Cholesky{T,typeof(A)}(A, triangle_letter(uplo), info)
Cholesky(U::UpperTriangular) = Cholesky(U.data, 'U', 0)
Cholesky(L::LowerTriangular) = Cholesky(L.data, 'L', 0)
CholeskyPivoted(A::AbstractMatrix{T}, uplo::AbstractChar, order::AbstractVector{<:Integer}, rank::Integer, tol::Real,
                info::Integer) where {T} = CholeskyPivoted{T,typeof(A),typeof(order)}(A, uplo, order, rank, tol, info)

cholesky_type(::Type{T}) where {T} = promote_type(typeof(sqrt(oneunit(T))), Float32)

function cholesky_copy(A::AbstractMatrix{T}) where {T}
    A isa Diagonal && return AbstractArray{cholesky_type(T)}(A)
    A isa Mirrored && return mirrored_like(A, dense_copy(cholesky_type(T), A.data))
    return dense_copy(cholesky_type(T), A)
end

cholesky(A::AbstractMatrix, ::NoPivot=NoPivot(); check::Bool=true) = cholesky!(cholesky_copy(A); check)
cholesky(A::AbstractMatrix, pivot::RowMaximum; tol=0.0, check::Bool=true) = cholesky!(cholesky_copy(A), pivot; tol, check)
cholesky(x::Number, uplo::Symbol=:U) = cholesky(Hermitian(fill(x, 1, 1), uplo))

function cholesky!(A::AbstractMatrix, ::NoPivot=NoPivot(); check::Bool=true)
    side_of_square(A)
    data, uplo = A isa Mirrored ? (A.data, A.uplo) : (A, 'U')
    info = ishermitian(A) ? factor_definite!(data, uplo) : -1
    check && require_definite(info)
    return Cholesky(data, uplo, info)
end

is_positive_real(x) = real(x) > zero(real(x))

function factor_definite!(A::AbstractMatrix{T}, uplo::Char) where {T}
    if !(A isa Structured) && blas_pays(T, size(A, 1))
        info = potrf!(uplo, A)[2]
        # OpenBLAS takes NaN for positive. One on the diagonal spreads to its end.
        return info == 0 && isnan(A[end, end]) ? findfirst(k -> isnan(A[k, k]), 1:size(A, 1))::Int : info
    end
    return uplo == 'U' ? factor_upper!(A) : factor_upper!(Adjoint(A))
end

function factor_upper!(U::AbstractMatrix)
    for j in 1:size(U, 1)
        top = first(stored_rows(U, j))
        for i in top:j
            rest = U[i, j]
            for k in top:i-1
                rest -= U[k, i]' * U[k, j]
            end
            i == j && !is_positive_real(rest) && return j
            U[i, j] = i == j ? sqrt(real(rest)) : U[i, i]' \ rest
        end
    end
    return 0
end

# Each step takes the largest diagonal element that is left, until that is no more than `tol`.
function cholesky!(A::AbstractMatrix{T}, ::RowMaximum; tol=0.0, check::Bool=true) where {T}
    side = side_of_square(A)
    data, uplo = A isa Mirrored ? (A.data, A.uplo) : (A, 'U')
    order, rank, info = collect(1:side), 0, -1
    if ishermitian(A)
        U = Matrix(A)
        least = tol < 0 ? side * eps(real(T)) / 2 * maximum(real, diag(U); init=0) : tol
        while rank < side
            k = rank + 1
            best = argmax(i -> real(U[i, i]), k:side)
            real(U[best, best]) > least || break
            swap_rows!(transpose(swap_rows!(U, k, best)), k, best)
            swap_rows!(order, k, best)
            U[k, k] = sqrt(real(U[k, k]))
            row = rdiv!(U[k, k+1:side], U[k, k])
            U[k, k+1:side] = row
            mul!(view(U, k+1:side, k+1:side), conj(row), transpose(row), -1, true)
            rank = k
        end
        copy_triangle!(data, uplo == 'U' ? U : copy(U'), uplo)
        info = Int(rank < side)
    end
    check && info != 0 && throw(info < 0 ? PosDefException(info) : RankDeficientException(info))
    return CholeskyPivoted(data, uplo, order, rank, tol, info)
end

# The upper factor, without a copy.
@inline with_upper_factor(f, F::AnyCholesky) =
    F.uplo == 'U' ? f(UpperTriangular(F.factors)) : f(LowerTriangular(F.factors)')

@inline function getproperty(F::AnyCholesky{T}, name::Symbol) where {T}
    factors, uplo = getfield(F, :factors), getfield(F, :uplo)
    factors isa Diagonal && (name === :U || name === :L || name === :UL) && return factors
    name === :U && return UpperTriangular(uplo == 'U' ? factors : copy(factors'))
    name === :L && return LowerTriangular(uplo == 'L' ? factors : copy(factors'))
    name === :UL && return uplo == 'U' ? UpperTriangular(factors) : LowerTriangular(factors)
    F isa CholeskyPivoted && name === :p && return getfield(F, :piv)
    F isa CholeskyPivoted && name === :P && return copy(permutation_matrix(T, getfield(F, :piv))')
    return getfield(F, name)
end

propertynames(F::AnyCholesky, private::Bool=false) =
    (:U, :L, (F isa Cholesky ? (:UL,) : (:p, :P))..., (private ? fieldnames(typeof(F)) : ())...)
@inline iterate(F::Cholesky, names=(Val(:L), Val(:U))) = next_factor(F, names)
@inline iterate(F::CholeskyPivoted, names=(Val(:L), Val(:U))) = next_factor(F, names)
size(F::Cholesky) = size(F.factors)
size(F::CholeskyPivoted) = size(F.factors)
adjoint(F::AnyCholesky) = F
issuccess(F::AnyCholesky) = F.info == 0
isposdef(F::AnyCholesky) = F.info == 0
rank(F::CholeskyPivoted) = F.rank
map_factors(f, F::Cholesky) = Cholesky(f(F.factors), F.uplo, F.info)
map_factors(f, F::CholeskyPivoted) = CholeskyPivoted(f(F.factors), F.uplo, copy(F.piv), F.rank, F.tol, F.info)

==(F::Cholesky, G::Cholesky) = F.info == G.info && F.U == G.U
isequal(F::Cholesky, G::Cholesky) = F.info == G.info && isequal(F.U, G.U)
hash(F::Cholesky, h::UInt) = hash(F.U, h)

AbstractArray(F::Cholesky) = with_upper_factor(U -> U' * U, F)
AbstractArray(F::CholeskyPivoted) = (U = F.U[1:F.rank, invperm(F.piv)]; U' * U)

function show(io::IO, ::PlainText, F::AnyCholesky)
    F isa CholeskyPivoted &&
        return show_factors(io, F, "$(F.uplo) factor with rank $(F.rank)" => (F.uplo == 'U' ? F.U : F.L),
                            "permutation" => F.p)
    return issuccess(F) ? show_factors(io, F, "$(F.uplo) factor" => F.UL) :
           print(io, "Failed factorization of type ", typeof(F))
end

ldiv!(F::Cholesky, B::AbstractVecOrMat) = with_upper_factor(U -> ldiv!(U, ldiv!(U', B)), F)

function ldiv!(F::CholeskyPivoted, B::AbstractVecOrMat)
    side_of_system(F, B)
    ldiv!(Cholesky(F.factors, F.uplo, 0), view(B, F.piv, :))
    return B
end

function inv(F::Cholesky)
    F.factors isa Diagonal && return Diagonal(map(inv ∘ abs2, F.factors.diag))
    root = Matrix(inv(F.U))
    return root * root'
end

det(F::AnyCholesky{T}) where {T} =
    F isa CholeskyPivoted && F.rank < size(F, 1) ? zero(real(T)) : prod(real, diag(F.factors))^2
logdet(F::AnyCholesky{T}) where {T} =
    F isa CholeskyPivoted && F.rank < size(F, 1) ? log(zero(real(T))) : 2 * logabs_of_product(real(diag(F.factors)))[1]
logabsdet(F::AnyCholesky{T}) where {T} = (logdet(F), one(T))

isposdef(x::Number) = isreal(x) && is_positive_real(x)
isposdef(A::AbstractMatrix) = ishermitian(A) && isposdef(cholesky(Hermitian(Matrix(A)); check=false))
isposdef!(A::AbstractMatrix) = ishermitian(A) && isposdef(cholesky!(Hermitian(A); check=false))

# Changes of rank one: the factorization of `A + v * v'` or `A - v * v'`.

lowrankupdate!(F::Cholesky, v::AbstractVector) = (with_upper_factor(U -> fold_in!(parent(U), v, 1), F); F)
lowrankdowndate!(F::Cholesky, v::AbstractVector) = (with_upper_factor(U -> fold_in!(parent(U), v, -1), F); F)
lowrankupdate(F::Cholesky{T}, v::AbstractVector) where {T} = lowrankupdate!(copy(F), Vector{T}(v))
lowrankdowndate(F::Cholesky{T}, v::AbstractVector) where {T} = lowrankdowndate!(copy(F), Vector{T}(v))

# Each row of U is rotated against `v'`: in a circle to add, and on a hyperbola to take away.
function fold_in!(U::AbstractMatrix, v::AbstractVector, direction::Int)
    side = side_of_system(U, v)
    conj!(v)
    for k in 1:side
        old = real(U[k, k])
        square = old^2 + direction * abs2(v[k])
        is_positive_real(square) || throw(PosDefException(k))
        U[k, k] = sqrt(square)
        c, s = sqrt(square) / old, v[k] / old
        for j in k+1:side
            U[k, j] = (U[k, j] + direction * s' * v[j]) / c
            v[j] = c * v[j] - s * U[k, j]
        end
    end
end

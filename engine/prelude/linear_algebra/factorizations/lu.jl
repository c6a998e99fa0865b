# LU factorization, `A[p, :] == L * U`, of dense and tridiagonal matrices.

public LinearAlgebra: lu, lu!, LU

# At step k, rows k and `ipiv[k]` were exchanged. `info` is the first step without a pivot, or 0.
struct LU{T,S<:AbstractMatrix{T},P<:AbstractVector{<:Integer}} <: Factorization{T}
    factors::S
    ipiv::P
    info::Int
end

LU(factors::AbstractMatrix{T}, ipiv::AbstractVector{<:Integer}, info::Integer) where {T} =
    LU{T,typeof(factors),typeof(ipiv)}(factors, ipiv, info)
LU{T}(factors::AbstractMatrix, ipiv::AbstractVector{<:Integer}, info::Integer) where {T} =
    LU(with_eltype(T, factors), ipiv, info)

const RowPivoting = Union{RowMaximum,RowNonZero,NoPivot}

lu(A::AbstractMatrix{T}, pivot::RowPivoting=RowMaximum(); check::Bool=true) where {T} =
    lu!(A isa Union{Tridiagonal,SymTridiagonal} ? AbstractArray{quotient_type(T)}(Tridiagonal(A)) :
        dense_copy(quotient_type(T), A), pivot; check)
lu(x::Number, pivot::RowPivoting=RowMaximum(); check::Bool=true) = lu(fill(x, 1, 1), pivot; check)
lu(F::LU) = F

function lu!(A::AbstractMatrix{T}, pivot::RowPivoting=RowMaximum(); check::Bool=true) where {T}
    A isa Mirrored && return lu!(mirror_triangle!(mirror_function(A), A.data, A.uplo), pivot; check)
    require_one_based_indexing(A)
    T <: BlasFloat && pivot isa RowMaximum && check && !(A isa Tridiagonal) && require_finite(A)
    F = !(A isa Tridiagonal) && pivot isa RowMaximum && blas_pays(T, minimum(size(A))) ?
        LU(getrf!(A; check=false)...) : eliminate!(A, pivot)
    check && F.info != 0 && throw(pivot isa NoPivot ? ZeroPivotException(F.info) : SingularException(F.info))
    return F
end

function pivot_row(A::AbstractMatrix, k::Int, last_row::Int, pivot::RowPivoting)
    best = k
    for i in k+1:last_row
        if pivot isa RowMaximum ? pivot_weight(A[i, k]) > pivot_weight(A[best, k]) :
           pivot isa RowNonZero && iszero(A[best, k]) && !iszero(A[i, k])
            best = i
        end
    end
    return best
end

# LAPACK's measure, so that the pivots do not depend on who does the work.
pivot_weight(x) = x isa BlasComplex ? sum_of_parts(x) : abs(x)

function eliminate!(A::AbstractMatrix, pivot::RowPivoting)
    rows, columns = size(A)
    swaps, info = collect(1:min(rows, columns)), 0
    for k in eachindex(swaps)
        swaps[k] = pivot_row(A, k, rows, pivot)
        if iszero(A[swaps[k], k])
            info = info == 0 ? k : info
            continue
        end
        swap_rows!(A, k, swaps[k])
        reciprocal = inv(A[k, k])
        for i in k+1:rows
            A[i, k] = eltype(A) <: BlasFloat && !isfinite(reciprocal) ? A[i, k] / A[k, k] : A[i, k] * reciprocal
        end
        for j in k+1:columns
            factor = A[k, j]
            for i in k+1:rows
                A[i, j] -= A[i, k] * factor
            end
        end
    end
    return LU(A, swaps, info)
end

function swap_rows!(A::AbstractVecOrMat, i::Int, k::Int)
    i == k && return A
    for j in 1:size(A, 2)
        A[i, j], A[k, j] = A[k, j], A[i, j]
    end
    return A
end

function apply_swaps!(B::AbstractVecOrMat, swaps::AbstractVector, steps::AbstractRange)
    for k in steps
        swap_rows!(B, k, Int(swaps[k]))
    end
    return B
end

permutation_matrix(::Type{T}, order::AbstractVector) where {T} =
    T[order[i] == j ? one(T) : zero(T) for i in eachindex(order), j in eachindex(order)]

@inline function getproperty(F::LU{T}, name::Symbol) where {T}
    name === :L && return lower_factor(getfield(F, :factors), getfield(F, :ipiv))
    name === :U && return upper_factor(getfield(F, :factors))
    name === :p && return apply_swaps!(collect(1:size(F, 1)), getfield(F, :ipiv), 1:length(getfield(F, :ipiv)))
    name === :P && return permutation_matrix(T, F.p)
    return getfield(F, name)
end

lower_factor(M::AbstractMatrix{T}, swaps) where {T} =
    T[i > j ? M[i, j] : i == j ? one(T) : zero(T) for i in 1:size(M, 1), j in 1:minimum(size(M))]
upper_factor(M::AbstractMatrix) = triu!(M[1:minimum(size(M)), 1:size(M, 2)])

propertynames(F::LU, private::Bool=false) = (:L, :U, :p, :P, (private ? fieldnames(LU) : ())...)
@inline iterate(F::LU, names=(Val(:L), Val(:U), Val(:p))) = next_factor(F, names)
size(F::LU) = size(getfield(F, :factors))
issuccess(F::LU) = F.info == 0
AbstractArray(F::LU) = (F.L * F.U)[invperm(F.p), :]

map_factors(f, F::LU) = LU(F.factors isa Tridiagonal ?
    Tridiagonal(map(f, stored_vectors(F.factors))..., f(F.factors.du2)) : f(F.factors), copy(F.ipiv), F.info)

show(io::IO, ::PlainText, F::LU) = issuccess(F) ? show_factors(io, F, "L factor" => F.L, "U factor" => F.U) :
                                   print(io, "Failed factorization of type ", typeof(F))

function ldiv!(F::LU{T}, B::AbstractVecOrMat) where {T}
    side = side_of_system(F, B)
    F.factors isa Tridiagonal && return solve_tridiagonal!(F, B)
    eltype(B) === T && issuccess(F) && blas_pays(T, side) && return getrs!('N', F.factors, F.ipiv, B)
    return ldiv!(UpperTriangular(F.factors), ldiv!(UnitLowerTriangular(F.factors), apply_swaps!(B, F.ipiv, 1:side)))
end

function ldiv!(flipped::AdjointFactorization{<:Any,<:LU}, B::AbstractVecOrMat)
    F, side = flipped.parent, side_of_system(flipped, B)
    F.factors isa Tridiagonal && return solve_tridiagonal_adjoint!(F, B)
    ldiv!(UnitLowerTriangular(F.factors)', ldiv!(UpperTriangular(F.factors)', B))
    return apply_swaps!(B, F.ipiv, side:-1:1)
end

inv(F::LU) = invert!(copy(F))

# The inverse, for which F may be used up.
function invert!(F::LU{T}) where {T}
    side = side_of_square(F)
    return !(F.factors isa Tridiagonal) && blas_pays(T, side) ? getri!(F.factors, F.ipiv) :
           ldiv!(F, Matrix{T}(I, side, side))
end

has_odd_swaps(F::LU) = isodd(count(k -> F.ipiv[k] != k, 1:side_of_square(F)))

function det(F::LU{T}) where {T}
    is_odd = has_odd_swaps(F)
    issuccess(F) || return zero(T)
    pivots = prod(diag(F.factors))
    return is_odd ? -pivots : pivots
end

function logabsdet(F::LU{T}) where {T}
    is_odd = has_odd_swaps(F)
    issuccess(F) || return log(zero(real(T))), zero(T)
    logarithm, phase = logabs_of_product(diag(F.factors))
    return logarithm, is_odd ? -phase : phase
end

# Tridiagonal matrices. `dl[k]` is the multiplier of step k, and an exchange fills `du2[k]`.

function eliminate!(A::Tridiagonal{T}, pivot::RowPivoting) where {T}
    side = size(A, 1)
    below, d, above = A.dl, A.d, A.du
    below === above && throw(ArgumentError("off-diagonals of `A` must not alias"))
    beyond, swaps = fill!(similar(d, max(side - 2, 0)), zero(T)), collect(1:side)
    for k in 1:side-1
        swaps[k] = pivot_row(A, k, k + 1, pivot)
        if swaps[k] != k
            d[k], below[k], above[k], d[k+1] = below[k], d[k], d[k+1], above[k]
            k + 1 < side && ((beyond[k], above[k+1]) = (above[k+1], zero(T)))
        end
        iszero(d[k]) && continue
        below[k] /= d[k]
        d[k+1] -= below[k] * above[k]
        k + 1 < side && swaps[k] != k && (above[k+1] -= below[k] * beyond[k])
    end
    return LU(Tridiagonal(below, d, above, beyond), swaps, something(findfirst(iszero, d), 0))
end

function lower_factor(M::Tridiagonal{T}, swaps) where {T}
    L = Matrix{T}(I, size(M))
    for k in 1:size(M, 1)-1
        swap_rows!(view(L, :, 1:k-1), k, swaps[k])
        L[k+1, k] = M.dl[k]
    end
    return L
end

upper_factor(M::Tridiagonal) = diagm(size(M)..., 0 => M.d, 1 => M.du, 2 => M.du2)

function solve_tridiagonal!(F::LU, B::AbstractVecOrMat)
    require_nonsingular(F.info)
    M, side = F.factors, size(F, 1)
    for j in 1:size(B, 2)
        for k in 1:side-1
            F.ipiv[k] == k || ((B[k, j], B[k+1, j]) = (B[k+1, j], B[k, j]))
            B[k+1, j] -= M.dl[k] * B[k, j]
        end
        for k in side:-1:1
            k < side && (B[k, j] -= M.du[k] * B[k+1, j])
            k + 1 < side && (B[k, j] -= M.du2[k] * B[k+2, j])
            B[k, j] = M.d[k] \ B[k, j]
        end
    end
    return B
end

function solve_tridiagonal_adjoint!(F::LU, B::AbstractVecOrMat)
    require_nonsingular(F.info)
    M, side = F.factors, size(F, 1)
    for j in 1:size(B, 2)
        for k in 1:side
            k > 1 && (B[k, j] -= M.du[k-1]' * B[k-1, j])
            k > 2 && (B[k, j] -= M.du2[k-2]' * B[k-2, j])
            B[k, j] = M.d[k]' \ B[k, j]
        end
        for k in side-1:-1:1
            B[k, j] -= M.dl[k]' * B[k+1, j]
            F.ipiv[k] == k || ((B[k, j], B[k+1, j]) = (B[k+1, j], B[k, j]))
        end
    end
    return B
end

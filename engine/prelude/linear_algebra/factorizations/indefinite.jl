# Factorizations of symmetric matrices that need not be definite: LDLt of a SymTridiagonal, and
# Bunch and Kaufman's, `A[p, p] == U * D * U'` with blocks of one or two rows in D.

public LinearAlgebra: ldlt, ldlt!, LDLt, bunchkaufman, bunchkaufman!, BunchKaufman

# `data.dv` is the diagonal of D, and `data.ev` what lies below that of L.
struct LDLt{T,S<:AbstractMatrix{T}} <: Factorization{T}
    data::S
end

ldlt(A::SymTridiagonal{T}; shift::Number=false) where {T} =
    ldlt!(shift_diagonal!(AbstractArray{quotient_type(promote_type(T, typeof(shift)))}(A), shift))

function ldlt!(A::SymTridiagonal)
    for k in 1:size(A, 1)-1
        iszero(A.dv[k]) && throw(ZeroPivotException(k))
        beside = A.ev[k]
        A.ev[k] = beside / A.dv[k]
        A.dv[k+1] -= A.ev[k] * beside
    end
    return LDLt(A)
end

@inline function getproperty(F::LDLt, name::Symbol)
    data = getfield(F, :data)
    name === :d && return data.dv
    name === :D && return Diagonal(data.dv)
    name === :L && return UnitLowerTriangular(data)
    name === :Lt && return UnitUpperTriangular(data)
    return getfield(F, name)
end

propertynames(::LDLt, private::Bool=false) = (:L, :D, :Lt, :d, (private ? (:data,) : ())...)
size(F::LDLt) = size(F.data)
adjoint(F::LDLt) = map_factors(conj, F)
transpose(F::LDLt) = F
map_factors(f, F::LDLt) = LDLt(f(F.data))
AbstractArray(F::LDLt) = SymTridiagonal(F)
det(F::LDLt) = prod(F.d)
logabsdet(F::LDLt) = logabs_of_product(F.d)
show(io::IO, ::PlainText, F::LDLt) = show_factors(io, F, "L factor" => F.L, "D factor" => F.D)

function SymTridiagonal(F::LDLt)
    below = diag(F.data, 1)
    beside = below .* F.d[1:end-1]
    return SymTridiagonal(F.d + [zeros(eltype(F), min(size(F, 1), 1)); beside .* below], beside)
end

function ldiv!(F::LDLt, B::AbstractVecOrMat)
    L = Bidiagonal(ones(eltype(F), size(F, 1)), diag(F.data, 1), 'L')
    return ldiv!(transpose(L), ldiv!(F.D, ldiv!(L, B)))
end

# The fields are as LAPACK's sytrf leaves them. A negative pair in `ipiv` marks a block of two.
struct BunchKaufman{T,S<:AbstractMatrix,P<:AbstractVector{<:Integer}} <: Factorization{T}
    LD::S
    ipiv::P
    uplo::Char
    symmetric::Bool
    rook::Bool
    info::Int
end

BunchKaufman(LD::AbstractMatrix{T}, ipiv::AbstractVector{<:Integer}, uplo::AbstractChar, symmetric::Bool, rook::Bool,
             info::Integer) where {T} = BunchKaufman{T,typeof(LD),typeof(ipiv)}(LD, ipiv, uplo, symmetric, rook, info)

function bunchkaufman(A::AbstractMatrix{T}, rook::Bool=false; check::Bool=true) where {T}
    data = dense_copy(quotient_type(T), A isa Mirrored ? A.data : A)
    return bunchkaufman!(A isa Mirrored ? mirrored_like(A, data) : data, rook; check)
end

function bunchkaufman!(A::AbstractMatrix{T}, rook::Bool=false; check::Bool=true) where {T<:BlasFloat}
    M = A isa Mirrored ? A : ishermitian(A) ? Hermitian(A) : issymmetric(A) ? Symmetric(A) :
        throw(ArgumentError("Bunch-Kaufman decomposition is only valid for symmetric or Hermitian matrices"))
    is_symmetric = M isa Symmetric || T <: Real
    LD, swaps, info = factor_indefinite!(!is_symmetric, rook, M.uplo, M.data)
    check && require_nonsingular(info)
    return BunchKaufman(LD, swaps, M.uplo, is_symmetric, rook, info)
end

# The unit triangle, D and the order. LAPACK leaves each exchange out of the columns done before it.
function indefinite_parts(F::BunchKaufman{T}) where {T}
    side, is_upper = size(F, 1), F.uplo == 'U'
    unit, order = Matrix(triangle_wrapper(is_upper, true)(F.LD)), collect(1:side)
    D = Tridiagonal(zeros(T, max(side - 1, 0)), diag(F.LD), zeros(T, max(side - 1, 0)))
    k, step = is_upper ? (side, -1) : (1, 1)
    while 1 <= k <= side
        inner = F.ipiv[k] > 0 ? k : k + step
        if inner != k
            D[inner, k], unit[inner, k] = F.LD[inner, k], zero(T)
            D[k, inner] = F.symmetric ? D[inner, k] : D[inner, k]'
        end
        for row in (F.rook ? k : inner):step:inner
            swap_rows!(view(unit, :, is_upper ? (k+1:side) : (1:k-1)), row, abs(F.ipiv[row]))
            swap_rows!(order, row, abs(F.ipiv[row]))
        end
        k = inner + step
    end
    return triangle_wrapper(is_upper, true)(unit), D, order
end

@inline function getproperty(F::BunchKaufman{T}, name::Symbol) where {T}
    if name === :U || name === :L
        name === triangle_symbol(getfield(F, :uplo)) || throw(ArgumentError(
            name === :U ? "factorization is L*D*L' but you requested U" : "factorization is U*D*U' but you requested L"))
        return indefinite_parts(F)[1]
    end
    name === :D && return indefinite_parts(F)[2]
    name === :p && return indefinite_parts(F)[3]
    name === :P && return permutation_matrix(T, indefinite_parts(F)[3])
    return getfield(F, name)
end

propertynames(F::BunchKaufman, private::Bool=false) = (:p, :P, :L, :U, :D, (private ? fieldnames(BunchKaufman) : ())...)
iterate(F::BunchKaufman, names=(Val(:D), Val(triangle_symbol(F.uplo)), Val(:p))) = next_factor(F, names)
size(F::BunchKaufman) = size(F.LD)
issuccess(F::BunchKaufman) = F.info == 0
issymmetric(F::BunchKaufman) = F.symmetric
ishermitian(F::BunchKaufman{T}) where {T} = !F.symmetric || T <: Real
adjoint(F::BunchKaufman) = ishermitian(F) ? F : map_factors(conj, F)
map_factors(f, F::BunchKaufman) = BunchKaufman(f(F.LD), copy(F.ipiv), F.uplo, F.symmetric, F.rook, F.info)
mirror_function(F::BunchKaufman) = F.symmetric ? transpose : adjoint
det(F::BunchKaufman) = det(F.D)
logabsdet(F::BunchKaufman) = logabsdet(F.D)

show(io::IO, ::PlainText, F::BunchKaufman) = issuccess(F) ?
    show_factors(io, F, "D factor" => F.D, "$(F.uplo) factor" => indefinite_parts(F)[1], "permutation" => F.p) :
    print(io, "Failed factorization of type ", typeof(F))

function AbstractArray(F::BunchKaufman)
    unit, D, order = indefinite_parts(F)
    return (unit * D * mirror_function(F)(unit))[invperm(order), invperm(order)]
end

function ldiv!(F::BunchKaufman, B::AbstractVecOrMat)
    side_of_system(F, B)
    unit, D, order = indefinite_parts(F)
    B[order, :] = ldiv!(mirror_function(F)(unit), ldiv!(D, ldiv!(unit, B[order, :])))
    return B
end

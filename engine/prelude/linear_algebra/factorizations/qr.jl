# QR factorization, `A[:, p] == Q * R`, its mirror image LQ, and least squares.

public LinearAlgebra: qr, qr!, QR, QRPivoted, lq, lq!, LQ

struct QR{T,S<:AbstractMatrix{T},C<:AbstractVector{T}} <: Factorization{T}
    factors::S
    τ::C
end

struct QRCompactWY{S,M<:AbstractMatrix{S},C<:AbstractMatrix{S}} <: Factorization{S}
    factors::M
    T::C
end

struct QRPivoted{T,S<:AbstractMatrix{T},C<:AbstractVector{T},P<:AbstractVector{<:Integer}} <: Factorization{T}
    factors::S
    τ::C
    jpvt::P
end

const AnyQR{T} = Union{QR{T},QRCompactWY{T},QRPivoted{T}}

qr(A::AbstractMatrix{T}, pivot::Union{NoPivot,ColumnNorm}=NoPivot(); options...) where {T} =
    qr!(dense_copy(root_type(T), A), pivot; options...)
qr(v::AbstractVector) = qr(reshape(v, length(v), 1))
qr(x::Number) = qr(fill(x, 1, 1))

function qr!(A::AbstractMatrix{T}, ::NoPivot=NoPivot(); blocksize::Integer=36) where {T}
    side = minimum(size(A))
    blas_pays(T, side) && return QRCompactWY(geqrt!(A, min(side, blocksize))...)
    τ = reflect_columns!(A, nothing)
    # Blocks of one reflection each.
    return T <: BlasFloat ? QRCompactWY(A, reshape(τ, 1, side)) : QR(A, τ)
end

function qr!(A::AbstractMatrix{T}, ::ColumnNorm) where {T}
    blas_pays(T, minimum(size(A))) && return QRPivoted(geqp3!(A)...)
    order = collect(1:size(A, 2))
    return QRPivoted(A, reflect_columns!(A, order), order)
end

# With an `order` to keep, each step takes the longest column that is left.
function reflect_columns!(A::AbstractMatrix{T}, order::Union{Vector{Int},Nothing}) where {T}
    require_one_based_indexing(A)
    rows, columns = size(A)
    τ = zeros(T, min(rows, columns))
    for k in eachindex(τ)
        if order !== nothing
            longest = argmax(j -> norm(view(A, k:rows, j)), k:columns)
            swap_rows!(transpose(A), k, longest)
            swap_rows!(order, k, longest)
        end
        τ[k] = make_reflection!(A, k)
        apply_reflection!(A, k, τ[k]', A, k+1:columns)
    end
    return τ
end

@inline function getproperty(F::AnyQR{T}, name::Symbol) where {T}
    factors = getfield(F, :factors)
    name === :R && return upper_factor(factors)
    name === :Q &&
        return F isa QRCompactWY ? QRCompactWYQ(factors, getfield(F, :T)) : QRPackedQ(factors, getfield(F, :τ))
    F isa QRPivoted && name === :p && return getfield(F, :jpvt)
    F isa QRPivoted && name === :P && return copy(permutation_matrix(T, getfield(F, :jpvt))')
    return getfield(F, name)
end

propertynames(F::AnyQR, private::Bool=false) =
    (:R, :Q, (F isa QRPivoted ? (:p, :P) : ())..., (private ? fieldnames(typeof(F)) : ())...)
@inline iterate(F::AnyQR, names=(Val(:Q), Val(:R), (F isa QRPivoted ? (Val(:p),) : ())...)) = next_factor(F, names)
size(F::AnyQR) = size(getfield(F, :factors))
AbstractArray(F::AnyQR) = F isa QRPivoted ? (F.Q * F.R)[:, invperm(F.p)] : F.Q * F.R
map_factors(f, F::QR) = QR(f(F.factors), f(F.τ))
map_factors(f, F::QRCompactWY) = QRCompactWY(f(F.factors), f(F.T))
map_factors(f, F::QRPivoted) = QRPivoted(f(F.factors), f(F.τ), copy(F.jpvt))

function show(io::IO, ::PlainText, F::AnyQR)
    summary(io, F)
    print(io, "\nQ factor: ")
    show(io, PlainText(), F.Q)
    println(io, "\nR factor:")
    show(io, PlainText(), F.R)
    F isa QRPivoted && (println(io, "\npermutation:"); show(io, PlainText(), F.p))
end

# Pivoting sorts the diagonal of R, so the rank is where that becomes negligible.
function rank(F::QRPivoted{T}; atol::Real=0, rtol::Real=atol > 0 ? 0 : minimum(size(F)) * rounding_unit(T)) where {T}
    sizes = map(abs, diag(F.factors))
    return something(findfirst(x -> x <= max(atol, rtol * sizes[1]), sizes), length(sizes) + 1) - 1
end

rounding_unit(::Type{T}) where {T} = applicable(eps, real(one(T))) ? eps(real(float(one(T)))) : eps()

function require_room(F::Factorization, B::AbstractVecOrMat)
    require_one_based_indexing(B)
    size(B, 1) >= maximum(size(F)) ||
        throw(DimensionMismatch("B has first dimension $(size(B, 1)) but needs $(maximum(size(F)))"))
end

# The solution of least residual, and among those of least norm, in the first rows of B.
function ldiv!(F::AnyQR, B::AbstractVecOrMat)
    require_room(F, B)
    rows, columns = size(F)
    lmul!(F.Q', leading_rows(B, rows))
    count, X = F isa QRPivoted ? rank(F) : min(rows, columns), leading_rows(B, columns)
    if count == columns
        ldiv!(UpperTriangular(view(F.factors, 1:count, 1:count)), X)
    else
        ldiv!(qr!(copy(triu!(F.factors[1:count, :])'))', X)
    end
    F isa QRPivoted && (X[F.jpvt, :] = X[:, :])
    return B
end

function ldiv!(flipped::AdjointFactorization{<:Any,<:AnyQR}, B::AbstractVecOrMat)
    F = flipped.parent
    require_room(F, B)
    rows, columns = size(F)
    rows >= columns || throw(DimensionMismatch("overdetermined systems are not supported"))
    F isa QRPivoted && (B[1:columns, :] = B[F.jpvt, :])
    ldiv!(UpperTriangular(view(F.factors, 1:columns, 1:columns))', leading_rows(B, columns))
    fill!(view(B, columns+1:rows, :), zero(eltype(B)))
    lmul!(F.Q, leading_rows(B, rows))
    return B
end

# `A == L * Q`. The factors are the adjoint of those of the QR factorization of `A'`.
struct LQ{T,S<:AbstractMatrix{T},C<:AbstractVector{T}} <: Factorization{T}
    factors::S
    τ::C
end

lq(A::AbstractMatrix{T}) where {T} = lq!(dense_copy(root_type(T), A))
lq(x::Number) = lq(fill(x, 1, 1))

function lq!(A::AbstractMatrix)
    F = qr!(copy(A'))
    return LQ(adjoint!(A, F.factors), reflection_scales(F.Q))
end

@inline getproperty(F::LQ, name::Symbol) = name === :L ? copy(F'.R') : name === :Q ? F'.Q' : getfield(F, name)
propertynames(::LQ, private::Bool=false) = (:L, :Q, (private ? (:factors, :τ) : ())...)
@inline iterate(F::LQ, names=(Val(:L), Val(:Q))) = next_factor(F, names)
size(F::LQ) = size(F.factors)
adjoint(F::LQ) = QR(getfield(F, :factors)', getfield(F, :τ))
map_factors(f, F::LQ) = LQ(f(F.factors), f(F.τ))
AbstractArray(F::LQ) = F.L * F.Q
ldiv!(F::LQ, B::AbstractVecOrMat) = ldiv!(AdjointFactorization(F'), B)

function show(io::IO, ::PlainText, F::LQ)
    show_factors(io, F, "L factor" => F.L)
    print(io, "\nQ factor: ")
    show(io, PlainText(), F.Q)
end

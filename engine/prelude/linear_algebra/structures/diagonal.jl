# Diagonal: a matrix that stores its main diagonal alone.

public LinearAlgebra: Diagonal

struct Diagonal{T,V<:AbstractVector{T}} <: AbstractArray{T,2}
    diag::V

    function Diagonal{T,V}(diagonal) where {T,V<:AbstractVector{T}}
        values = diagonal isa AbstractMatrix ? diag(diagonal) : diagonal
        require_one_based_indexing(values)
        return new{T,V}(values)
    end
end

Diagonal(v::AbstractVector{T}) where {T} = Diagonal{T,typeof(v)}(v)
Diagonal(A::AbstractMatrix) = A isa Diagonal ? A : Diagonal(diag(A))
Diagonal{T}(v::AbstractVector) where {T} = Diagonal(with_eltype(T, v))
Diagonal{T}(A::AbstractMatrix) where {T} = Diagonal{T}(Diagonal(A).diag)
Diagonal{T}(::UndefInitializer, side::Integer) where {T} = Diagonal(Vector{T}(undef, side))

convert(::Type{D}, A::AbstractMatrix) where {D<:Diagonal} =
    A isa D ? A : (side_of_square(A); isdiag(A)) ? D(A) : throw(InexactError(:convert, D, A))
promote_rule(::Type{Diagonal{S,Vector{S}}}, ::Type{Diagonal{T,Vector{T}}}) where {S,T} =
    Diagonal{promote_type(S, T),Vector{promote_type(S, T)}}

size(D::Diagonal) = (length(D.diag), length(D.diag))
axes(D::Diagonal) = (axes(D.diag, 1), axes(D.diag, 1))
parent(D::Diagonal) = D.diag
band_of(::Diagonal) = (0, 0)
map_storage(f, D::Diagonal, more::Diagonal...) = Diagonal(f(D.diag, map(parent, more)...))

@inline function getindex(D::Diagonal, i::Int, j::Int)
    checkbounds(D, i, j)
    return i == j ? D.diag[i] : diagzero(D, i, j)
end

diagzero(D::Diagonal{T}, i, j) where {T} = zero(T)
diagzero(D::Diagonal{<:AbstractMatrix{T}}, i, j) where {T} = zeros(T, size(D.diag[i], 1), size(D.diag[j], 2))

function setindex!(D::Diagonal, x, i::Int, j::Int)
    checkbounds(D, i, j)
    i == j ? (D.diag[i] = x) : iszero(x) || throw_outside_band(D, x, i, j)
    return D
end

adjoint(D::Diagonal) = eltype(D) <: Number ? Diagonal(conj(D.diag)) : Diagonal(map(adjoint, D.diag))
transpose(D::Diagonal) = eltype(D) <: Number ? D : Diagonal(map(transpose, D.diag))
permutedims(D::Diagonal) = D

diag(D::Diagonal, k::Integer=0) = k == 0 ? copymutable(D.diag) : D[diagind(D, k)]
tr(D::Diagonal) = sum(tr, D.diag)
det(D::Diagonal) = prod(det, D.diag)
isposdef(D::Diagonal) = all(isposdef, D.diag)
isdiag(D::Diagonal) = all(isdiag, D.diag)

matrix_product(D::Diagonal, x::AbstractVector) = (check_product(x, D, x); D.diag .* x)

function lmul!(D::Diagonal, B::AbstractVecOrMat)
    check_product(B, D, B)
    d = unalias(B, D.diag)
    return change_stored!((x, i, j) -> d[i] * x, B)
end

function rmul!(B::AbstractMatrix, D::Diagonal)
    check_product(B, B, D)
    d = unalias(B, D.diag)
    return change_stored!((x, i, j) -> x * d[j], B)
end

@inline function change_stored!(change, B::AbstractVecOrMat)
    for j in 1:size(B, 2), i in stored_rows(B, j)
        B[i, j] = change(B[i, j], i, j)
    end
    return B
end

function require_nonzero_diagonal(A::AbstractMatrix)
    for i in 1:size(A, 1)
        iszero(A[i, i]) && throw(SingularException(i))
    end
end

function ldiv!(D::Diagonal, B::AbstractVecOrMat)
    side_of_system(D, B)
    require_nonzero_diagonal(D)
    d = unalias(B, D.diag)
    return change_stored!((x, i, j) -> d[i] \ x, B)
end

function rdiv!(B::AbstractVecOrMat, D::Diagonal)
    size(B, 2) == size(D, 1) || throw_bad_factors(B, D)
    require_nonzero_diagonal(D)
    d = unalias(B, D.diag)
    return change_stored!((x, i, j) -> x / d[j], B)
end

function left_quotient(D::Diagonal, B::AbstractVecOrMat)
    side_of_system(D, B)
    require_nonzero_diagonal(D)
    B isa Diagonal && return Diagonal(D.diag .\ B.diag)
    B isa Structured || return D.diag .\ B
    return ldiv!(D, copymutable_oftype(without_constraints(B), promote_op(\, eltype(D), eltype(B))))
end

inv(D::Diagonal) = (require_nonzero_diagonal(D); Diagonal(map(inv, D.diag)))
pinv(D::Diagonal) = Diagonal(map(pinv, D.diag))
pinv(D::Diagonal, tolerance::Real) =
    (least = tolerance * norm(D.diag, Inf); Diagonal(map(x -> abs(x) > least ? pinv(x) : zero(pinv(x)), D.diag)))

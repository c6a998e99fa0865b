# The parts of a matrix, and matrices of special form: `I` and Diagonal.

public LinearAlgebra: I, UniformScaling, Diagonal, tr, diag, diagm, diagind, triu, tril, istriu, istril
public LinearAlgebra: isdiag, issymmetric, ishermitian, side_of_square as checksquare

side_of_square(A::AbstractMatrix) = size(A, 1) == size(A, 2) ? size(A, 1) :
    throw(DimensionMismatch("matrix is not square: dimensions are $(size(A))"))

function diagind(A::AbstractMatrix, k::Integer=0)
    rows, columns = size(A)
    start = k >= 0 ? k * rows + 1 : 1 - k
    return range(start; step=rows + 1, length=max(0, min(rows + min(k, 0), columns - max(k, 0))))
end

diag(A::AbstractMatrix, k::Integer=0) = A[diagind(A, k)]
tr(x::Number) = x
tr(A::AbstractMatrix) = (side_of_square(A); reduce(+, view(A, diagind(A))))

diagm(v::AbstractVector) = diagm(0 => v)
function diagm(bands::Pair{<:Integer,<:AbstractVector}...)
    side = maximum(band -> length(band.second) + abs(band.first), bands)
    A = zeros(promote_over(band -> eltype(band.second), bands), side, side)
    for (k, values) in bands
        A[diagind(A, k)[1:length(values)]] += values
    end
    return A
end

# `keep` tests the number of an element's diagonal.
banded(keep, A::AbstractMatrix{T}) where {T} =
    T[keep(j - i) ? A[i, j] : zero(A[i, j]) for i in axes(A, 1), j in axes(A, 2)]
is_banded(keep, A::AbstractMatrix) = all(at -> keep(at[2] - at[1]) || iszero(A[at]), keys(A))

triu(A::AbstractMatrix, k::Integer=0) = banded(>=(k), A)
tril(A::AbstractMatrix, k::Integer=0) = banded(<=(k), A)
istriu(A::AbstractMatrix, k::Integer=0) = is_banded(>=(k), A)
istril(A::AbstractMatrix, k::Integer=0) = is_banded(<=(k), A)
isdiag(A::AbstractMatrix) = is_banded(iszero, A)
issymmetric(A::AbstractMatrix) = A == transpose(A)
ishermitian(A::AbstractMatrix) = A == adjoint(A)

one(A::AbstractMatrix{T}) where {T} =
    T[i == j ? one(T) : zero(T) for i in 1:side_of_square(A), j in 1:size(A, 2)]
oneunit(A::AbstractMatrix) = one(A)
isone(A::AbstractMatrix) = A == I

# A multiple of the identity, of whatever size is needed.

struct UniformScaling{T<:Number}
    λ::T
end

const I = UniformScaling(true)

(J::UniformScaling)(side::Integer) = Diagonal(fill(J.λ, side))
getindex(J::UniformScaling, i::Integer, j::Integer) = i == j ? J.λ : zero(J.λ)
eltype(::Type{UniformScaling{T}}) where {T} = T
adjoint(J::UniformScaling) = UniformScaling(conj(J.λ))
inv(J::UniformScaling) = UniformScaling(inv(J.λ))

Array{T,2}(J::UniformScaling, extents::Dims{2}) where {T} =
    T[J[i, j] for i in 1:extents[1], j in 1:extents[2]]
Array{T,2}(J::UniformScaling, rows::Integer, columns::Integer) where {T} =
    Array{T,2}(J, to_shape((rows, columns)))
(::Type{Array{T,2} where T})(J::UniformScaling{S}, extents...) where {S} = Array{S,2}(J, extents...)

sized_like(J::UniformScaling, A::AbstractMatrix) = J(side_of_square(A))

+(A::AbstractMatrix, J::UniformScaling) = A + sized_like(J, A)
+(J::UniformScaling, A::AbstractMatrix) = sized_like(J, A) + A
+(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ + K.λ)
-(A::AbstractMatrix, J::UniformScaling) = A - sized_like(J, A)
-(J::UniformScaling, A::AbstractMatrix) = sized_like(J, A) - A
-(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ - K.λ)
-(J::UniformScaling) = UniformScaling(-J.λ)
*(x::Number, J::UniformScaling) = UniformScaling(x * J.λ)
*(J::UniformScaling, x::Number) = UniformScaling(J.λ * x)
*(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ * K.λ)
*(J::UniformScaling, A::AbstractVecOrMat) = J.λ * A
*(A::AbstractMatrix, J::UniformScaling) = A * J.λ
/(J::UniformScaling, x::Number) = UniformScaling(J.λ / x)
\(A::AbstractMatrix, J::UniformScaling) = inv(A) * J.λ
==(J::UniformScaling, K::UniformScaling) = J.λ == K.λ
==(A::AbstractMatrix, J::UniformScaling) = A == J(size(A, 1))
==(J::UniformScaling, A::AbstractMatrix) = A == J
isapprox(A::AbstractMatrix, J::UniformScaling; options...) = isapprox(A, sized_like(J, A); options...)
isapprox(J::UniformScaling, A::AbstractMatrix; options...) = isapprox(A, J; options...)

# Diagonal.

struct Diagonal{T,V<:AbstractVector{T}} <: AbstractArray{T,2}
    diag::V
end

Diagonal(A::AbstractMatrix) = Diagonal(diag(A))

size(D::Diagonal) = (length(D.diag), length(D.diag))
parent(D::Diagonal) = D.diag
copy(D::Diagonal) = Diagonal(copy(D.diag))
adjoint(D::Diagonal) = Diagonal(conj(D.diag))
transpose(D::Diagonal) = D
is_structural_zero(::Diagonal, i::Int, j::Int) = i != j

function getindex(D::Diagonal{T}, i::Int, j::Int) where {T}
    checkbounds(D, i, j)
    return i == j ? D.diag[i] : zero(T)
end

function setindex!(D::Diagonal, x, i::Int, j::Int)
    checkbounds(D, i, j)
    i == j ? (D.diag[i] = x) : iszero(x) ||
        throw(ArgumentError("cannot set off-diagonal entry ($i, $j) to a nonzero value ($x)"))
    return D
end

function inv(D::Diagonal)
    any(iszero, D.diag) && throw(SingularException(findfirst(iszero, D.diag)))
    return Diagonal(map(inv, D.diag))
end

+(D::Diagonal, E::Diagonal) = Diagonal(D.diag + E.diag)
-(D::Diagonal, E::Diagonal) = Diagonal(D.diag - E.diag)
-(D::Diagonal) = Diagonal(-D.diag)
*(x::Number, D::Diagonal) = Diagonal(x * D.diag)
*(D::Diagonal, x::Number) = Diagonal(D.diag * x)
*(D::Diagonal, E::Diagonal) = (require_same_shape(D, E); Diagonal(D.diag .* E.diag))
/(D::Diagonal, x::Number) = Diagonal(D.diag / x)
^(D::Diagonal, power::Integer) = Diagonal(D.diag .^ power)

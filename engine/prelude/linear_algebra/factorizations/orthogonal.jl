# Unitary operators that are kept as products of reflections or rotations, and not as matrices.

public LinearAlgebra: givens

abstract type AbstractQ{T} end

# Reflection k is `I - τ[k] * v * v'`, where v is 1 at k, and below that column k of `factors`.
struct QRPackedQ{T,S<:AbstractMatrix{T},C<:AbstractVector{T}} <: AbstractQ{T}
    factors::S
    τ::C
end

# The same in LAPACK's blocked form. The scales are on the diagonals of the blocks of `T`.
struct QRCompactWYQ{S,M<:AbstractMatrix{S},C<:AbstractMatrix{S}} <: AbstractQ{S}
    factors::M
    T::C
end

# The reflections start one row further down.
struct HessenbergQ{T,S<:AbstractMatrix{T},C<:AbstractVector{T}} <: AbstractQ{T}
    factors::S
    τ::C
end

struct AdjointQ{T,S<:AbstractQ{T}} <: AbstractQ{T}
    Q::S
end

const ReflectionsQ{T} = Union{QRPackedQ{T},QRCompactWYQ{T},HessenbergQ{T}}

adjoint(Q::AbstractQ) = Q isa AdjointQ ? Q.Q : AdjointQ(Q)
transpose(Q::AbstractQ{<:Real}) = Q'
inv(Q::AbstractQ) = Q'
parent(Q::AdjointQ) = Q.Q
eltype(::Type{<:AbstractQ{T}}) where {T} = T
ndims(::AbstractQ) = 2
size(Q::ReflectionsQ) = (size(Q.factors, 1), size(Q.factors, 1))
size(Q::AdjointQ) = size(Q.Q)
size(Q::AbstractQ, d::Integer) = d <= 2 ? size(Q)[d] : 1
axes(Q::AbstractQ, d::Integer) = OneTo(size(Q, d))
length(Q::AbstractQ) = prod(size(Q))
copy(Q::AbstractQ) = collect(Q)
collect(Q::AbstractQ{T}) where {T} = lmul!(Q, Matrix{T}(I, size(Q)))

# As a matrix, the Q of a tall factorization has only the columns that meet R.
thin_width(Q::AbstractQ) = Q isa Union{QRPackedQ,QRCompactWYQ} ? minimum(size(Q.factors)) : size(Q, 2)

function Array{T,2}(Q::AbstractQ) where {T}
    Q isa AdjointQ && return Array{T,2}(Matrix(Q.Q)')
    return with_eltype(T, lmul!(Q, Matrix{eltype(Q)}(I, size(Q, 1), thin_width(Q))))
end

Array{T}(Q::AbstractQ) where {T} = Array{T,2}(Q)
Array(Q::AbstractQ{T}) where {T} = Array{T,2}(Q)
(::Type{Array{T,2} where T})(Q::AbstractQ) = Array(Q)
convert(::Type{A}, Q::AbstractQ) where {A<:Array} = A(Q)
copyto!(A::AbstractArray, Q::AbstractQ) = copyto!(A, collect(Q))

getindex(Q::AbstractQ, indices...) = collect(Q)[indices...]
getindex(Q::AbstractQ{T}, rows, j::Integer) where {T} = lmul!(Q, setindex!(zeros(T, size(Q, 1)), one(T), j))[rows]

==(Q::AbstractQ, B::Union{AbstractQ,AbstractMatrix,UniformScaling}) = collect(Q) == as_matrix(B)
==(A::Union{AbstractMatrix,UniformScaling}, Q::AbstractQ) = Q == A
isapprox(Q::AbstractQ, B::Union{AbstractQ,AbstractMatrix,UniformScaling}; options...) =
    isapprox(collect(Q), as_matrix(B); options...)
isapprox(A::Union{AbstractMatrix,UniformScaling}, Q::AbstractQ; options...) = isapprox(Q, A; options...)
as_matrix(A) = A isa AbstractQ ? collect(A) : A

show(io::IO, ::PlainText, Q::AbstractQ) = print(io, shape_text(size(Q)), " ", typeof(Q))

reflection_scales(Q::Union{QRPackedQ,HessenbergQ}) = Q.τ
reflection_scales(Q::QRCompactWYQ) = [Q.T[mod1(k, size(Q.T, 1)), k] for k in 1:size(Q.T, 2)]

det(Q::AdjointQ) = conj(det(Q.Q))
det(Q::ReflectionsQ{T}) where {T} = prod(τ -> iszero(τ) ? one(T) : -sign(τ)^2, reflection_scales(Q); init=one(T))
logabsdet(Q::AbstractQ{T}) where {T} = (zero(real(T)), det(Q))
logdet(Q::AbstractQ) = log(det(Q))

# Products. An operand that fits the thin form is filled up with zeros.

function *(Q::AbstractQ, B::AbstractVecOrMat)
    size(B, 1) in (size(Q, 2), thin_width(Q)) || throw_bad_factors(Q, B)
    X = zeros(product_eltype(Q, B), size(Q, 1), tail(size(B))...)
    copyto!(leading_rows(X, size(B, 1)), B)
    return lmul!(Q, X)
end

*(A::AbstractMatrix, Q::AbstractQ) = copy((Q' * A')')
*(x::AbstractVector, Q::AbstractQ) = reshape(x, length(x), 1) * Q
*(Q::AbstractQ, P::AbstractQ) = Q * collect(P)
*(Q::AbstractQ, x::Union{Number,UniformScaling}) = collect(Q) * x
*(x::Union{Number,UniformScaling}, Q::AbstractQ) = x * collect(Q)
\(Q::AbstractQ, B::AbstractVecOrMat) = Q' * B
/(A::AbstractMatrix, Q::AbstractQ) = A * Q'
ldiv!(Q::AbstractQ, B::AbstractVecOrMat) = lmul!(Q', B)
rdiv!(A::AbstractMatrix, Q::AbstractQ) = rmul!(A, Q')
rmul!(A::AbstractMatrix, Q::AbstractQ) = (lmul!(Q', Adjoint(A)); A)

mul!(C::AbstractVecOrMat, Q::AbstractQ, B::AbstractVecOrMat) = copy_product!(C, Q * B)
mul!(C::AbstractVecOrMat, A::AbstractMatrix, Q::AbstractQ) = copy_product!(C, A * Q)
copy_product!(C, product) = (require_same_shape(C, product); copyto!(C, product))

lmul!(Q::ReflectionsQ, B::AbstractVecOrMat) = apply_reflections!(Q, false, B)
lmul!(Q::AdjointQ{<:Any,<:ReflectionsQ}, B::AbstractVecOrMat) = apply_reflections!(Q.Q, true, B)

function apply_reflections!(Q::ReflectionsQ{T}, is_adjoint::Bool, B::AbstractVecOrMat) where {T}
    side = side_of_system(Q, B)
    if Q isa HessenbergQ
        apply_reflections!(QRPackedQ(view(Q.factors, 2:side, 1:side-1), Q.τ), is_adjoint, view(B, 2:side, :))
    elseif eltype(B) === T && blas_pays(T, min(size(Q.factors)...))
        form = is_adjoint ? 'C' : 'N'
        Q isa QRPackedQ ? ormqr!('L', form, Q.factors, Q.τ, B) : gemqrt!('L', form, Q.factors, Q.T, B)
    else
        scales = reflection_scales(Q)
        for k in (is_adjoint ? (1:1:length(scales)) : (length(scales):-1:1))
            apply_reflection!(Q.factors, k, is_adjoint ? scales[k]' : scales[k], B, 1:size(B, 2))
        end
    end
    return B
end

function apply_reflection!(V::AbstractMatrix, k::Int, τ, B::AbstractVecOrMat, columns::UnitRange{Int})
    for j in columns
        along = B[k, j]
        for i in k+1:size(B, 1)
            along += V[i, k]' * B[i, j]
        end
        along = τ * along
        B[k, j] -= along
        for i in k+1:size(B, 1)
            B[i, j] -= V[i, k] * along
        end
    end
end

# Turns column k of A, from its diagonal down, into the reflection that clears it. Gives the scale.
function make_reflection!(A::AbstractMatrix, k::Int)
    head, rest = A[k, k], view(A, k+1:size(A, 1), k)
    all(iszero, rest) && isreal(head) && return zero(head)
    size_of_column = norm(view(A, k:size(A, 1), k))
    image = signbit(real(head)) ? size_of_column : -size_of_column
    rdiv!(rest, head - image)
    A[k, k] = image
    return (image - head) / image
end

# Plane rotations.

abstract type AbstractRotation{T} end

# The block `[c s; -s' c]` in the rows and columns `i1` and `i2`.
struct Givens{T} <: AbstractRotation{T}
    i1::Int
    i2::Int
    c::T
    s::T
end

# The last is applied last.
struct Rotation{T} <: AbstractRotation{T}
    rotations::Vector{Givens{T}}
end

# (c, s, r) with `[c s; -s' c] * [f, g] == [r, 0]`, and with the signs of LAPACK's lartg before 3.10.
function givensAlgorithm(f, g)
    a, b = promote(float(f), float(g))
    iszero(b) && return one(real(a)), zero(a), a
    iszero(a) && return a isa Real ? (zero(a), one(a), b) : (zero(real(a)), sign(b)', oftype(a, abs(b)))
    size = hypot(abs(a), abs(b))
    r = a isa Real && abs(a) <= abs(b) ? size : sign(a) * size
    return real(a / r), (b / r)', r
end

function givens(f, g, i1::Integer, i2::Integer)
    i1 == i2 && throw(ArgumentError("Indices must be distinct."))
    c, s, r = givensAlgorithm(f, g)
    return (i1 < i2 ? Givens(i1, i2, promote(c, s)...) : Givens(i2, i1, promote(c, -s')...)), r
end

givens(A::AbstractMatrix, i1::Integer, i2::Integer, j::Integer) = givens(A[i1, j], A[i2, j], i1, i2)
givens(x::AbstractVector, i1::Integer, i2::Integer) = givens(x[i1], x[i2], i1, i2)

Givens(i1::Integer, i2::Integer, c::T, s::T) where {T} = Givens{T}(i1, i2, c, s)

eltype(::Type{<:AbstractRotation{T}}) where {T} = T
adjoint(G::Givens) = Givens(G.i1, G.i2, G.c', -G.s)
adjoint(R::Rotation) = Rotation(reverse!(map(adjoint, R.rotations)))
copy(R::AbstractRotation) = R isa Givens ? R : Rotation(copy(R.rotations))
rotations_of(R::AbstractRotation) = R isa Givens ? [R] : R.rotations

getindex(G::Givens{T}, i::Integer, j::Integer) where {T} =
    i == j ? (i in (G.i1, G.i2) ? G.c : one(T)) : (i, j) == (G.i1, G.i2) ? G.s : (j, i) == (G.i1, G.i2) ? -G.s' : zero(T)

function lmul!(G::Givens, A::AbstractVecOrMat)
    G.i2 <= size(A, 1) || throw(DimensionMismatch("column indices for rotation are outside the matrix"))
    rotate!(view(A, G.i1, :), view(A, G.i2, :), G.c, G.s)
    return A
end

function rmul!(A::AbstractMatrix, G::Givens)
    G.i2 <= size(A, 2) || throw(DimensionMismatch("column indices for rotation are outside the matrix"))
    rotate!(view(A, :, G.i1), view(A, :, G.i2), G.c, -G.s')
    return A
end

lmul!(R::Rotation, A::AbstractVecOrMat) = (foreach(G -> lmul!(G, A), R.rotations); A)
rmul!(A::AbstractMatrix, R::Rotation) = (foreach(G -> rmul!(A, G), reverse(R.rotations)); A)
lmul!(G::Givens, R::Rotation) = (push!(R.rotations, G); R)

*(R::AbstractRotation, A::AbstractVecOrMat) = lmul!(R, Array{product_eltype(R, A)}(A))
*(A::AbstractMatrix, R::AbstractRotation) = rmul!(Array{product_eltype(A, R)}(A), R)
*(R::AbstractRotation{T}, S::AbstractRotation{T}) where {T} = Rotation([rotations_of(S); rotations_of(R)])

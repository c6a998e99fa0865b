# UniformScaling: a multiple of the identity, of whatever size is needed.

public LinearAlgebra: I, UniformScaling

struct UniformScaling{T<:Number}
    λ::T
end

const I = UniformScaling(true)

(J::UniformScaling)(side::Integer) = Diagonal(fill(J.λ, side))

eltype(::Type{UniformScaling{T}}) where {T} = T
ndims(::UniformScaling) = 2
has_offset_axes(::UniformScaling) = false
convert(::Type{UniformScaling{T}}, J::UniformScaling) where {T} = UniformScaling{T}(J.λ)
copy(J::UniformScaling) = J

getindex(J::UniformScaling, i::Integer, j::Integer) = i == j ? J.λ : zero(J.λ)
getindex(J::UniformScaling, at::CartesianIndex{2}) = J[at[1], at[2]]
getindex(J::UniformScaling, rows::Union{Integer,AbstractVector{<:Integer}},
         columns::Union{Integer,AbstractVector{<:Integer}}) = [J[i, j] for i in rows, j in columns]

function show(io::IO, ::PlainText, J::UniformScaling)
    text = string(J.λ)
    print(io, typeof(J), "\n", occursin(" + ", text) || occursin(" - ", text) ? "($text)" : text, "*I")
end

function copyto!(A::AbstractMatrix, J::UniformScaling)
    require_one_based_indexing(A)
    for j in 1:size(A, 2), i in stored_rows(A, j)
        A[i, j] = J[i, j]
    end
    return A
end

Array{T,2}(J::UniformScaling, extents::Dims{2}) where {T} = copyto!(Array{T,2}(undef, extents), J)
Array{T,2}(J::UniformScaling, rows::Integer, columns::Integer) where {T} = Array{T,2}(J, (Int(rows), Int(columns)))
Array{T}(J::UniformScaling, extents...) where {T} = Array{T,2}(J, extents...)
Array(J::UniformScaling{T}, extents...) where {T} = Array{T,2}(J, extents...)
(::Type{Array{T,2} where T})(J::UniformScaling{S}, extents...) where {S} = Array{S,2}(J, extents...)
Diagonal{T}(J::UniformScaling, side::Integer) where {T} = Diagonal(fill(convert(T, J.λ), side))
Diagonal(J::UniformScaling, side::Integer) = J(side)

# As a number.

one(::Type{UniformScaling{T}}) where {T} = UniformScaling(one(T))
zero(::Type{UniformScaling{T}}) where {T} = UniformScaling(zero(T))
oneunit(::Type{UniformScaling{T}}) where {T} = UniformScaling(oneunit(T))
one(J::UniformScaling) = one(typeof(J))
zero(J::UniformScaling) = zero(typeof(J))
oneunit(J::UniformScaling) = oneunit(typeof(J))
isone(J::UniformScaling) = isone(J.λ)
iszero(J::UniformScaling) = iszero(J.λ)

transpose(J::UniformScaling) = J
adjoint(J::UniformScaling) = conj(J)
conj(J::UniformScaling) = UniformScaling(conj(J.λ))
real(J::UniformScaling) = UniformScaling(real(J.λ))
imag(J::UniformScaling) = UniformScaling(imag(J.λ))
float(J::UniformScaling) = UniformScaling(float(J.λ))
inv(J::UniformScaling) = UniformScaling(inv(J.λ))
pinv(J::UniformScaling) = UniformScaling(pinv(J.λ))
exp(J::UniformScaling) = UniformScaling(exp(J.λ))
log(J::UniformScaling) = UniformScaling(log(J.λ))
sqrt(J::UniformScaling) = UniformScaling(sqrt(J.λ))

istriu(::UniformScaling) = true
istril(::UniformScaling) = true
isdiag(::UniformScaling) = true
issymmetric(::UniformScaling) = true
ishermitian(J::UniformScaling) = isreal(J.λ)
isposdef(J::UniformScaling) = isposdef(J.λ)
opnorm(J::UniformScaling, p::Real=2) = opnorm(J.λ, p)
cond(J::UniformScaling) = cond(J.λ)

det(J::UniformScaling) = isone(J.λ) || iszero(J.λ) ? J.λ :
    throw(ArgumentError("Determinant of UniformScaling is only well-defined when λ = 0 or 1."))
tr(J::UniformScaling) = iszero(J.λ) ? J.λ :
    throw(ArgumentError("Trace of UniformScaling is only well-defined when λ = 0"))

+(J::UniformScaling) = UniformScaling(+J.λ)
-(J::UniformScaling) = UniformScaling(-J.λ)
+(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ + K.λ)
-(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ - K.λ)
*(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ * K.λ)
/(J::UniformScaling, K::UniformScaling) = UniformScaling(J.λ / invertible(K))
\(J::UniformScaling, K::UniformScaling) = UniformScaling(invertible(J) \ K.λ)
+(J::UniformScaling, x::Number) = J.λ + x
+(x::Number, J::UniformScaling) = x + J.λ
-(J::UniformScaling, x::Number) = J.λ - x
-(x::Number, J::UniformScaling) = x - J.λ
*(x::Number, J::UniformScaling) = UniformScaling(x * J.λ)
*(J::UniformScaling, x::Number) = UniformScaling(J.λ * x)
/(J::UniformScaling, x::Number) = UniformScaling(J.λ / x)
\(x::Number, J::UniformScaling) = UniformScaling(x \ J.λ)
^(J::UniformScaling, x::Number) = UniformScaling(J.λ^x)
==(J::UniformScaling, K::UniformScaling) = J.λ == K.λ
hash(J::UniformScaling, h::UInt) = hash(J.λ, hash(:UniformScaling, h))
isapprox(J::UniformScaling, K::UniformScaling; options...) = isapprox(J.λ, K.λ; options...)

invertible(J::UniformScaling) = iszero(J.λ) ? throw(SingularException(1)) : J.λ

# With matrices.

+(A::AbstractMatrix, J::UniformScaling) = shifted_diagonal(A, J.λ)
+(J::UniformScaling, A::AbstractMatrix) = A + J
-(A::AbstractMatrix, J::UniformScaling) = A + -J
-(J::UniformScaling, A::AbstractMatrix) = -A + J

function shifted_diagonal(A::AbstractMatrix, λ::Number)
    side_of_square(A)
    S = promote_op(+, eltype(A), UniformScaling{typeof(λ)})
    return shift_diagonal!(copymutable_oftype(without_unit_diagonal(A), S), λ)
end

function shift_diagonal!(A::AbstractMatrix, λ::Number)
    for i in intersect(axes(A, 1), axes(A, 2))
        A[i, i] += UniformScaling(λ)
    end
    return A
end

*(J::UniformScaling, A::AbstractVecOrMat) = J.λ * A
*(A::AbstractMatrix, J::UniformScaling) = A * J.λ
*(x::AbstractVector, J::UniformScaling) = reshape(x, length(x), 1) * J
/(A::AbstractVecOrMat, J::UniformScaling) = A / invertible(J)
/(J::UniformScaling, A::AbstractMatrix) = J.λ * inv(A)
\(J::UniformScaling, A::AbstractVecOrMat) = invertible(J) \ A
\(A::AbstractMatrix, J::UniformScaling) = inv(A) * J.λ

mul!(C::AbstractVecOrMat, A::AbstractVecOrMat, J::UniformScaling, α::Number, β::Number) = mul!(C, A, J.λ, α, β)
mul!(C::AbstractVecOrMat, J::UniformScaling, A::AbstractVecOrMat, α::Number, β::Number) = mul!(C, J.λ, A, α, β)
lmul!(J::UniformScaling, A::AbstractVecOrMat) = lmul!(J.λ, A)
rmul!(A::AbstractMatrix, J::UniformScaling) = rmul!(A, J.λ)
ldiv!(J::UniformScaling, A::AbstractVecOrMat) = ldiv!(J.λ, A)
rdiv!(A::AbstractMatrix, J::UniformScaling) = rdiv!(A, J.λ)
dot(A::AbstractMatrix, J::UniformScaling) = dot(tr(A), J.λ)
dot(J::UniformScaling, A::AbstractMatrix) = dot(J.λ, tr(A))

==(A::AbstractMatrix, J::UniformScaling) =
    size(A, 1) == size(A, 2) && isdiag(A) && all(i -> A[i, i] == (eltype(A) <: AbstractMatrix ? J : J.λ), axes(A, 1))
==(J::UniformScaling, A::AbstractMatrix) = A == J
isequal(::AbstractMatrix, ::UniformScaling) = false
isequal(::UniformScaling, ::AbstractMatrix) = false

function isapprox(A::AbstractMatrix, J::UniformScaling; atol::Real=0,
                  rtol::Real=rtoldefault(eltype(A), eltype(J), atol), options...)
    return isapprox(A, J(side_of_square(A)); atol, rtol, options...)
end
isapprox(J::UniformScaling, A::AbstractMatrix; options...) = isapprox(A, J; options...)

# As a block of a matrix: square, with the height of its row, or else a share of the width that is left.

is_unsized_piece(::UniformScaling) = true

join_unsized(per_row::Int, pieces::Tuple) = join_unsized(ntuple(i -> per_row, length(pieces) ÷ per_row), pieces)

function join_unsized(rows::Dims, pieces::Tuple)
    sum(rows) == length(pieces) ||
        throw(ArgumentError("argument count $(length(pieces)) does not match specified shape $rows"))
    groups = [collect(Any, pieces[stop-count+1:stop]) for (count, stop) in zip(rows, cumsum(collect(rows)))]
    sides = Union{Int,Nothing}[nothing for _ in groups]
    width = nothing
    for (k, group) in enumerate(groups)
        model = findfirst(!is_unsized_piece, group)
        model === nothing && continue
        sides[k] = piece_size(group[model], 1)
        width = sum(piece -> is_unsized_piece(piece) ? sides[k] : piece_size(piece, 2), group)
    end
    width === nothing && throw(ArgumentError("cannot determine the size of a join of UniformScalings alone"))
    sized(piece, side) = is_unsized_piece(piece) ? Matrix(piece, side, side) : piece
    return hvcat(rows, (sized(piece, something(side, width ÷ length(group)))
                        for (group, side) in zip(groups, sides) for piece in group)...)
end

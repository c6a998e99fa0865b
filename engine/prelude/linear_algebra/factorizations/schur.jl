# Similarities by unitary matrices: to Hessenberg form and to Schur form, and the equations that
# the Schur form solves.

public LinearAlgebra: hessenberg, hessenberg!, Hessenberg, schur, schur!, Schur, GeneralizedSchur, ordschur, ordschur!
public LinearAlgebra: sylvester, lyap

# `A == Q * H * Q'`, where H is zero below its first subdiagonal.
struct Hessenberg{T,S<:AbstractMatrix{T},C<:AbstractVector{T}} <: Factorization{T}
    factors::S
    τ::C
end

hessenberg(A::AbstractMatrix{T}) where {T} = hessenberg!(dense_copy(root_type(T), A))
hessenberg!(A::AbstractMatrix{<:BlasFloat}) = Hessenberg(gehrd!(A)...)

@inline getproperty(F::Hessenberg, name::Symbol) =
    name === :H ? UpperHessenberg(getfield(F, :factors)) :
    name === :Q ? HessenbergQ(getfield(F, :factors), getfield(F, :τ)) : getfield(F, name)
propertynames(::Hessenberg, private::Bool=false) = (:Q, :H, (private ? (:factors, :τ) : ())...)
@inline iterate(F::Hessenberg, names=(Val(:Q), Val(:H))) = next_factor(F, names)
size(F::Hessenberg) = size(F.factors)
map_factors(f, F::Hessenberg) = Hessenberg(f(F.factors), f(F.τ))
AbstractArray(F::Hessenberg) = F.Q * F.H * F.Q'
det(F::Hessenberg) = det(F.H)
logabsdet(F::Hessenberg) = logabsdet(F.H)
ldiv!(F::Hessenberg, B::AbstractVecOrMat) = lmul!(F.Q, ldiv!(lu(F.H), lmul!(F.Q', B)))
show(io::IO, ::PlainText, F::Hessenberg) = show_factors(io, F, "Q factor" => F.Q, "H factor" => F.H)

# `A == Z * T * Z'`. T is upper triangular, but if real has a block of two for each complex pair.
struct Schur{E,S<:AbstractMatrix{E},C<:AbstractVector} <: Factorization{E}
    T::S
    Z::S
    values::C
end

schur(A::AbstractMatrix{T}) where {T} = schur!(dense_copy(root_type(T), A))
schur!(A::AbstractMatrix{<:BlasFloat}) = Schur(gees!('V', A)...)

@inline getproperty(F::Schur, name::Symbol) = getfield(F, name === :Schur ? :T : name === :vectors ? :Z : name)
propertynames(::Schur, private::Bool=false) = (:Schur, :vectors, :T, :Z, :values)
@inline iterate(F::Schur, names=(Val(:T), Val(:Z), Val(:values))) = next_factor(F, names)
size(F::Schur) = size(F.T)
copy(F::Schur) = Schur(copy(F.T), copy(F.Z), copy(F.values))
AbstractArray(F::Schur) = F.Z * F.T * F.Z'
show(io::IO, ::PlainText, F::Schur) = show_factors(io, F, "T factor" => F.T, "Z factor" => F.Z, "eigenvalues" => F.values)

# The triangular form. Each block is split by the rotation that takes one of its eigenvectors to an axis.
function Schur{Complex}(F::Schur{E}) where {E}
    E <: Complex && return F
    T, Z = complex(F.T), complex(F.Z)
    for k in 1:size(T, 1)-1
        iszero(T[k+1, k]) && continue
        G, _ = givens(F.values[k] - T[k+1, k+1], T[k+1, k], k, k + 1)
        rmul!(lmul!(G, T), G')
        rmul!(Z, G')
        T[k+1, k] = 0
    end
    return Schur(T, Z, diag(T))
end

ordschur(F::Schur, chosen::AbstractVector{Bool}) = ordschur!(copy(F), chosen)

function ordschur!(F::Schur, chosen::AbstractVector{Bool})
    copyto!(F.values, trsen!(chosen, F.T, F.Z)[3])
    return F
end

# Of a pair of matrices: `A == Q * S * Z'` and `B == Q * T * Z'`. The eigenvalues are `α ./ β`.
struct GeneralizedSchur{E,M<:AbstractMatrix{E},A<:AbstractVector,B<:AbstractVector{E}} <: Factorization{E}
    S::M
    T::M
    α::A
    β::B
    Q::M
    Z::M
end

schur(A::AbstractMatrix, B::AbstractMatrix) = schur!(dense_copies(A, B)...)
schur!(A::AbstractMatrix{T}, B::AbstractMatrix{T}) where {T<:BlasFloat} = GeneralizedSchur(gges!('V', 'V', A, B)...)

@inline function getproperty(F::GeneralizedSchur, name::Symbol)
    name === :values && return getfield(F, :α) ./ getfield(F, :β)
    return getfield(F, name === :alpha ? :α : name === :beta ? :β : name === :left ? :Q : name === :right ? :Z : name)
end

propertynames(::GeneralizedSchur, private::Bool=false) = (:values, :left, :right, fieldnames(GeneralizedSchur)...)
iterate(F::GeneralizedSchur, names=map(Val, (:S, :T, :Q, :Z, :α, :β))) = next_factor(F, names)
copy(F::GeneralizedSchur) = GeneralizedSchur(map(copy, fields_of(F))...)
show(io::IO, ::PlainText, F::GeneralizedSchur) =
    show_factors(io, F, "S factor" => F.S, "T factor" => F.T, "Q factor" => F.Q, "Z factor" => F.Z,
                 "α" => F.α, "β" => F.β)

ordschur(F::GeneralizedSchur, chosen::AbstractVector{Bool}) = ordschur!(copy(F), chosen)

function ordschur!(F::GeneralizedSchur, chosen::AbstractVector{Bool})
    _, _, α, β = tgsen!(chosen, F.S, F.T, F.Q, F.Z)
    copyto!(F.α, α)
    copyto!(F.β, β)
    return F
end

# The X of `A * X + X * B + C == 0`.
function sylvester(A::AbstractMatrix, B::AbstractMatrix, C::AbstractMatrix)
    left, right, _ = dense_copies(A, B, C)
    return solve_in_schur_bases(schur!(left), schur!(right), 'N', C)
end

# The X of `A * X + X * A' + C == 0`.
function lyap(A::AbstractMatrix, C::AbstractMatrix)
    F = schur!(dense_copies(A, C)[1])
    return solve_in_schur_bases(F, F, 'C', C)
end

function solve_in_schur_bases(F::Schur, G::Schur, form::Char, C::AbstractMatrix)
    Y, scale = trsyl!('N', form, F.T, G.T, F.Z' * C * G.Z)
    return rdiv!(F.Z * Y * G.Z', -scale)
end

sylvester(a::Number, b::Number, c::Number) = -c / (a + b)
lyap(a::Number, c::Number) = -c / 2real(a)

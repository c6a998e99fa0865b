# Eigenvalues and eigenvectors, of one matrix or of a pair: `A * x == λ * B * x`.

public LinearAlgebra: eigen, eigen!, Eigen, GeneralizedEigen, eigvals, eigvals!, eigvecs, eigmin, eigmax

struct Eigen{T,V,S<:AbstractMatrix,U<:AbstractVector} <: Factorization{T}
    values::U
    vectors::S
end

struct GeneralizedEigen{T,V,S<:AbstractMatrix,U<:AbstractVector} <: Factorization{T}
    values::U
    vectors::S
end

const AnyEigen = Union{Eigen,GeneralizedEigen}

Eigen(values::AbstractVector{V}, vectors::AbstractMatrix{T}) where {T,V} =
    Eigen{T,V,typeof(vectors),typeof(values)}(values, vectors)
GeneralizedEigen(values::AbstractVector{V}, vectors::AbstractMatrix{T}) where {T,V} =
    GeneralizedEigen{T,V,typeof(vectors),typeof(values)}(values, vectors)

@inline iterate(F::Eigen, names=(Val(:values), Val(:vectors))) = next_factor(F, names)
@inline iterate(F::GeneralizedEigen, names=(Val(:values), Val(:vectors))) = next_factor(F, names)
size(F::Eigen) = size(F.vectors)
copy(F::Eigen) = Eigen(copy(F.values), copy(F.vectors))
eigvals(F::AnyEigen) = F.values
eigvecs(F::AnyEigen) = F.vectors
isposdef(F::AnyEigen) = all(isposdef, F.values)
det(F::Eigen) = prod(F.values)
inv(F::Eigen) = F.vectors * inv(Diagonal(F.values)) / F.vectors
AbstractArray(F::Eigen) = F.vectors * Diagonal(F.values) / F.vectors
show(io::IO, ::PlainText, F::AnyEigen) = show_factors(io, F, "values" => F.values, "vectors" => F.vectors)

eigsortby(λ::Number) = λ isa Real ? λ : (real(λ), imag(λ))

sorted_values(values::AbstractVector, sortby) = sortby === nothing ? values : sort!(values; by=sortby)

function sorted_pairs(values::AbstractVector, vectors::AbstractMatrix, sortby)
    (sortby === nothing || issorted(values; by=sortby)) && return values, vectors
    order = sortperm(values; by=sortby)
    return values[order], vectors[:, order]
end

# A copy for the forms that overwrite, which keeps the structures that have their own routine.
function spectral_copy(A::AbstractMatrix{T}, ::Type{S}=root_type(T)) where {T,S}
    A isa SelfAdjoint && return Hermitian(dense_copy(S, A.data), A.uplo)
    return A isa SymTridiagonal && S <: Real ? AbstractArray{S}(A) : dense_copy(S, A)
end

function spectral_copies(A::AbstractMatrix, B::AbstractMatrix)
    S = root_type(promote_type(eltype(A), eltype(B)))
    return spectral_copy(A, S), spectral_copy(B, S)
end

eigen(A::AbstractMatrix; options...) = eigen!(spectral_copy(A); options...)
eigvals(A::AbstractMatrix; options...) = eigvals!(spectral_copy(A); options...)
eigen(A::AbstractMatrix, B::AbstractMatrix; options...) = eigen!(spectral_copies(A, B)...; options...)
eigvals(A::AbstractMatrix, B::AbstractMatrix; options...) = eigvals!(spectral_copies(A, B)...; options...)
eigvecs(A::AbstractMatrix, B::AbstractMatrix...; options...) = eigen(A, B...; options...).vectors

eigen(x::Number) = Eigen([x], fill(one(x), 1, 1))
eigvals(x::Number; options...) = isreal(x) ? real(x) : x

eigmin(A::Union{Number,AbstractMatrix}; options...) = minimum(real_spectrum(A; options...))
eigmax(A::Union{Number,AbstractMatrix}; options...) = maximum(real_spectrum(A; options...))

function real_spectrum(A; options...)
    values = eigvals(A; options...)
    eltype(values) <: Real || throw(DomainError(A, "`A` cannot have complex eigenvalues."))
    return values
end

# Diagonal and triangular matrices keep the order of their diagonal.

eigvals(A::Union{Diagonal{<:Number},Bidiagonal,AbstractTriangular}; permute::Bool=true, scale::Bool=true,
        sortby=nothing) = sorted_values(diag(A), sortby)

function eigen(D::Diagonal{T}; permute::Bool=true, scale::Bool=true, sortby=nothing) where {T<:Number}
    require_finite(D.diag)
    return Eigen(sorted_pairs(diag(D), Matrix{quotient_type(T)}(I, size(D)), sortby)...)
end

# Each vector is 1 at its own place, and found from there by substitution.
function eigen(A::Union{Bidiagonal{T},AbstractTriangular{T}}; permute::Bool=true, scale::Bool=true,
               sortby=nothing) where {T}
    side, is_upper = size(A, 1), band_of(A)[1] == 0
    V = Matrix{root_type(T)}(I, side, side)
    least = rounding_unit(T) * max(norm(diag(A), Inf), floatmin(Float32))
    for j in 1:side
        for i in (is_upper ? (j-1:-1:1) : (j+1:1:side))
            gap = A[j, j] - A[i, i]
            V[i, j] = sum(k -> A[i, k] * V[k, j], is_upper ? (i+1:j) : (j:i-1)) / (iszero(gap) ? -least : gap)
        end
        divide_by_norm!(view(V, :, j), norm(view(V, :, j)))
    end
    return Eigen(sorted_pairs(diag(A), V, sortby)...)
end

# Hermitian matrices. A part of the spectrum is chosen by a range of indices, or by two bounds.

const HermitianForm = Union{SelfAdjoint,SymTridiagonal{<:Real}}

spectrum_choice() = ('A', 0, 0, 0, 0)
spectrum_choice(indices::UnitRange) = ('I', 0, 0, first(indices), last(indices))
spectrum_choice(low::Real, high::Real) = ('V', low, high, 0, 0)

function hermitian_spectrum!(job::Char, A::HermitianForm, part...)
    which, low, high, first_index, last_index = spectrum_choice(part...)
    A isa SymTridiagonal && return stegr!(job, which, A.dv, A.ev, low, high, first_index, last_index)
    return syevr!(job, which, A.uplo, A.data, low, high, first_index, last_index, -1)
end

eigen(A::HermitianForm, indices::UnitRange) = eigen!(spectral_copy(A), indices)
eigen(A::HermitianForm, low::Real, high::Real) = eigen!(spectral_copy(A), low, high)
eigvals(A::HermitianForm, indices::UnitRange) = eigvals!(spectral_copy(A), indices)
eigvals(A::HermitianForm, low::Real, high::Real) = eigvals!(spectral_copy(A), low, high)

eigen!(A::HermitianForm, indices::UnitRange) = Eigen(hermitian_spectrum!('V', A, indices)...)
eigen!(A::HermitianForm, low::Real, high::Real) = Eigen(hermitian_spectrum!('V', A, low, high)...)
eigvals!(A::HermitianForm, indices::UnitRange) = hermitian_spectrum!('N', A, indices)[1]
eigvals!(A::HermitianForm, low::Real, high::Real) = hermitian_spectrum!('N', A, low, high)[1]

eigen!(A::HermitianForm; permute::Bool=true, scale::Bool=true, sortby=nothing) =
    Eigen(sorted_pairs(hermitian_spectrum!('V', A)..., sortby)...)
eigvals!(A::HermitianForm; permute::Bool=true, scale::Bool=true, sortby=nothing) =
    sorted_values(takes_jacobi(eltype(A)) ? jacobi_eigenvalues!(Matrix(A)) : hermitian_spectrum!('N', A)[1], sortby)

# Any matrix.

balancing(permute::Bool, scale::Bool) = permute ? (scale ? 'B' : 'P') : (scale ? 'S' : 'N')

function eigvals!(A::AbstractMatrix{T}; permute::Bool=true, scale::Bool=true, sortby=eigsortby) where {T}
    side_of_square(A)
    ishermitian(A) && return eigvals!(Hermitian(A); sortby)
    (istriu(A) || istril(A)) && return (require_finite(A); sorted_values(diag(A), sortby))
    found = geevx!(balancing(permute, scale), 'N', 'N', 'N', A)
    return sorted_values(T <: Real ? joined_parts((found[2], found[3])) : found[2], sortby)
end

function eigen!(A::AbstractMatrix{T}; permute::Bool=true, scale::Bool=true, sortby=eigsortby) where {T}
    side_of_square(A)
    isdiag(A) && return eigen(Diagonal(T <: Complex && ishermitian(A) ? real(diag(A)) : diag(A)); sortby)
    ishermitian(A) && return eigen!(Hermitian(A); sortby)
    found = geevx!(balancing(permute, scale), 'N', 'V', 'N', A)
    T <: Complex && return Eigen(sorted_pairs(found[2], found[4], sortby)...)
    return Eigen(sorted_pairs(joined_parts((found[2], found[3])), conjugate_pairs(found[5], found[3]), sortby)...)
end

# A real routine stores two conjugate vectors as a column of real parts and one of imaginary parts.
function conjugate_pairs(V::Matrix, imaginary::Vector)
    iszero(imaginary) && return V
    vectors, j = complex(V), 1
    while j <= size(V, 2)
        if !iszero(imaginary[j])
            vectors[:, j] = complex.(V[:, j], V[:, j+1])
            vectors[:, j+1] = conj(vectors[:, j])
            j += 1
        end
        j += 1
    end
    return vectors
end

# Pairs of matrices.

function pencil_spectrum!(job::Char, A::AbstractMatrix{T}, B::AbstractMatrix{T}) where {T}
    if A isa SelfAdjoint && B isa SelfAdjoint || ishermitian(A) && isposdef(B)
        values, vectors = sygvd!(1, job, 'U', Matrix(A), Matrix(B))
        return values, vectors
    end
    found = ggev!('N', job, Matrix(A), Matrix(B))
    T <: Complex && return found[1] ./ found[2], found[4]
    return joined_parts((found[1], found[2])) ./ found[3], conjugate_pairs(found[5], found[2])
end

eigen!(A::AbstractMatrix{T}, B::AbstractMatrix{T}; sortby=eigsortby) where {T<:BlasFloat} =
    GeneralizedEigen(sorted_pairs(pencil_spectrum!('V', A, B)..., sortby)...)
eigvals!(A::AbstractMatrix{T}, B::AbstractMatrix{T}; sortby=eigsortby) where {T<:BlasFloat} =
    sorted_values(pencil_spectrum!('N', A, B)[1], sortby)

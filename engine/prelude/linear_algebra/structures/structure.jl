# What the structured matrices share: a band outside which all is zero, arithmetic on what they
# store, and the rules for the structure of a sum or a product.
#
# Each type says which diagonals it stores (`band_of`), and how to make another like it from
# functions of its stored arrays (`map_storage`). Everything here follows from those two.

const Banded{T} = Union{Diagonal{T},Bidiagonal{T},Tridiagonal{T},SymTridiagonal{T}}
const Structured{T} = Union{Banded{T},Triangular{T},UpperHessenberg{T}}

# How many diagonals below the main one, and above it, may hold anything but zeros.
band_of(A::AbstractVecOrMat) = (size(A, 1), size(A, 2))
band_of(A::Flipped) = reverse(band_of(A.parent))

is_banded_type(A) = A isa Structured || (A isa Flipped && is_banded_type(A.parent))

@inline function stored_rows(A::AbstractVecOrMat, j::Int)
    below, above = band_of(A)
    return max(1, j - above):min(size(A, 1), j + below)
end

@inline function stored_columns(A::AbstractVecOrMat, i::Int)
    below, above = band_of(A)
    return max(1, i - below):min(size(A, 2), i + above)
end

is_structural_zero(A::Structured, i::Int, j::Int) = !(i in stored_rows(A, j))

similar(A::Structured, ::Type{T}) where {T} = map_storage(part -> similar(part, T), A)
copy(A::Structured) = map_storage(copy, A)
AbstractArray{T,2}(A::Structured) where {T} = map_storage(AbstractArray{T}, A)

# The matrix, in a type whose stored elements can each be set alone.
without_constraints(A::AbstractMatrix) = A

# `f` must map zero to zero for the result to be that of `map`.
map_band(f, A::Structured) = map_storage(f, without_unit_diagonal(A))
without_unit_diagonal(A::AbstractMatrix) = A

-(A::Structured) = map_band(-, A)
*(x::Number, A::Structured) = map_band(part -> x * part, A)
*(A::Structured, x::Number) = map_band(part -> part * x, A)
/(A::Structured, x::Number) = map_band(part -> part / x, A)
\(x::Number, A::Structured) = map_band(part -> x \ part, A)
zero(A::Structured) = map_band(zero, A)
imag(A::Structured) = map_band(imag, A)
real(A::Structured) = map_storage(real, A)
conj(A::Structured) = map_storage(conj, A)
float(A::Structured) = map_storage(float, A)
complex(A::Structured) = map_storage(complex, A)
iszero(A::Structured) = isbanded(A, 1, 0)

identity_like(A::Structured, unit) = copyto!(similar(A, typeof(unit)), UniformScaling(unit))

# Sets each element that A stores to `element(i, j)`.
@inline function fill_band!(element, A::Structured)
    for j in 1:size(A, 2), i in stored_rows(A, j)
        A isa SymTridiagonal && i > j || store_in_band!(A, element(i, j), i, j)
    end
    return A
end

store_in_band!(A::AbstractMatrix, x, i::Int, j::Int) = setindex!(A, x, i, j)

change_elements!(f, A::Structured) = fill_band!((i, j) -> f(A[i, j]), A)

function fill!(A::Structured, x)
    iszero(x) || all(band_of(A) .>= size(A) .- 1) ||
        throw(ArgumentError("array of type $(typeof(A)) and size $(size(A)) can not be filled with $x, " *
                            "since some of its entries are constrained."))
    return fill_band!((i, j) -> x, A)
end

function copyto!(A::Structured, B::AbstractMatrix)
    size(A) == size(B) || return copy_elements!(A, Array(B))
    below, above = band_of(A)
    isbanded(B, -below, above) && (!(A isa SymTridiagonal) || issymmetric(B)) ||
        throw(ArgumentError("matrix cannot be represented as $(nameof(typeof(A)))"))
    source = A !== B && mightalias(A, B) ? copy(B) : B
    return fill_band!((i, j) -> source[i, j], A)
end

copyto!(A::Structured, J::UniformScaling) = fill_band!((i, j) -> J[i, j], A)

@noinline throw_outside_band(A, x, i::Int, j::Int) = throw(ArgumentError(
    A isa Diagonal ? "cannot set off-diagonal entry ($i, $j) to a nonzero value ($x)" :
    A isa Bidiagonal ? "cannot set entry ($i, $j) off the $(A.uplo == 'U' ? "upper" : "lower") " *
                       "bidiagonal band to a nonzero value ($x)" :
    A isa Banded ? "cannot set entry ($i, $j) off the tridiagonal band to a nonzero value ($x)" :
    "cannot set index in the $(i > j ? "lower" : "upper") triangular part ($i, $j) of " *
    "$(A isa UpperTriangular ? "an" : "a") $(nameof(typeof(A))) matrix to a nonzero value ($x)"))

function ==(A::Structured, B::Structured)
    size(A) == size(B) || return false
    return all(j -> all(i -> A[i, j] == B[i, j], stored_rows(A, j)) &&
                    all(i -> A[i, j] == B[i, j], stored_rows(B, j)), 1:size(A, 2))
end

function map(f, A::Structured, rest::Structured...)
    foreach(B -> require_same_shape(A, B), rest)
    return broadcast(f, A, rest...)
end

# Sums.

+(A::Structured, B::Structured) = structured_sum(+, A, B)
-(A::Structured, B::Structured) = structured_sum(-, A, B)

function structured_sum(op, A::Structured, B::Structured)
    require_same_shape(A, B)
    left, right = widened_for(without_unit_diagonal(A), B), widened_for(without_unit_diagonal(B), A)
    return left isa Structured ? map_storage(op, left, right) : op(left, right)
end

# A, in the narrowest type that could hold B too.
function widened_for(A::Structured, B::Structured)
    B isa Diagonal && return A
    if A isa UpperHessenberg || B isa UpperHessenberg
        return max(band_of(A)[1], band_of(B)[1]) > 1 ? Matrix(A) : UpperHessenberg(Matrix(A))
    end
    if A isa AbstractTriangular || B isa AbstractTriangular
        below, above = max.(band_of(A), band_of(B))
        below > 0 && above > 0 && return Matrix(A)
        return A isa AbstractTriangular ? A : triangle_wrapper(is_upper_triangle(B), false)(Matrix(A))
    end
    A isa Diagonal &&
        return B isa Bidiagonal ? Bidiagonal(A, B.uplo) : B isa SymTridiagonal ? SymTridiagonal(A) : Tridiagonal(A)
    A isa SymTridiagonal && B isa SymTridiagonal && return A
    A isa Bidiagonal && B isa Bidiagonal && A.uplo == B.uplo && return A
    return Tridiagonal(A)
end

shifted_diagonal(D::Diagonal, λ::Number) = Diagonal(map(x -> x + UniformScaling(λ), D.diag))

# Products.

matrix_product(D::Diagonal, E::Diagonal) = (check_product(D, D, E); Diagonal(D.diag .* E.diag))

function product_space(A::Structured, B::Structured, ::Type{T}) where {T}
    size(A, 2) == size(B, 1) || throw_bad_factors(A, B)
    A isa Diagonal && return similar(without_constraints(B), T)
    B isa Diagonal && return similar(without_constraints(A), T)
    whole = Matrix{T}(undef, size(A, 1), size(B, 2))
    isconcretetype(T) && T <: Number && fill!(whole, zero(T))
    (A isa UpperHessenberg || B isa UpperHessenberg) &&
        return band_of(A)[1] + band_of(B)[1] > 1 ? whole : UpperHessenberg(whole)
    A isa AbstractTriangular || B isa AbstractTriangular || return whole
    below, above = band_of(A) .+ band_of(B)
    below > 0 && above > 0 && return whole
    is_upper = is_upper_triangle(A isa AbstractTriangular ? A : B)
    return triangle_wrapper(is_upper, has_unit_diagonal(A) && has_unit_diagonal(B))(whole)
end

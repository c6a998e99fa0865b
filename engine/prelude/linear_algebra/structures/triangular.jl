# Square matrices that read one triangle of their parent, and are zero in the other.

public LinearAlgebra: UpperTriangular, LowerTriangular, UnitUpperTriangular, UnitLowerTriangular

abstract type AbstractTriangular{T} <: AbstractArray{T,2} end

struct UpperTriangular{T,S<:AbstractMatrix{T}} <: AbstractTriangular{T}
    data::S
    UpperTriangular{T,S}(A) where {T,S<:AbstractMatrix{T}} = new{T,S}(square_parent(UpperTriangular, A))
end

struct LowerTriangular{T,S<:AbstractMatrix{T}} <: AbstractTriangular{T}
    data::S
    LowerTriangular{T,S}(A) where {T,S<:AbstractMatrix{T}} = new{T,S}(square_parent(LowerTriangular, A))
end

struct UnitUpperTriangular{T,S<:AbstractMatrix{T}} <: AbstractTriangular{T}
    data::S
    UnitUpperTriangular{T,S}(A) where {T,S<:AbstractMatrix{T}} = new{T,S}(square_parent(UnitUpperTriangular, A))
end

struct UnitLowerTriangular{T,S<:AbstractMatrix{T}} <: AbstractTriangular{T}
    data::S
    UnitLowerTriangular{T,S}(A) where {T,S<:AbstractMatrix{T}} = new{T,S}(square_parent(UnitLowerTriangular, A))
end

const Triangular{T,S} = Union{UpperTriangular{T,S},LowerTriangular{T,S},UnitUpperTriangular{T,S},UnitLowerTriangular{T,S}}

function square_parent(::Type{Wrapper}, A::AbstractMatrix) where {Wrapper}
    require_one_based_indexing(A)
    side_of_square(A)
    return A isa Wrapper ? A.data : A
end

wrapped_once(::Type{Wrapper}, A::AbstractMatrix{T}) where {Wrapper,T} = A isa Wrapper ? A : Wrapper{T,typeof(A)}(A)

UpperTriangular(A::AbstractMatrix) = wrapped_once(UpperTriangular, A)
LowerTriangular(A::AbstractMatrix) = wrapped_once(LowerTriangular, A)
UnitUpperTriangular(A::AbstractMatrix) = wrapped_once(UnitUpperTriangular, A)
UnitLowerTriangular(A::AbstractMatrix) = wrapped_once(UnitLowerTriangular, A)
UpperTriangular{T}(A::AbstractMatrix) where {T} = UpperTriangular(with_eltype(T, A))
LowerTriangular{T}(A::AbstractMatrix) where {T} = LowerTriangular(with_eltype(T, A))
UnitUpperTriangular{T}(A::AbstractMatrix) where {T} = UnitUpperTriangular(with_eltype(T, A))
UnitLowerTriangular{T}(A::AbstractMatrix) where {T} = UnitLowerTriangular(with_eltype(T, A))

convert(::Type{W}, A::AbstractTriangular) where {W<:Triangular} =
    A isa W ? A : W <: triangle_wrapper(A) ? W(A) : throw(MethodError(convert, (W, A)))

is_upper_triangle(A) = A isa Union{UpperTriangular,UnitUpperTriangular}
has_unit_diagonal(A) = A isa Union{UnitUpperTriangular,UnitLowerTriangular}

@inline triangle_wrapper(is_upper::Bool, is_unit::Bool) =
    is_upper ? (is_unit ? UnitUpperTriangular : UpperTriangular) : (is_unit ? UnitLowerTriangular : LowerTriangular)
@inline triangle_wrapper(A::AbstractTriangular) = triangle_wrapper(is_upper_triangle(A), has_unit_diagonal(A))

size(A::AbstractTriangular) = size(A.data)
axes(A::Triangular) = axes(A.data)
parent(A::Triangular) = A.data
band_of(A::Triangular) = is_upper_triangle(A) ? (0, size(A, 1)) : (size(A, 1), 0)
similar(A::Triangular, ::Type{T}, extents::Dims) where {T} = similar(A.data, T, extents)
map_storage(f, A::Triangular, more::Triangular...) = triangle_wrapper(A)(f(A.data, map(parent, more)...))

function without_unit_diagonal(A::Union{UnitUpperTriangular,UnitLowerTriangular})
    plain = triangle_wrapper(is_upper_triangle(A), false)(similar(A.data, eltype(A), size(A)))
    eltype(A) <: Number && fill!(plain.data, zero(eltype(A)))
    return copyto!(plain, A)
end

without_constraints(A::Triangular) = without_unit_diagonal(A)

@inline function getindex(A::Triangular{T}, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    i == j && has_unit_diagonal(A) && return oneunit(T)
    (is_upper_triangle(A) ? i <= j : i >= j) && return A.data[i, j]
    return T <: Number ? zero(T) : zero(A.data[j, i])
end

function setindex!(A::Triangular{T}, x, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    if i == j && has_unit_diagonal(A)
        x == oneunit(T) || throw(ArgumentError(
            "cannot set index on the diagonal ($i, $j) of a $(nameof(typeof(A))) matrix to a non-unit value ($x)"))
    elseif is_upper_triangle(A) ? i <= j : i >= j
        A.data[i, j] = x
    else
        iszero(x) || throw_outside_band(A, x, i, j)
    end
    return A
end

adjoint(A::Triangular) = triangle_wrapper(!is_upper_triangle(A), has_unit_diagonal(A))(adjoint(A.data))
transpose(A::Triangular) = triangle_wrapper(!is_upper_triangle(A), has_unit_diagonal(A))(transpose(A.data))

det(A::Triangular{T}) where {T} = has_unit_diagonal(A) ? one(T) : prod(diag(A))

function inv(A::Triangular)
    T = has_unit_diagonal(A) ? eltype(A) : quotient_type(eltype(A))
    return triangle_wrapper(A)(ldiv!(with_eltype(T, A), Matrix{T}(I, size(A))))
end

# In place. The right-hand forms are the left-hand ones, on adjoints.

function lmul!(A::Triangular, B::AbstractVecOrMat)
    check_product(B, A, B)
    triangle = mightalias(B, A) ? copy(A) : A
    !(B isa Structured) && blas_applied_triangle!(false, 'L', triangle, B) && return B
    side = size(A, 1)
    for j in 1:size(B, 2), i in (is_upper_triangle(A) ? (1:1:side) : (side:-1:1))
        B[i, j] = partial_product(triangle, B, i, j, stored_columns(A, i))
    end
    return B
end

function rmul!(B::AbstractMatrix, A::Triangular)
    check_product(B, B, A)
    triangle = mightalias(B, A) ? copy(A) : A
    !(B isa Structured) && blas_applied_triangle!(false, 'R', triangle, B) || lmul!(triangle', Adjoint(B))
    return B
end

function ldiv!(A::Triangular, B::AbstractVecOrMat)
    side_of_system(A, B)
    has_unit_diagonal(A) || require_nonzero_diagonal(A)
    triangle = mightalias(B, A) ? copy(A) : A
    !(B isa Structured) && blas_applied_triangle!(true, 'L', triangle, B) && return B
    return substitute!(triangle, B, is_upper_triangle(A))
end

function rdiv!(B::AbstractMatrix, A::Triangular)
    check_product(B, B, A)
    has_unit_diagonal(A) || require_nonzero_diagonal(A)
    triangle = mightalias(B, A) ? copy(A) : A
    !(B isa Structured) && blas_applied_triangle!(true, 'R', triangle, B) ||
        substitute!(triangle', Adjoint(B), !is_upper_triangle(A))
    return B
end

# Overwrites each column of X with its solution. A is zero on one side of its diagonal.
function substitute!(A::AbstractMatrix, X::AbstractVecOrMat, is_upper::Bool)
    side, cells = size(A, 1), A isa Triangular ? A.data : A
    for j in 1:size(X, 2), step in 1:side
        k = is_upper ? side + 1 - step : step
        if !has_unit_diagonal(A)
            iszero(cells[k, k]) && throw(SingularException(k))
            X[k, j] = cells[k, k] \ X[k, j]
        end
        known, rows = X[k, j], stored_rows(A, k)
        for i in (is_upper ? (first(rows):k-1) : (k+1:last(rows)))
            X[i, j] -= cells[i, k] * known
        end
    end
    return X
end

function left_quotient(A::Triangular, B::AbstractVecOrMat)
    T = has_unit_diagonal(A) ? product_eltype(A, B) : solution_eltype(A, B)
    X = ldiv!(T <: BlasFloat ? with_eltype(T, A) : A, Array{T}(B))
    keeps_shape = B isa Diagonal || (B isa Triangular && is_upper_triangle(A) == is_upper_triangle(B))
    return keeps_shape ? triangle_wrapper(is_upper_triangle(A), has_unit_diagonal(A) && has_unit_diagonal(B))(X) : X
end

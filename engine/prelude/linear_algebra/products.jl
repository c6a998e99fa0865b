# Products of matrices and vectors.
#
# The public functions have few methods, all general, so that a package's method is the more
# specific. Structure and element type choose the way inside them. The loops sum each entry in the
# order of its inner index, and never touch what a matrix's structure says is zero.

public LinearAlgebra: mul!, rmul!, lmul!

two_products(a, b) = a * b + a * b

function product_eltype(A, B)
    T = promote_op(two_products, eltype(A), eltype(B))
    return T === Union{} ? Any : T
end

*(A::AbstractMatrix, B::AbstractMatrix) = matrix_product(A, B)
*(A::AbstractMatrix, x::AbstractVector) = matrix_product(A, x)
*(x::AbstractVector, A::AbstractMatrix) = A isa RowVector ? x .* A : reshape(x, length(x), 1) * A
*(row::RowVector, A::AbstractMatrix) = flip_function(row)(flip_function(row)(A) * row.parent)
*(row::RowVector, x::AbstractVector) = row isa Adjoint{<:Number} && eltype(x) <: Number ? dot(row.parent, x) :
    sum_of_products((a, b) -> flip_function(row)(a) * b, row.parent, x)

# Of three factors, the cheaper pair goes first.
*(A::AbstractMatrix, B::AbstractMatrix, x::AbstractVector) = A isa RowVector ? (A * B) * x : A * (B * x)
function *(A::AbstractMatrix, B::AbstractMatrix, C::AbstractMatrix)
    (a, b), (c, d) = size(A), size(C)
    return A isa RowVector || a * c * (b + d) <= b * d * (a + c) ? (A * B) * C : A * (B * C)
end

function matrix_product(A, B)
    T = product_eltype(A, B)
    is_unpadded_factor(A) && is_unpadded_factor(B) || return mul!(product_space(A, B, T), A, B)
    return mul!(unfilled_array(T, (size(A, 1), tail(size(B))...)), A, B)
end

is_unpadded_factor(A) = is_unpadded(A isa Union{Adjoint,Transpose} && parent(A) isa Matrix ? parent(A) : A)

product_space(A, B, ::Type{T}) where {T} =
    similar(B isa Structured && !(A isa Structured) ? A : B, T, (size(A, 1), tail(size(B))...))

mul!(C, A, B) = mul!(C, A, B, true, false)
mul!(C::AbstractVecOrMat, A::AbstractVecOrMat, B::AbstractVecOrMat, α::Number, β::Number) =
    multiply_add!(C, A, B, α, β)
mul!(C::AbstractArray, A::AbstractArray, x::Number, α::Number, β::Number) = scale_add!(a -> a * x, C, A, α, β)
mul!(C::AbstractArray, x::Number, A::AbstractArray, α::Number, β::Number) = scale_add!(a -> x * a, C, A, α, β)

rmul!(A::AbstractArray, x::Number) = change_elements!(a -> a * x, A)
lmul!(x::Number, A::AbstractArray) = change_elements!(a -> x * a, A)

function change_elements!(f, A::AbstractArray)
    cells = pinned(A)
    for at in eachindex(cells)
        @inbounds cells[at] = f(cells[at])
    end
    return A
end

function scale_add!(scale, C::AbstractArray, A::AbstractArray, α::Number, β::Number)
    length(C) == length(A) || throw_lengths_differ(length(C), length(A))
    source = axes(A) == axes(C) ? A : reshape(A, size(C))
    iszero(β) && return broadcast!(a -> scaled_term(scale(a), α), C, source)
    return broadcast!((a, c) -> scaled_term(scale(a), α) + c * β, C, source, C)
end

@inline scaled_term(x, α) = α === true ? x : x * α

@inline function multiply_add!(C, A, B, α, β)
    check_product(C, A, B)
    isempty(C) && return C
    (mightalias(C, A) || mightalias(C, B)) && return multiply_overlapping!(C, A, B, α, β)
    return multiply_apart!(C, A, B, α, β)
end

@noinline function multiply_overlapping!(C, A, B, α, β)
    (C === A || C === B) && !(A isa Structured || B isa Structured) &&
        throw(ArgumentError("output matrix must not be aliased with input matrix"))
    return copyto!(C, multiply_apart!(Array(C), A, B, α, β))
end

# Up to this many multiplications, compiled loops finish before a call has begun.
const LARGEST_LOOPED_PRODUCT = 512

@inline function multiply_apart!(C, A, B, α, β)
    if size(A, 2) == 0 || iszero(α)
        return iszero(β) ? fill!(C, zero(eltype(C))) : rmul!(C, β)
    elseif is_banded_type(A) || is_banded_type(B) || is_banded_type(C)
        return multiply_structured!(C, A, B, α, β)
    elseif suits_blas(eltype(C), eltype(A), eltype(B), α, β) && length(C) * size(A, 2) > LARGEST_LOOPED_PRODUCT
        blas_multiplied!(C, A, B, convert(eltype(C), α), convert(eltype(C), β)) && return C
    end
    if size(A, 1) >= 32 && !(A isa Flipped) && α === true && β === false
        multiply_by_columns!(pinned(C), pinned(A), pinned(B))
    else
        multiply_by_strips!(pinned(C), pinned(A), pinned(B), α, β)
    end
    return C
end

# Operands of other machine numbers are converted first, if that changes no result.
function suits_blas(::Type{T}, ::Type{A}, ::Type{B}, α, β) where {T,A,B}
    T <: BlasFloat && A <: MachineNumber && B <: MachineNumber || return false
    return α isa MachineNumber && β isa MachineNumber && promote_type(A, B, typeof(α), typeof(β)) === T &&
           promote_type(A, B) === T
end

const MachineNumber = Union{Bool,BitInteger,BlasFloat}

# A sum that starts from zero is never -0.0.
first_term(x) = x isa AbstractFloat ? zero(x) + x : x

@inline function store_product!(C, i::Int, j::Int, total, α, β)
    if iszero(β)
        @inbounds α === true ? (C[i, j] = total) : (C[i, j] = total * α)
    else
        @inbounds C[i, j] = scaled_term(total, α) + C[i, j] * β
    end
    return nothing
end

@inline function partial_product(A, B, i::Int, j::Int, inner::UnitRange{Int})
    @inbounds term = first_term(A[i, first(inner)] * B[first(inner), j])
    total = term isa Bool ? Int(term) : term
    for k in first(inner)+1:last(inner)
        @inbounds total += A[i, k] * B[k, j]
    end
    return total
end

# Four entries of a column at once, whose sums stay in registers.
function multiply_by_strips!(C, A, B, α, β)
    rows, inner = size(A, 1), size(A, 2)
    whole = eltype(A) <: BlasReal ? rows & ~3 : 0
    @inbounds for j in 1:size(B, 2)
        i = 1
        while i < whole
            x = B[1, j]
            p, q = first_term(A[i, 1] * x), first_term(A[i+1, 1] * x)
            r, s = first_term(A[i+2, 1] * x), first_term(A[i+3, 1] * x)
            for k in 2:inner
                x = B[k, j]
                p, q, r, s = p + A[i, k] * x, q + A[i+1, k] * x, r + A[i+2, k] * x, s + A[i+3, k] * x
            end
            store_product!(C, i, j, p, α, β)
            store_product!(C, i + 1, j, q, α, β)
            store_product!(C, i + 2, j, r, α, β)
            store_product!(C, i + 3, j, s, α, β)
            i += 4
        end
        for rest in whole+1:rows
            store_product!(C, rest, j, partial_product(A, B, rest, j, 1:inner), α, β)
        end
    end
end

# Adding whole columns keeps the innermost loop contiguous, so that it vectorizes.
function multiply_by_columns!(C, A, B)
    # A sum that is kept in C would be rounded, or refused, before it is complete.
    eltype(C) === product_eltype(A, B) || return multiply_by_strips!(C, A, B, true, false)
    @inbounds for j in 1:size(B, 2)
        factor = B[1, j]
        for i in 1:size(A, 1)
            C[i, j] = first_term(A[i, 1] * factor)
        end
        for k in 2:size(A, 2)
            factor = B[k, j]
            for i in 1:size(A, 1)
                C[i, j] += A[i, k] * factor
            end
        end
    end
end

function multiply_structured!(C, A, B, α, β)
    T = eltype(C)
    if (A isa AbstractTriangular || B isa AbstractTriangular) && !(A isa Banded || B isa Banded) &&
       suits_blas(T, eltype(A), eltype(B), α, β) && blas_pays(T, size(A, 2))
        is_direct = C isa Array && isone(α) && iszero(β)
        whole = is_direct ? C : Array{T}(undef, size(C))
        A isa AbstractTriangular ? lmul!(with_eltype(T, A), copyto!(whole, B)) :
                                   rmul!(copyto!(whole, A), with_eltype(T, B))
        return is_direct ? C : copyto!(C, iszero(β) ? rmul!(whole, α) : axpby!(β, C, α, whole))
    end
    result, left, right = pinned(C), pinned(A), pinned(B)
    for j in 1:size(C, 2)
        terms = stored_rows(B, j)
        reached = isempty(terms) ? terms : first(stored_rows(A, first(terms))):last(stored_rows(A, last(terms)))
        kept = stored_rows(C, j)
        for i in min(first(kept), first(reached)):max(last(kept), last(reached))
            inner = intersect(stored_columns(A, i), terms)
            if !isempty(inner)
                store_product!(result, i, j, partial_product(left, right, i, j, inner), α, β)
            else
                result[i, j] = iszero(β) ? zero(T) : result[i, j] * β
            end
        end
    end
    return C
end

@inline function check_product(C::AbstractArray, A::AbstractArray, B::AbstractArray)
    (has_offset_axes(C) || has_offset_axes(A) || has_offset_axes(B)) && require_one_based_indexing(C, A, B)
    size(A, 2) == size(B, 1) || throw_bad_factors(A, B)
    size(C, 1) == size(A, 1) && size(C, 2) == size(B, 2) || throw_bad_result(C, A, B)
    return nothing
end

@noinline function throw_bad_factors(A, B)
    right = B isa AbstractVector ? "vector B has length $(length(B))" :
            "matrix B has dimensions ($(size(B, 1)),$(size(B, 2)))"
    throw(DimensionMismatch("matrix A has dimensions ($(size(A, 1)),$(size(A, 2))), $right"))
end

@noinline throw_bad_result(C, A, B) =
    throw(DimensionMismatch("result C has dimensions $(size(C)), needs ($(size(A, 1)),$(size(B, 2)))"))

# Products of vectors and matrices, and norms.
#
# An entry of a product is summed in the order of its inner index. Only `dot` may regroup.

export kron
public LinearAlgebra: dot, ⋅, cross, ×, kron, mul!, rmul!, lmul!, axpy!, axpby!
public LinearAlgebra: norm, opnorm, normalize, normalize!

two_products(a, b) = a * b + a * b

function product_eltype(A::AbstractArray, B::AbstractArray)
    T = promote_op(two_products, eltype(A), eltype(B))
    return T === Union{} ? Any : T
end

*(A::AbstractMatrix, B::AbstractMatrix) =
    mul!(similar(B, product_eltype(A, B), (size(A, 1), size(B, 2))), A, B)
*(A::AbstractMatrix, x::AbstractVector) = mul!(similar(x, product_eltype(A, x), (size(A, 1),)), A, x)
*(x::AbstractVector, A::AbstractMatrix) = reshape(x, length(x), 1) * A
*(row::RowVector, A::AbstractMatrix) = flip_function(row)(flip_function(row)(A) * row.parent)
*(row::RowVector, x::AbstractVector) =
    sum_of_products((a, b) -> flip_function(row)(a) * b, row.parent, x)

function mul!(C::AbstractVecOrMat, A::AbstractVecOrMat, B::AbstractVecOrMat)
    check_product(C, A, B)
    result, left, right = pinned(C), pinned(A), pinned(B)
    rows, inner = size(A, 1), size(A, 2)
    inner == 0 && return fill!(C, zero(eltype(C)))
    # Adding whole columns keeps the innermost loop contiguous, so that it vectorizes.
    @inbounds for j in 1:size(B, 2)
        factor = right[1, j]
        for i in 1:rows
            result[i, j] = first_term(left[i, 1] * factor)
        end
        for k in 2:inner
            factor = right[k, j]
            for i in 1:rows
                result[i, j] += left[i, k] * factor
            end
        end
    end
    return C
end

# A sum that starts from zero is never -0.0.
first_term(x) = x isa AbstractFloat ? zero(x) + x : x

mul!(C::AbstractVecOrMat, A::AbstractVecOrMat, B::AbstractVecOrMat, α::Number, β::Number) =
    axpby!(α, mul!(similar(C), A, B), β, C)
mul!(C::AbstractArray, A::AbstractArray, x::Number) = broadcast!(*, C, A, x)
mul!(C::AbstractArray, x::Number, A::AbstractArray) = broadcast!(*, C, x, A)

function check_product(C::AbstractArray, A::AbstractArray, B::AbstractArray)
    require_one_based_indexing(C, A, B)
    size(A, 2) == size(B, 1) || throw_bad_factors(A, B)
    size(C, 1) == size(A, 1) && size(C, 2) == size(B, 2) || throw(DimensionMismatch(
        "result C has dimensions $(size(C)), needs ($(size(A, 1)),$(size(B, 2)))"))
    !isempty(C) && (mightalias(C, A) || mightalias(C, B)) &&
        throw(ArgumentError("output matrix must not be aliased with input matrix"))
    return nothing
end

@noinline function throw_bad_factors(A::AbstractArray, B::AbstractArray)
    right = B isa AbstractVector ? "vector B has length $(length(B))" :
            "matrix B has dimensions ($(size(B, 1)),$(size(B, 2)))"
    throw(DimensionMismatch("matrix A has dimensions ($(size(A, 1)),$(size(A, 2))), $right"))
end

rmul!(A::AbstractArray, x::Number) = mul!(A, A, x)
lmul!(x::Number, A::AbstractArray) = mul!(A, x, A)
axpy!(α, x::AbstractArray, y::AbstractArray) = axpby!(α, x, true, y)

function axpby!(α, x::AbstractArray, β, y::AbstractArray)
    require_same_shape(x, y)
    return iszero(β) ? broadcast!(a -> α * a, y, x) : broadcast!((a, b) -> α * a + β * b, y, x, y)
end

function ^(A::AbstractMatrix, power::Integer)
    side_of_square(A)
    power < 0 && return inv(A)^-power
    power == 0 && return one(A)
    power == 1 && return Array(A)
    half = A^(power >> 1)
    return isodd(power) ? half * half * A : half * half
end

dot(a::Number, b::Number) = conj(a) * b
dot(x::AbstractArray, y::AbstractArray) = sum_of_products(dot, x, y)
dot(x, y) = sum_of_products(dot, collect(x), collect(y))
dot(x::AbstractVector, A::AbstractMatrix, y::AbstractVector) = dot(x, A * y)
const ⋅ = dot

function sum_of_products(multiply, x::AbstractArray, y::AbstractArray)
    count = Int(length(x))
    count == length(y) || throw_lengths_differ(count, length(y))
    count == 0 && return zero(multiply(zero(eltype(x)), zero(eltype(y))))
    a, b = pinned(x), pinned(y)
    total = reduce_first(+, first_term(multiply(a[1], b[1])))
    if count < 16
        for i in 2:count
            total += multiply(@inbounds(a[i]), @inbounds(b[i]))
        end
    else
        @simd for i in 2:count
            total += multiply(@inbounds(a[i]), @inbounds(b[i]))
        end
    end
    return total
end

@noinline throw_lengths_differ(first_length, second_length) = throw(DimensionMismatch(
    "first array has length $first_length which does not match the length of the second, $second_length."))

function cross(a::AbstractVector, b::AbstractVector)
    length(a) == length(b) == 3 ||
        throw(DimensionMismatch("cross product is only defined for vectors of length 3"))
    return [a[2] * b[3] - a[3] * b[2], a[3] * b[1] - a[1] * b[3], a[1] * b[2] - a[2] * b[1]]
end

const × = cross

kron(a::AbstractVector, b::AbstractVector) = [x * y for x in a for y in b]
function kron(A::AbstractVecOrMat, B::AbstractVecOrMat)
    m, n = size(B, 1), size(B, 2)
    return [A[cld(i, m), cld(j, n)] * B[mod1(i, m), mod1(j, n)]
            for i in 1:size(A, 1)*m, j in 1:size(A, 2)*n]
end

# Norms.

norm(x::Number, p::Real=2) = p == 0 ? oftype(abs(float(x)), !iszero(x)) : abs(float(x))

function norm(items, p::Real=2)
    items isa AbstractChar && throw(ArgumentError("a character has no norm"))
    isempty(items) && return norm(zero(eltype(items)))
    p == 2 && return euclidean_norm(items)
    p == 1 && return sum(norm, items)
    p == Inf && return maximum(norm, items)
    p == -Inf && return minimum(norm, items)
    T = typeof(norm(first(items)))
    p == 0 && return convert(T, count(!iszero, items))
    return convert(T, sum(item -> norm(item)^p, items)^inv(p))
end

square_of_norm(x) = x isa Number ? abs2(float(x)) : norm(x)^2
at_least_double(x) = x isa Union{Float16,Float32} ? Float64(x) : x

function euclidean_norm(items)
    T = typeof(norm(first(items)))
    squares = sum(item -> at_least_double(square_of_norm(item)), items)
    plain = convert(T, sqrt(squares))
    T <: IEEEFloat && !(sqrt(floatmin(T)) < plain < Inf) || return plain
    # The squares may have overflowed or vanished.
    scale = maximum(norm, items)
    (iszero(scale) || !isfinite(scale)) && return convert(T, scale)
    return convert(T, scale * sqrt(sum(item -> (norm(item) / scale)^2, items)))
end

function opnorm(A::AbstractMatrix, p::Real=2)
    p == 1 && return maximum(sum(norm, A; dims=1))
    p == Inf && return maximum(sum(norm, A; dims=2))
    p == 2 || throw(ArgumentError("invalid p-norm p=$p. Valid: 1, 2, Inf"))
    return first(svdvals(A))
end

normalize(A::AbstractArray, p::Real=2) = A * inv(norm(A, p))
normalize!(A::AbstractArray, p::Real=2) = rmul!(A, inv(norm(A, p)))

# Arrays as members of a vector space: inner, cross and Kronecker products, and linear combinations.
#
# These are bound by memory, so compiled loops are as fast as a library. A long `dot` may regroup its sum.

export kron, kron!
public LinearAlgebra: dot, ⋅, cross, ×, kron, kron!, axpy!, axpby!, rotate!, reflect!

dot(a::Number, b::Number) = conj(a) * b
dot(x::AbstractArray, y::AbstractArray) = sum_of_products(dot, x, y)
dot(x, A, y) = dot(x, A * y)
const ⋅ = dot

function dot(x, y)
    a, b = collect(x), collect(y)
    length(a) == 1 && typeof(first(a)) === typeof(x) && typeof(first(b)) === typeof(y) && throw(ArgumentError(
        "cannot evaluate dot recursively if the type of an element is identical to that of the container"))
    return sum_of_products(dot, a, b)
end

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
    (a1, a2, a3), (b1, b2, b3) = a, b
    return [a2 * b3 - a3 * b2, a3 * b1 - a1 * b3, a1 * b2 - a2 * b1]
end

const × = cross

axpy!(α, x::AbstractArray, y::AbstractArray) = scale_add!(a -> α * a, y, x, true, true)
axpby!(α, x::AbstractArray, β, y::AbstractArray) = scale_add!(a -> α * a, y, x, true, β)

function axpy!(α, x::AbstractArray, from::AbstractArray{<:Integer}, y::AbstractArray, to::AbstractArray{<:Integer})
    axpy!(α, view(x, from), view(y, to))
    return y
end

function rotate!(x::AbstractVector, y::AbstractVector, c, s)
    length(x) == length(y) || throw_lengths_differ(length(x), length(y))
    for (i, j) in zip(eachindex(x), eachindex(y))
        x[i], y[j] = c * x[i] + s * y[j], c * y[j] - conj(s) * x[i]
    end
    return x, y
end

reflect!(x::AbstractVector, y::AbstractVector, c, s) = (rotate!(x, y, c, s); (x, change_elements!(-, y)))

kron(a::Number, b::Union{Number,AbstractVecOrMat}) = a * b
kron(A::AbstractVecOrMat, b::Number) = A * b
kron(A::AbstractVecOrMat, B::AbstractVecOrMat) = kronecker_product(A, B)
kron(a, b, c, rest...) = kron(kron(a, b), c, rest...)

kronecker_product(a::AbstractVector, b::AbstractVector) = [x * y for x in a for y in b]
kronecker_product(a::Adjoint{<:Any,<:AbstractVector}, b::Adjoint{<:Any,<:AbstractVector}) = kron(a', b')'
kronecker_product(D::Diagonal, E::Diagonal) = Diagonal(kron(D.diag, E.diag))

function kronecker_product(A, B)
    require_one_based_indexing(A, B)
    m, n = size(B, 1), size(B, 2)
    return [A[cld(i, m), cld(j, n)] * B[mod1(i, m), mod1(j, n)]
            for i in 1:size(A, 1)*m, j in 1:size(A, 2)*n]
end

function kron!(C::AbstractVecOrMat, A::Union{Number,AbstractVecOrMat}, B::Union{Number,AbstractVecOrMat})
    all(d -> size(C, d) == size(A, d) * size(B, d), (1, 2)) || throw(DimensionMismatch("kron!"))
    return copyto!(C, kron(A, B))
end

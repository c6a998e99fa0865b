# One generic matrix product, specialized for Float64 and for Int32.
function multiply(a::AbstractMatrix{T}, b::AbstractMatrix{T}) where {T}
    c = zeros(T, size(a, 1), size(b, 2))
    for j in axes(b, 2), k in axes(a, 2)
        factor = b[k, j]
        for i in axes(a, 1)
            c[i, j] += a[i, k] * factor
        end
    end
    return c
end

function sum_of_square(::Type{T}, n) where {T}
    a = [T((i + 2j) % 7) for i in 1:n, j in 1:n]
    return sum(multiply(a, a))
end

setup() = 256
work(n) = sum_of_square(Float64, n) + sum_of_square(Int32, n)

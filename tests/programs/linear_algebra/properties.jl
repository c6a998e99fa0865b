# What the seeded property tests share. A test prints each property that fails, and a count.
using LinearAlgebra, Random

const rng = Xoshiro(2718)
const checked = Ref(0)

function holds(is_true::Bool, what...)
    checked[] += 1
    is_true || println("failed: ", join(what, " "))
end

# These loops are the reference for every faster way.
function plain_product(A, B)
    C = zeros(ComplexF64, size(A, 1), size(B, 2))
    left, right = map(M -> reshape(Array{ComplexF64}(M), size(M, 1), size(M, 2)), (A, B))
    return add_products!(C, left, right)
end

function add_products!(C, A, B)
    for j in axes(C, 2), k in axes(A, 2), i in axes(C, 1)
        C[i, j] += A[i, k] * B[k, j]
    end
    return C
end

function is_near(T, a, b)
    x, y = vec(Array{ComplexF64}(a)), vec(Array{ComplexF64}(b))
    return size(a, 1) == size(b, 1) && length(x) == length(y) && norm(x - y) <= 2000 * eps(real(T)) * max(norm(y), 1)
end

is_unitary(T, Q) = is_near(T, Q' * Q, Matrix(I, size(Q, 2), size(Q, 2)))

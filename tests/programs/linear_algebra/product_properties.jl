# Products by BLAS and by loops agree with plain sums, over shapes, strides, adjoints and overlap.
include("properties.jl")

# Matrices of one size that lie in memory in each way.
layouts(T, m, n) = (rand(rng, T, m, n), rand(rng, T, n, m)', transpose(rand(rng, T, n, m)),
                    view(rand(rng, T, m + 3, 2n + 1), 2:1:m+1, 1:2:2n), view(rand(rng, T, 2m, n + 1), 2m:-2:1, 1:1:n))

for T in (Float64, ComplexF32), (m, k, n) in ((0, 3, 2), (3, 0, 2), (5, 4, 3), (1, 30, 20), (33, 17, 1), (13, 9, 11))
    lefts, rights, results = layouts(T, m, k), layouts(T, k, n), layouts(T, m, n)
    for (a, b, c) in ((1, 1, 1), (2, 1, 4), (1, 3, 2), (4, 2, 1), (3, 4, 4))
        A, B, C = lefts[a], rights[b], results[c]
        before, product = collect(C), plain_product(A, B)
        holds(is_near(T, mul!(C, A, B, 2, -1), 2product - before), T, m, k, n, a, b, c)
        holds(is_near(T, mul!(fill!(C, NaN), A, B, 1, 0), product), "NaN is overwritten", T, m, k, n, a, b, c)
    end
end

for T in (Float64, ComplexF32)
    A, x = rand(rng, T, 30, 20), rand(rng, T, 40)
    holds(ishermitian(A' * A) && is_near(T, A' * A, plain_product(A', A)), "A'A", T)
    holds(ishermitian(A * A') && is_near(T, A * A', plain_product(A, A')), "AA'", T)
    holds(is_near(T, transpose(A) * A, plain_product(transpose(A), A)), "transposed", T)
    for v in (view(x, 1:2:40), view(x, 40:-2:1))
        holds(is_near(T, A * v, plain_product(A, v)), "strided vector", T)
    end
    for H in (Hermitian(rand(rng, T, 40, 40)), Symmetric(rand(rng, T, 40, 40), :L))
        holds(is_near(T, H * x, plain_product(H, x)), "mirrored", T)
    end
    # The result overlaps both factors.
    whole = rand(rng, T, 24, 24)
    C, L, R = view(whole, 3:1:14, 3:1:14), view(whole, 1:1:12, 1:1:12), view(whole, 6:1:17, 6:1:17)
    expected = plain_product(L, R)
    holds(is_near(T, mul!(C, L, R, 1, 0), expected), "overlap", T)
    for n in (3, 12), wrap in (UpperTriangular, UnitLowerTriangular, adjoint ∘ UpperTriangular)
        W, B = wrap(rand(rng, T, n, n) / 4 + I), rand(rng, T, n, n)
        holds(is_near(T, W * B, plain_product(W, B)) && is_near(T, B * W, plain_product(B, W)), "triangle", T, n)
        holds(is_near(T, plain_product(W, W \ B), B) && is_near(T, plain_product(B / W, W), B), "division", T, n)
    end
end

# Past one block in each dimension, and with operands that are converted first.
for (m, k, n) in ((1030, 3, 2), (2, 1030, 3), (3, 2, 1030))
    A, B = rand(rng, -9:9, m, k), rand(rng, k, n)
    holds(is_near(Float64, A * B, plain_product(A, B)), "blocks", m, k, n)
end
wide, x = rand(rng, 2, 1030), rand(rng, 1030)
holds((wide' * wide) * x ≈ wide' * (wide * x) && wide * wide' ≈ wide * copy(wide'), "mirrored blocks")
println(checked[])

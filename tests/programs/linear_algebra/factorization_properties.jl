# Each factorization gives its matrix back, with orthogonal factors, by loops (small) and by LAPACK.
include("properties.jl")

for T in (Float32, ComplexF64), (m, n) in ((0, 0), (1, 1), (4, 4), (5, 3), (3, 5), (12, 12), (14, 10), (10, 14))
    A, B = randn(rng, T, m, n), randn(rng, T, m, 2)
    F = lu(A)
    holds(is_near(T, F.L * F.U, A[F.p, :]) && is_near(T, Matrix(F), A), "lu", T, m, n)
    for G in (qr(A), qr(A, ColumnNorm()))
        holds(is_unitary(T, collect(G.Q)) && istriu(G.R) && is_near(T, Matrix(G), A), "qr", T, m, n)
        holds(is_near(T, G \ B, pinv(A) * B), "least squares", T, m, n)
    end
    holds(is_near(T, Matrix(lq(A)), A) && istril(lq(A).L) && (m > n || is_near(T, A * (lq(A) \ B), B)), "lq", T, m, n)
    other = randn(rng, T, 4, n)
    U, V, Q, D1, D2, R0 = svd(A, other)
    holds(is_near(T, U * D1 * R0 * Q', A) && is_near(T, V * D2 * R0 * Q', other), "svd of a pair", T, m, n)
    S = svd(A)
    holds(is_unitary(T, S.U) && is_unitary(T, S.V) && issorted(S.S; rev=true) && is_near(T, Matrix(S), A), "svd", T, m, n)
    holds(is_near(T, A * nullspace(A), zeros(m, max(n - m, 0))), "nullspace", T, m, n)
    m == n || continue

    holds(is_near(T, A * (F \ B), B) && is_near(T, A' * (F' \ B), B) && is_near(T, A * inv(A), one(A)), "solve", T, n)
    E = eigen(A)
    holds(is_near(T, A * E.vectors, E.vectors * Diagonal(E.values)), "eigen", T, n)
    holds(is_near(T, [prod(E.values)], [det(A)]), "det", T, n)
    for G in (schur(A), Schur{Complex}(schur(A)), ordschur(schur(A), isodd.(1:n)))
        holds(is_unitary(T, G.Z) && istriu(G.T, -1) && is_near(T, Matrix(G), A), "schur", T, n)
    end
    holds(is_near(T, Matrix(hessenberg(A)), A), "hessenberg", T, n)
    holds(is_near(T, sqrt(A)^2, A) && is_near(T, exp(log(A)), A), "roots and logarithms", T, n)
    X = lyap(A + 9I, A)
    holds(is_near(T, (A + 9I) * X + X * (A + 9I)', -A), "lyap", T, n)

    for uplo in (:U, :L)
        H, P, v = Hermitian(A, uplo), Hermitian(A' * A + I, uplo), B[:, 1]
        values, V = eigen(H)
        holds(is_unitary(T, V) && is_near(T, V * Diagonal(values) * V', H), "Hermitian eigen", T, n, uplo)
        values, V = eigen(H, P)
        holds(is_near(T, H * V, P * V * Diagonal(values)), "definite pair", T, n, uplo)
        for (G, M) in ((cholesky(P), P), (cholesky(P, RowMaximum()), P), (bunchkaufman(H), H),
                       (bunchkaufman(H, true), H), (bunchkaufman(Symmetric(A, uplo)), Symmetric(A, uplo)),
                       (lowrankupdate(cholesky(P), v), P + v * v'),
                       (lowrankdowndate(lowrankupdate(cholesky(P), v), v), P))
            holds(is_near(T, Matrix(G), M) && is_near(T, M * (G \ B), B), nameof(typeof(G)), T, n, uplo)
        end
    end
    values, V = eigen(A, A' + 9I)
    holds(is_near(T, A * V, (A' + 9I) * V * Diagonal(values)), "pair", T, n)
    S, R, Q, Z = ordschur(schur(A, A' + 9I), isodd.(1:n))
    holds(is_unitary(T, Q) && is_near(T, Q * S * Z', A) && is_near(T, Q * R * Z', A' + 9I), "schur of a pair", T, n)

    band = Tridiagonal(A)
    G = lu(band)
    holds(is_near(T, Matrix(G), band) && is_near(T, band * (G \ B), B) && is_near(T, band' * (G' \ B), B), "band", T, n)
    mirrored = SymTridiagonal(real(diag(A)) .+ 5, real(diag(A, 1)))
    holds(is_near(T, Matrix(eigen(mirrored)), mirrored) && is_near(T, mirrored * (ldlt(mirrored) \ B), B), "ldlt", T, n)
end

# In place, on columns that are not contiguous, and with a rank that is not full.
whole = randn(rng, 24, 24)
part, before = view(whole, 1:2:24, 1:2:24), copy(whole)
holds(Matrix(lu!(part)) ≈ before[1:2:24, 1:2:24] && whole[2:2:24, :] == before[2:2:24, :], "lu! of a view")
for n in (4, 12)
    flat, b = randn(rng, n + 2, 2) * randn(rng, 2, n), randn(rng, n + 2)
    holds(rank(flat) == 2 && flat \ b ≈ pinv(flat) * b, "rank 2", n)
end
println(checked[])

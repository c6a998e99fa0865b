# NaN, Inf, empty, singular and misshapen matrices, on both sides of the size at which LAPACK is called.
using LinearAlgebra

outcome(f, arguments...) = try
    result = f(arguments...)
    result isa Union{Number,Tuple} ? result : size(result)
catch e
    e isa Union{SingularException,PosDefException} ? e : nameof(typeof(e))
end

for n in (3, 12)
    square = Matrix(2.0I, n, n) .+ 1
    for x in (NaN, Inf)
        A = copy(square)
        A[2, 2] = x
        println([outcome(f, A) for f in (lu, inv, det, qr, svd, eigen, eigvals ∘ Symmetric, schur, exp, isposdef)])
    end
    flat = copy(square)
    flat[:, 2] .= 0
    println([outcome(f, flat) for f in (lu, inv, det, logdet, rank, cholesky, A -> cond(A, 1),
                                        A -> UpperTriangular(A) \ A)])
    wide = ones(n, n + 1)
    println([outcome(f, wide) for f in (inv, det, cholesky, eigen, schur, exp, A -> A * A, A -> A \ ones(n + 1))])
end

for A in (zeros(0, 0), zeros(0, 3), zeros(3, 0))
    println([outcome(f, A) for f in (lu, qr, svd, pinv, rank, nullspace, opnorm, det, inv, eigvals, exp, A -> A' * A)])
end

# What the library would report through xerbla.
M = [2.0 1; 1 3]
println([outcome(f) for f in (() -> LAPACK.potrf!('X', copy(M)), () -> LAPACK.getrs!('N', M, [1, 7], ones(2)),
                              () -> LAPACK.geqrt!(copy(M), 3), () -> eigvals(Symmetric(M), 0:1),
                              () -> eigvals(Symmetric(M), 2, 1), () -> BLAS.gemm('Q', 'N', M, M),
                              () -> LAPACK.ormqr!('L', 'N', M, ones(3), ones(2)),
                              () -> LAPACK.trsyl!('N', 'N', M, M, ones(2, 3)))])

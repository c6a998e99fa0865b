# `I` as a block, rows that stay rows, and how structured matrices and factorizations print.
using LinearAlgebra

A, v = [1 2; 3 4], [1, 2]
println([A I], " ", [A; 2I], " ", [A I; 3I A], " ", [v I], " ", [A A; I I])
println(map(nameof ∘ typeof, ([v' 3], 2v', v' * A, v' / A, map(abs, v'), v' .+ 1, v'[:, 1:2])), " ", eachindex(v'))
println(map(nameof ∘ typeof, (map(abs, Diagonal(v)), map(exp, Diagonal(v)), UpperHessenberg(A) * UpperTriangular(A))))
println(LinearAlgebra.checksquare(A), " ", @isdefined(checksquare), " ", BLAS.gemm('N', 'T', 2, A, A))
for shown in (2I, Bidiagonal(v, [5], :L), UpperHessenberg([1 2 3; 4 5 6; 7 8 9]), lu([4 3; 8 2]), cholesky([4 2; 2 5]),
              qr([3 0; 4 5]), eigen([2 0; 0 1]))
    display(shown)
end

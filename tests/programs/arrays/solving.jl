# Solving, factoring and measuring; statistics; random numbers by their properties.
using LinearAlgebra, Statistics, Random

A = [4 1 0; 1 3 1; 0 1 2]
Q = A .// 1
println(det(Q), " ", inv(Q), " ", Q \ [1, 2, 3], " ", Q^-1 * Q == I, " ", det([1 2; 3 4]), " ", det([1 2; 2 4]), " ", [2 1; 0 4] \ [4, 8])
L, U, p = lu([1 2; 3 4] .// 1)
println(L, " ", U, " ", p, " ", cholesky([4 2; 2 5]).U, " ", isposdef(A), " ", isposdef(-A), " ", rank([1 2; 2 4]), " ", rank(A))
println(round.(eigvals(A); digits=9), " ", round.(svdvals([3 0; 4 5]); digits=9), " ", round.([1 1; 1 2; 1 3] \ [1, 2, 2]; digits=9), " ", opnorm(A, 1))
println(A - 2I, " ", Matrix{Int}(I, 2, 2), " ", Matrix(1.5I, 1, 2), " ", Diagonal([1, 2]) * [1 1; 1 1], " ", diag(A, 1), " ", diagm([1, 2]), " ", triu(A))
println([1, 0, 0] × [0, 1, 0], " ", normalize([3, 4]) ≈ [0.6, 0.8], " ", norm([3e200, 4e200]) ≈ 5e200, " ", norm((3, 4)), " ", kron([1 2], [1, 10]), " ", (2 * [1, 2]') * [3, 4])
println(mul!(zeros(2), [1 2; 3 4], [1, 1]), " ", axpy!(2, [1, 2], [10, 20]), " ", dot([1, 2], [1 0; 0 2], [1, 2]), " ", issymmetric(A), " ", one([1 2; 3 4]))
display(Diagonal([1.0, 20.0]))
try
    inv([1 2; 2 4])
catch e
    println(e)
end

data = [2, 4, 4, 4, 5, 5, 7, 9]
println(mean(data), " ", var(data), " ", std(data; corrected=false), " ", median(data), " ", quantile(data, [0.25, 1.0]), " ", mean(abs2, 1:3), " ", mean([1 2; 3 4]; dims=1), " ", mean(Float64[]))
println(cor(data, 2data) ≈ 1, " ", cov([1, 2, 3], [1, 2, 4]), " ", mean([1//2, 1//3]), " ", mean(k for k in 1:4), " ", mean([[1, 2], [3, 4]]))

Random.seed!(1)
draws = rand(3)
Random.seed!(1)
rng = MersenneTwister(7)
normals = randn(rng, 5000)
println(draws == rand(3), " ", abs(mean(normals)) < 0.1, " ", abs(std(normals) - 1) < 0.1, " ", isperm(randperm(rng, 9)), " ", sort(shuffle(1:4)))
println(map(typeof, (rand(rng), rand(rng, Int8, 2), rand('a':'c'), rand(Float32, (1, 2)), rand(typemin(Int):typemax(Int)), randn(ComplexF64), rand((1, 2)))))

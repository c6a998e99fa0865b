# Matrices that read one triangle of their parent.
using LinearAlgebra
A = [1 2; 3 4]
U, L = UpperTriangular(A), LowerTriangular(A)
println(U, " ", L, " ", U', " ", Symmetric(A), " ", Symmetric(A, :L), " ", Hermitian([1 2im; 0 3]))
display(L)
println(U * [1, 1], " ", U \ [1, 2], " ", istriu(U), " ", issymmetric(Symmetric(A)))
U[1, 2] = 7
println(A)
for f in (() -> U[2, 1] = 1, () -> U[3, 1], () -> Symmetric([1 2]), () -> Symmetric(A, :X))
    try
        f()
    catch e
        println(typeof(e))
    end
end

# Arithmetic on structured matrices gives the same elements as on dense ones, and these types.
include("properties.jl")

A = rand(rng, 1:9, 4, 4) + 9.0I
structured = (Diagonal(A), Bidiagonal(A, :U), Bidiagonal(A, :L), Tridiagonal(A), SymTridiagonal(A + A'),
              UpperTriangular(A), UnitLowerTriangular(A), Symmetric(A, :L))
letters(M) = M isa Matrix ? "M" : filter(isuppercase, string(nameof(typeof(M))))

for op in (+, *, \, (X, Y) -> X .- 2 .* Y), X in structured
    results = [op(X, Y) for Y in (structured[1], structured[2], structured[5], structured[6])]
    for (Z, k) in zip(results, (1, 2, 5, 6))
        holds(Matrix(Z) ≈ op(Matrix(X), Matrix(structured[k])), op, typeof(X), k)
    end
    print(join(map(letters, results), " "), X === structured[end] ? "\n" : " | ")
end

for X in structured, f in (-, adjoint, inv, copy, zero, one, X -> 2X - I, X -> triu(X, 1), X -> X .+ 1, X -> X^2)
    holds(Matrix(f(X)) ≈ f(Matrix(X)), f, typeof(X))
end
println(checked[])

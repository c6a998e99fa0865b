# The input of the workloads in this folder. `definite` is symmetric, and its diagonal dominates.
using LinearAlgebra

BLAS.set_num_threads(1)

function operands(n)
    A = [(7i + 13j + i * j) % 31 / 31 - 0.5 for i in 1:n, j in 1:n]
    return (general = A + 2I, other = A .^ 2, definite = A + A' + n * I, right = A[:, 1])
end

# Enough turns that the collections of the results count.
repeated(measure) = sum(turn -> measure(), 1:20)

# A Cholesky factorization, with its test of symmetry.
include("operands.jl")

setup() = operands(400)
work(input) = repeated(() -> cholesky(input.definite).factors[end])

# An LU factorization.
include("operands.jl")

setup() = operands(400)
work(input) = repeated(() -> lu(input.general).factors[end])

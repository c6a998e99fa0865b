# A linear system with one right-hand side.
include("operands.jl")

setup() = operands(400)
work(input) = repeated(() -> (input.definite \ input.right)[end])

# A product of two matrices.
include("operands.jl")

setup() = operands(400)
work(input) = repeated(() -> (input.general * input.other)[end])

# A product whose first factor is an adjoint.
include("operands.jl")

setup() = operands(400)
work(input) = repeated(() -> (input.general' * input.other)[end])

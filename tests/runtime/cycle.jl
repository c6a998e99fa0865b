include("../runtime/cycle.jl")

# Loads a file of ../workloads and does its work once, in Switchyard or in Julia.
include(joinpath(@__DIR__, "..", "workloads", ARGS[1] * ".jl"))
println(Float64(work(setup())))

# Times a file of ../workloads in Julia itself. c/main.c describes the command line.
using Printf
import LinearAlgebra

LinearAlgebra.BLAS.set_num_threads(1)

const WORKLOAD_PATH = joinpath(@__DIR__, "..", "workloads", ARGS[1] * ".jl")

# fib_methods dispatches on values with Is, which Julia lacks.
if ARGS[1] == "fib_methods" || !isfile(WORKLOAD_PATH)
    exit(3)
end
include(WORKLOAD_PATH)

# invokelatest keeps the compiler from dropping a call whose result is unused.
let input = setup()
    @printf("%.17g\n", Float64(Base.invokelatest(work, input)))
    flush(stdout)
    for _ in eachline(stdin)
        start = time_ns()
        Base.invokelatest(work, input)
        elapsed = time_ns() - start
        println(elapsed)
        flush(stdout)
    end
end

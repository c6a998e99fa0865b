# Many products of 4 by 4 matrices, in place.
include("operands.jl")

setup() = operands(4)

function work(input)
    C, total = zeros(4, 4), 0.0
    for turn in 1:200_000
        total += mul!(C, input.general, input.other)[turn%16+1]
    end
    return total
end

# Dispatch on values: Val of an @enum member that is known only at run time.
@enum Operation ADD SUBTRACT FLIP HALVE

perform(::Val{ADD}, total, x) = total + x
perform(::Val{SUBTRACT}, total, x) = total - x
perform(::Val{FLIP}, total, x) = xor(total, x)
perform(::Val{HALVE}, total, x) = (total >> 1) + x

function setup()
    program = Operation[]
    state = 1
    for i in 1:1000
        state = state * 48271 % 2147483647
        push!(program, Operation(state % 4))
    end
    return program
end

function work(program)
    total = 0
    for round in 1:2000
        accumulator = round
        for i in eachindex(program)
            accumulator = perform(Val(program[i]), accumulator, i + round)
        end
        total += accumulator
    end
    return total
end

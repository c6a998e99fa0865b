# Loops over elements of guessed types meet an unset element, a new type or the end just where the plain loop would.
function products(values, rounds, last)
    total = 0.0
    for round in 1:rounds, i in 2:last
        total += values[i-1] * values[i]
    end
    total
end

function running!(sums, values, rounds)
    for round in 1:rounds
        total = 0
        for i in eachindex(values)
            total += values[i]
            sums[i] = total
        end
    end
    sums
end

function shifting!(values, rounds)
    for round in 1:rounds, i in 2:length(values)
        values[i] = values[i-1] isa Int ? 0.5 : values[i-1] < values[i] ? 2 : 1.5
    end
    values
end

mixture(n) = Any[count_ones(i) % 2 == 0 ? i : i / 2 for i in 1:n]
outcome(f, arguments...) = try f(arguments...) catch e; e isa BoundsError ? e.i : typeof(e) end
wanted(values) = foldl(+, map(*, values[1:end-1], values[2:end]); init = 0.0)

function warm(f, arguments...)
    precompile(f, typeof.(arguments))
    foreach(_ -> Base.invokelatest(f, arguments...), 1:12)
end

values = mixture(100)
warm(products, values, 200, 100)
println(all(n -> products(values, 1, n) == wanted(values[1:n]), 1:100))
println(outcome(products, values, 1, 101))
for hole in (1, 2, 50, 100)
    holed = Vector{Any}(undef, 100)
    foreach(i -> i == hole || (holed[i] = values[i]), 1:100)
    print(outcome(products, holed, 1, 101), " ")
end
println()
for odd in (1, 50, 100)
    changed = copy(values)
    changed[odd] = 3 // 4
    print(products(changed, 1, 100) == wanted(changed), " ")
end
println()

sums = zeros(100)
warm(running!, sums, values, 200)
println(sums == accumulate(+, values))
few = zeros(7)
println(outcome(running!, few, values, 1), " ", few == sums[1:7])

warm(shifting!, mixture(100), 200)
println(shifting!(mixture(9), 2))

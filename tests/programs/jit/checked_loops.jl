# A vector loop that checks its floats stops at the same turn, with the same error, as a scalar one.
function roots!(y, x)
    for i in eachindex(x)
        y[i] = sqrt(sqrt(x[i]) - 1)
    end
end

function total(x)
    sum = 0.0
    for v in x
        sum += sqrt(sqrt(v) - 1)
    end
    sum
end

@noinline root(v) = sqrt(sqrt(v) - 1)
outcome(f, arguments...) = try f(arguments...) catch e; e isa DomainError ? e.val : rethrow() end

precompile(roots!, (Vector{Float64}, Vector{Float64}))
precompile(total, (Vector{Float64},))
println(all(Iterators.product((1, 5, 8, 37), 1:38, (0.25, -2.0))) do (n, bad, value)
    x = [i == bad ? value : i == bad + 1 ? -7.0 : i + 1.5 for i in 1:n]
    wanted = [i < bad ? root(x[i]) : x[i] for i in 1:n]
    error = value < 0 ? value : -0.5
    same = copy(x)
    outcome(roots!, same, same) === (bad <= n ? error : nothing) && same == wanted &&
        outcome(total, x) === (bad <= n ? error : foldl(+, wanted))
end)

# Under @fastmath the last bits may be a vector routine's, but the errors stay.
function waves!(y, x)
    @fastmath for i in eachindex(x)
        y[i] = exp(-x[i]) + log(x[i]) * sin(x[i]) + cos(x[i]) + x[i]^1.5
    end
    y
end
precompile(waves!, (Vector{Float64}, Vector{Float64}))
x = collect(0.5:0.25:20)
println(waves!(similar(x), x) ≈ @. exp(-x) + log(x) * sin(x) + cos(x) + x^1.5)
x[50] = -3
println(outcome(waves!, similar(x), x))

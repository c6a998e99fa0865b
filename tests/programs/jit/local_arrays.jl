# An array that stays in its function's frame starts as zeros each time, and an error that holds it outlives the frame.
function picked(n, at)
    v = zeros(n)
    for i in 1:2:n
        v[i] += i
    end
    v[at]
end

function literal(x, at)
    v = [1.0, 2.0, x]
    v[2] = v[at]
    v[2]
end

# The handler goes on with the very array that the error holds.
function handled(at)
    v = [1, 2, 3]
    try
        v[at]
    catch error
        error.a[1] = 10
    end
    v[1]
end

# Each turn's array is still read in the next.
function chained(n)
    last = zeros(n)
    for turn in 1:3
        next = zeros(n)
        next[1] = last[1] + last[n] + 1
        next[n] += last[1]
        last = next
    end
    last[1] + last[n]
end

function labels(n, at)
    v = Vector{String}(undef, n)
    for i in 1:n-1
        v[i] = string(i)
    end
    GC.gc()
    v[at]
end

mutable struct Tally
    count::Int
end

function thrown(n)
    tally = Tally(0)
    for i in 1:n
        tally.count += i
        tally.count > 5 && throw((tally, tally))
    end
    tally.count
end

foreach(f -> precompile(f, (Int, Int)), (picked, literal, labels))
foreach(f -> precompile(f, (Int,)), (handled, chained, thrown))
outcome(f, arguments...) = try f(arguments...) catch error; error end

println([picked(n, at) for n in (3, 32, 33, 40) for at in (n - 1, n)])
errors = [outcome(picked, n, n + 1) for n in (0, 3, 32, 33)]
println([(length(error.a), sum(error.a)) for error in errors])
errors = [outcome(literal, x, 4) for x in 3:4]
println(literal(5, 3), " ", [error.a for error in errors])
println(handled(1), " ", handled(4), " ", chained(2), " ", chained(40))
println(labels(3, 2), " ", outcome(labels, 3, 3), " ", outcome(labels, 3, 4).a[1:2])
pair = outcome(thrown, 9)
println(thrown(2), " ", pair, " ", pair[1] === pair[2])

# Which variable a name means.
attempt(f) = try; f(); catch e; e isa UndefVarError ? "undefined $(e.var)" : rethrow(); end
x = :global
reads() = x
function assigns_later()
    y = x
    x = 1
end
println(reads(), " ", attempt(assigns_later))

for i in 1:1
    x = :loop
end
let
    x = :let
end
begin
    y = :begin
end
if true
    z = :if
end
println((x, y, z, @isdefined(i)))

function fresh_each_turn()
    seen = Bool[]
    for turn in 1:2
        push!(seen, @isdefined(kept))
        kept = turn
    end
    seen
end
function outer_variable()
    i = 0
    for outer i in 1:3
    end
    for a in 1:2, b in 1:2
        print(a, b, " ")
        a = 0
    end
    i
end
println(fresh_each_turn(), " ", outer_variable())

function blocks()
    total = 0
    try
        inner = total = 1
    catch
    end
    let total = total + 1, twice = 2total, unset
        print(total, " ", twice, " ", attempt(() -> unset), " ")
    end
    let (p, q) = (1, 2), add(n) = n + p + q
        print(add(1), " ")
    end
    println(total, " ", attempt(() -> inner))
end
blocks()

function declares_global()
    global made, x
    for i in 1:2
        made = i
    end
    x = :changed
end
declares_global()
println(made, " ", x)

# A default sees the parameters before it, and otherwise what is outside.
scale = 10
scaled(n, m = n + scale; scale = scale, offset = scale + m) = (n, m, scale, offset)
println(scaled(1), scaled(1, 2; scale = 3))

let count = 0, step = 2
    global advance(by = step) = count += by
    global peek() = count
end
advance(); advance(5)
println(peek())
for (T, word) in ((Int, "whole"), (Float64, "fractional"))
    global describe(::T) = map(c -> c, word)
end
println(describe(1), " ", describe(1.0))

# `catch e` assigns an enclosing local `e`, also one that a macro made, but no global.
function last_problem()
    problem = nothing
    try error("kept") catch problem end
    return problem
end
macro thrown(code)
    return :(let problem = nothing; try $(esc(code)) catch problem end; problem end)
end
problem = :untouched
try error("dropped") catch problem end
println(last_problem(), " ", @thrown(div(1, 0)), " ", problem)

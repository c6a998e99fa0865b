# A struct that a dynamic call returns in its caller's frame outlives the next such call.
struct Kind{n} end
for n in 1:12
    @eval @noinline value(::Kind{$n}, kinds, depth) =
        depth == 0 ? complex($n, 0.5) : value(kinds[$n % 12 + 1], kinds, depth - 1) + $n
end

function gather(kinds)
    kept = Any[]
    for kind in kinds
        push!(kept, value(kind, kinds, 0), value(kind, kinds, 1))
    end
    kept
end

kinds = Kind[Kind{n}() for n in 1:12]
precompile(gather, (Vector{Kind},))
println(all(gather(kinds) == [complex(n + depth * (n % 12 + 1), 0.5) for n in 1:12 for depth in 0:1] for _ in 1:3))

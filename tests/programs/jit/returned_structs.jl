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

# So does one whose type is only asserted. Anything else fails the assertion, once the call has had its effects.
const calls = Ref(0)
for n in 1:12
    @eval @noinline either(::Kind{$n}) = (calls[] += 1; $(n == 11 ? "eleven" : n == 12 ? :(complex(calls[], 1)) : :(complex(calls[], $n + 0.5))))
end

function asserted!(kept, functions, kinds)
    for (i, kind) in enumerate(kinds)
        kept[i] = functions[1](kind)::ComplexF64
    end
    kept
end

functions = Any[either]
precompile(asserted!, (Vector{Any}, Vector{Any}, Vector{Kind}))
for last in (10, 11, 12)
    calls[] = 0
    kept = Any[0, 0, 0]
    try
        asserted!(kept, functions, kinds[[1, 2, last]])
    catch error
        print(error isa TypeError && error.got, " ")
    end
    println(kept, " ", calls[])
end

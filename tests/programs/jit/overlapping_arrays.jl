# A vectorized loop gives what a scalar one would, however its arrays overlap.
function shift_add!(to, from, a, b, n)
    for i in 1:n
        to[i+a] = from[i+b] + 1
    end
    return sum(to .* eachindex(to))
end
function store_then_load!(to, from, out)
    for i in eachindex(to)
        to[i] = i
        out[i] = from[i]
    end
    return sum(out)
end

for (a, b) in ((0, 0), (1, 0), (0, 1), (5, 0), (64, 0), (0, 64))
    v = zeros(Int, 1100)
    println(shift_add!(v, v, a, b, 1000))
end
v = zeros(Int, 1000)
println(store_then_load!(v, v, zeros(Int, 1000)))

# Types that are formed at run time, more of them than a call remembers.
parameter(::Val{N}) where {N} = N
through_val(items) = map(x -> parameter(Val(x)), items)
items = Any[1:200; 1.0; true; :a; (1, 2); Int; 0x01]
println(all(round -> all(through_val(items) .=== items), 1:20))

# A result's element type covers all its items, also when the first is unlike the rest.
struct Mixed end
Base.iterate(::Mixed) = (1, 1)
Base.iterate(::Mixed, state) = state == 1 ? (2.0, 2) : nothing
Base.length(::Mixed) = 2

println([x for x in (1, 2.0)], " ", [x for x in Mixed()], " ", map(-, Mixed()), " ", [x for group in ([1], [2.0]) for x in group])
println(map(string, Int[]), " ", map(x -> x > 0 ? 1 : 1.0, Int[]), " ", [x > 1 ? missing : x for x in [1 2]], " ", (x -> x > 1 ? "a" : x).([1, 2]))
println([[1], [2.5]], " ", [[1], ["a"]], " ", [1:2, [3]], " ", fill(1) + fill(2.0), " ", reinterpret(UInt8, [0x0102]))

println(Vector{Union{Nothing,Int}}(undef, 1), " ", CartesianIndex(2), " ", sum(Broadcast.broadcasted(+, [1, 2], 1)), " ", falses(0, 1))

long = [sin(k) for k in 1:100]
println(maximum(long) == foldl(max, long), " ", minimum(abs, long) == mapfoldl(abs, min, long), " ", maximum([long; NaN; long]))
println(maximum([fill(-0.0, 20); 0.0]), " ", minimum([fill(0.0, 20); -0.0]), " ", minimum([long; -Inf]))
println(typeof(hcat(Real[1, 2], Real[3, 4])), " ", typeof(hcat(Real[1], Any[2])), " ", typeof(hcat(Real[], Real[])))
println(Base.return_types(x -> [n > 0 ? n : nothing for n in x], (Int,)))
println(Base.return_types(v -> map(x -> (1, x), v), (Vector{Union{Missing,Int}},)))
println(Base.return_types(v -> Float32[v...], (Vector{Int},)), " ", Base.return_types(v -> tuple.(1, v), (Vector{Union{Missing,Int}},)))
narrowed(v) = sum(Float32[v...]) + length(Any[v...])
println(narrowed([1, 2, 3]), " ", narrowed(Int[]))

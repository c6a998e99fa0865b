# No view, reshape or loop reads past the end of a vector that has shrunk.
attempt(f) = try f() catch e; typeof(e) end

v = collect(1:100)
window, strided, picked = view(v, 50:100), view(v, 1:3:100), view(v, [1, 100])
folded = reshape(view(v, 1:100), 10, 10)
resize!(v, 10)
for shrunk in (window, strided, picked, folded)
    println(attempt(() -> shrunk[end]), " ", attempt(() -> sum(shrunk)), " ", attempt(() -> shrunk .+ 1), " ",
            attempt(() -> fill!(shrunk, 0)), " ", attempt(() -> copy(shrunk)))
end

positions = [1, 2]
chosen = view(v, positions)
positions[2] = 10^9
println(attempt(() -> chosen[2]), " ", attempt(() -> chosen .* 2))

words = string.(1:40)
println(attempt(() -> (word -> (empty!(words); word)).(words)))
numbers = collect(1:40)
println(attempt(() -> sum(x -> (empty!(numbers); 1), numbers)))
seen = 0
for x in v
    global seen += 1
    pop!(v)
end
println(seen, " ", v)

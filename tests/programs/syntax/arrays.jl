# Array literals, `begin` and `end`, generators and dots.
println(([], [1], [1,], [1; 2], [1 2], [1 2; 3 4], [1;], Int8[1 2], Int8[1; 2], [[1, 2] [3, 4]]))
println([1
         2], [1 2
              3 4
             ], [
    1,
    2,
], [[1; 2]; 3], [[1 2]; [3 4]], [(1:2)...; 3], [(1:2)... 3; 4 5 6])
println(size.(([1;; 2], [1; 2;; 3; 4], [1 2;;; 3 4], [1;;], Int8[1;;; 2])))

A, v = [1 2 3; 4 5 6], [3, 1, 2]
println((A[end], A[end, 1], A[1, end], A[begin, end - 1], v[v[end]], v[min(end, 9)], v[end÷2:end],
         v[[end, begin]], A[(2,)..., end], copy(v)[[end - i for i in 0:1]], [v[end] for _ in 1:2]))

println([(i, j) for i in 1:2, j in 1:2], [(i, j) for i in 1:2 for j in 1:i], [i for i = 1:5 if isodd(i)])
println([a + b for (a, b) in zip(v, v) if a > 1 for _ ∈ 1:2], Float32[i for i in 1:2], [x for x::Float64 in 1:2])
println(sum(i
            for i in v; init = 10), " ", Dict(k => k^2 for k in 2:2))

println(v .+ 1 .* v, .-v, (1 .< v .< 3) == [0, 0, 1], (v .> 1 .&& v .< 3) == [0, 0, 1], map(.+, [v], [1]))
w = zeros(3)
w .= 1
w[2:end] .+= v[1:2] .^ 2
@. w = -w + $sum(v) * abs(v)
println(w, round.(w ./ 7; digits = 1))
@views begin
    part = w[1:2]
    w[3] = 0
end
part[1] = -1
println(w, " ", (@view A[end, :]) isa SubArray)

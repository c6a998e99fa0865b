# Views, slices and the indices that make them.
A = reshape(collect(1:24), 2, 3, 4)
M = [1 2 3; 4 5 6; 7 8 9]
for V in (view(M, :, 2), view(M, 2, :), view(M, 1:2, 2:3), view(M, 2:2:8), view(M, [3, 1], 1), view(M, 2, 2), view(A, :, :, 2), view(A, 1, :, 2:3))
    println(V, " ", IndexStyle(V), " ", typeof(V))
end
println(view(view(M, 2:3, :), :, 2:3), " ", view(view(M, 1:2, 1:2), 2:4), " ", view(1:10, 2:4), " ", parentindices(view(view(M, 2:3, :), 1, 2:3)))
println(M[[1 2; 3 4]], " ", M[CartesianIndex(2, 3)], " ", M[[CartesianIndex(1, 1), CartesianIndex(2, 2)]], " ", M[CartesianIndices((1:2, 2:3))])
println(M[M .> 5], " ", M[:, [true, false, true]], " ", M[0x02, Int32(1)], " ", M[2, 2, 1], " ", [1, 2][:, :], " ", M[[]], " ", A[end, end, end], " ", get(M, 10, 0))
println(sum.(eachcol(M)), " ", map(maximum, eachrow(M)), " ", [sum(s) for s in eachslice(A; dims=3)], " ", selectdim(M, 2, 1), " ", dropdims(sum(A; dims=(1, 2)); dims=(1, 2)))
M[M .> 7] .= 0
M[1, :] .+= 10
M[:, 1] = M[:, 3]
println(M)
M .= M'
println(M)
v = collect(1:6)
v[end:-1:1] = v
println(v, " ", copyto!(v, 2, v, 1, 5))
v .= view(v, 6:-1:1) .+ v
println(v)
for column in eachcol(M)
    column ./= 1
    reverse!(column)
end
println(M, " ", strides(A), " ", vec(view(M, 1:2, 1:2)), " ", LinearIndices(A)[2, 3, 4], " ", collect(pairs([10, 20])))

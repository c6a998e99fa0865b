# Arguments that have no one meaning are refused, and their neighbours still work.
thrown(f) = try f() catch e; typeof(e) end
M = [1 2; 3 4]

println(thrown(() -> mapslices(sum, M; dims = 3)), " ", mapslices(sum, M; dims = 2))
println(thrown(() -> accumulate!(+, similar(M), M)), " ", accumulate(+, M))
println(thrown(() -> hvncat((), false)), " ", hvncat((), false, 5))
println(thrown(() -> first(typemin(Int):typemax(Int), 2)), " ", first(3:9, 2))
println(thrown(() -> pointer(PermutedDimsArray(M, (2, 1)), 3)))
println(thrown(() -> Base.unsafe_convert(Ptr{Real}, Ref{Real}())))
println(thrown(() -> WeakKeyDict()[nothing] = 1), " ", typeof(WeakKeyDict(M => 1, [1] => 2)))
pair = (1, 2)
println(thrown(() -> [pair...; 3 4 5]), " ", Float64[pair...; 3 4], " ", [0 pair...; pair... 0])
println(Broadcast.broadcast_shape((0:2, 1), (1, 4:5)))
println(typeof([Any[1, 2.5]' Any[3]']), " ", typeof(map(Signed, [])))

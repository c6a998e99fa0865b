# Arrays as literals and as tables.
println(Any[1, "a", :b, nothing], " ", [nothing], " ", [1, nothing], " ", [1, missing], " ", Any[[1], Int8[2]], " ", [Int8[1], Int8[2]])
println([[1.0], [2]], " ", [Any[1]], " ", [(1, 2.0)], " ", [1 => 'a'], " ", [(a=1,)], " ", [Int, Float64], " ", [sin, cos], " ", Vector{String}(undef, 1))
println(zeros(Int, 0, 3), " ", fill(1), " ", fill(1, 1, 1), " ", ones(Int, 2, 1, 1), " ", reshape(1:8, 1, 2, 2, 2), " ", [1;; 2;;; 3;; 4])
println(axes(ones(2, 3)), " ", CartesianIndices((2, 2:3)), " ", keys([5, 6]), " ", findall(isodd, [1 2; 3 4]))
loop = Any[1]
push!(loop, loop)
println(loop)
show(IOContext(stdout, :limit => true), collect(1:100))
println()
for x in ([1, -20, 300], [1.5 -22.25; 1000.0 1/3], ["a" "bb"; "ccc" "d"], [1//2, 10//3], [1 + 2im, 10 - 30im], Any[1, 2.5, "x", 'c'],
          [1, 2] .> 1, Float32[1 2.5], [:a => 1, :bcd => 20], [[1, 2], [3]], Int[], zeros(0, 2), 1:3, fill(2.0), reshape(1:8, 2, 2, 2),
          view([1 2; 3 4], :, 1), [1 2; 3 4]', Vector{Any}(undef, 2))
    display(x)
end

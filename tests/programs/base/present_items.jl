# Reductions that skip what is missing regroup as those of arrays do.
items = Union{Float32,Missing}[i <= 3000 || iszero(i % 7) ? missing : 0.1f0 for i in 1:200_000]
println(abs(sum(skipmissing(items)) - 0.1 * count(!ismissing, items)) < 1)
println((sum(skipmissing(items[1:3000])), maximum(abs, skipmissing([missing, -4, 2])), prod(skipmissing(["a", missing, "b"]))))
println(Base.return_types(sum, (typeof(skipmissing(items)),)))

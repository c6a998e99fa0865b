# Tuples, named tuples, pairs and destructuring.
attempt(f) = try println(repr(f())) catch e println(sprint(showerror, e)) end

t = (1, 2.5, "c", :d)
println((t[2:3], t[end], t[[4, 1]], Base.tail(t), Base.front(t), reverse(t), first(t), last(t), t[3:2]))
println((map(x -> 2x, (1, 2, 3)), map(+, (1, 2), (0.5, 1)), map(+, (1,), (2,), (3,)), filter(isodd, (1, 2, 3))))
println((ntuple(abs2, 5), ntuple(identity, Val(2)), sum(ntuple(identity, 100)), Base.setindex((1, 2), :x, 2)))
println(((1, 2) == (1.0, 2), (1, 2) < (1, 3), (1,) < (1, 0), isequal((NaN,), (NaN,)), hash((1, 2)) == hash((1.0, 2))))
println((eltype((1, 2)), eltype((1, 2.0)), eltype(()), eltype((1, nothing)), eltype(NTuple{3,Int}), eltype(Tuple)))
println((Tuple([1, 2]), Tuple{Float64,Int}((1, 2.0)), NTuple{2,Int}(1:5), convert(Tuple{Vararg{Float64}}, (1, 2))))
println((sum((1, 2.5)), prod((2, 3)), maximum((1, 5, 2)), any(iseven, (1, 2)), all((true, false)), 2 in (1, 2), collect((1, 2.0))))
long = Tuple(1:50)
println((long == map(identity, long), reverse(long)[1], long[49:50], length(Base.front(long)), 50 in long, long < long))
attempt(() -> t[5])
attempt(() -> first(()))

record = (a = 1, b = "two", c = 3.0)
println((keys(record), values(record), record[(:c, :a)], haskey(record, :z), get(record, :z, 0), map(string, record)))
println(merge(record, (b = 2, d = 4)), merge((a = 1,), [:b => 2]), Base.structdiff(record, (b = 0,)))
println(NamedTuple{(:x, :y)}((1, 2)), NamedTuple{(:x,),Tuple{Float64}}((1,)), NamedTuple(), " ", NamedTuple(Dict(:k => 1)))
println(NamedTuple{(:x,),Tuple{Any}}((1,)), " ", collect(pairs(record)), " ", Tuple(record), " ", [(x = 1,)])
gathered(; options...) = options
println(gathered(a = 1, b = 2), " ", keys(gathered(a = 1)), " ", Dict(gathered(a = 1)), " ", isempty(gathered()))

println((1 => 2, reverse(:a => "b"), (1 => 2) => 3, Pair{Any,Any}(1, 2), (1 => 2) == (1.0 => 2), last(1 => 2), [1 => 2, 1.5 => 2]))
a, rest... = [1, 2, 3]
b, tail... = "héllo"
c, middle..., d = 1, 2, 3, 4
(x, y), z = (1 => 2, 3)
println((rest, tail, middle, d, x, y, z))

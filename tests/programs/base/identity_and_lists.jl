# Sets and dictionaries beyond Set and Dict, and the algebra on vectors.
a, b = [1], [1]
ids = Base.IdSet{Vector{Int}}([a, b, a])
println(length(ids), " ", [1] in ids, " ", length(intersect(ids, [a])))
chain = Base.ImmutableDict(Base.ImmutableDict(:a => 1, :b => 2), :a => 3)
println(chain[:a], " ", length(chain), " ", (:a => 1) in chain, " ", get(chain, :c, 0))
println(symdiff!([1, 2, 1], [2, 3]), " ", unique(isodd, 1:5; seen=Set([true])), " ", allequal(Int[]))
println(BitSet([1, 200]) ∪ BitSet([-70]), " ", symdiff(BitSet(1:3), BitSet(3:4)), " ", last(BitSet([5, 64])))
println(replace([1, missing], missing => 0), " ", replace((1, 1, 2), 1 => 5; count=1), " ",
        sort!(collect(replace!(x -> x + 1, Set([1, 2])))), " ", Dict(1 => missing) == Dict(1 => missing))
show(IOContext(stdout, :limit => true, :displaysize => (10, 20)), "text/plain", Dict(1 => "x"^30))
println()

# A source that is used up gives nothing to a zip that has ended.
letters = Iterators.Stateful("abcd")
println(collect(zip(letters, 1:2)), " ", collect(letters), " ", length(Iterators.flatten([(1, 2), (3, 4)])))
println(collect(Iterators.reverse(Iterators.product(1:2, 'a':'b'))), " ", last(Iterators.filter(isodd, 1:6)))

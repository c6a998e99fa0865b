# `dump`, and what a context changes: the viewer's module, compactness and the limit on a text.
module Shop
struct Item end
price() = 1
var"#hidden"() = 2
end
shown(x, settings...) = println(sprint(show, x; context = settings))
shown(Shop.Item, :compact => true)
shown(Vector{Shop.Item}, :module => Shop)
shown(Shop.Item, :module => nothing)
shown(Shop.price, :module => Shop)
shown(Shop.var"#hidden", :module => Main)
display([Shop.Item() Shop.Item()])
println(Tuple{String,Int,Int,Int,Int}, " ", Tuple{Int,Int,Int,Int,String})

loop = Any[1]
foreach(dump, (push!(loop, loop), Pair{String,Int}, Any[1:12;], sin, (1, :a), Ref, Core.svec(1), Base))

println(repr("text/plain", "ab"^400; context = (:limit => true, :displaysize => (24, 20))))
println(sprint(io -> show(io, MIME("text/plain"), "α"^50; limit = 30)))
foreach(display, (Pair[(1 => 2) => 3, 4 => 5], [1=>2 3=>44; 10=>2 3=>4], typeof(sin), undef, "\xc0\x80"[1]))
println(repr("text/html", "<b>"), " ", deepcopy((r"a+",)), " ", Base.ismalformed.(['\xc2', 'é']))
println(try iterate(SubString("abc", 2), 4) catch e; typeof(e) end, " ", eltype(Cstring))
println(Base.return_types(v -> sum(skipmissing(v)), (Vector{Union{Missing,Int}},)))

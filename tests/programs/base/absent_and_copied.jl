# Corners of absent values, copies and field types.
attempt(f) = try f() catch e; sprint(showerror, e) end

println(repr([Some(:a), Some(:b)]), " ", repr(Any[Some(2)]))
println(typeof(float(Union{Int8,Missing}[3])), " ", float([missing, 2]))
println(attempt(() -> convert(Union{Nothing,Missing}, 'x')))

once = Iterators.Stateful("abc")
println(copyto!(fill('-', 4), 2, once, 2))
println(attempt(() -> copyto!([0], 1, Set{Int}(), 1)))
println(attempt(() -> deepcopy(Main)), " ", deepcopy([Main]) == [Main])

const Ragged = Union{Tuple{Int},Tuple{Int,String}}
println(fieldtype(Ragged, 2), " ", attempt(() -> fieldtype(Ragged, 3))[1:11])

before = Base.get_world_counter()
late(x; scale) = x * scale
println(hasmethod(late, Tuple{Int}, (:scale,)), " ", hasmethod(late, Tuple{Int}, (:scale,); world = before))

println(findall(_ -> false, (2n for n in 1:2)), " ", findall(isodd, (1, 2, 3)), " ", findall(isodd, (a = 1, b = 2)))

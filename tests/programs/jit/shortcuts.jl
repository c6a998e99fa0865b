# Code that has run often meets what the interpreter's shortcuts have not seen.
mutable struct Link
    next::Link
    count::Int
    Link() = new()
end
struct Near; count::Int; other::Int; end
struct Far; other::Float64; flag::Bool; count::Any; end

attempt(f, x) = try f(x) catch problem; typeof(problem) end
counted(items) = [attempt(item -> item[1].count, Any[item]) for item in items]
ring = Link(); ring.next = ring; ring.count = 0
println(counted(Any[Near(1, 2), Near(3, 4), Near(0, 5), Far(0.5, true, :far), ring, (count = 0x7,), 1]))

following(link) = link.next isa Link
println([attempt(following, link) for link in (ring, ring, ring, Link())])
first_of(v) = v[1]
println([attempt(first_of, v) for v in (["a"], ["b"], ["c"], Vector{String}(undef, 1), String[])])

paired(v) = (v[1], v[2])
println([paired(v) for v in (Any[1, 2], Any[3, 4], Any[5, 6], Any[7.0, 8], Any[0x1, "x"])])
added(v) = v[1] + v[2]
println(Any[attempt(added, v) for v in (Any[1, 2], Any[3, 4], Any[5, 6], Any[0.5, 1], Any[0xff, 0x1], Any[1, :a])])
same(v) = v[1] === v[2]
println([same(v) for v in (Any[1, 1], Any[1, 2], Any[1, 1.0], Any["a", string('a')], Any[NaN, NaN], Any[0.0, -0.0])])
sometimes(flag) = (flag && (x = 1); x + 1)
println(Any[attempt(sometimes, flag) for flag in Any[true, true, true, false, 1]])

callee(x) = 1
caller(x) = callee(x)
print(caller(0), caller(0), caller(0))
callee(::Int) = 2
println(caller(0))

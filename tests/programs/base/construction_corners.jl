# `new` with a wrong count, a destructured callee, and an annotated element as a target.
attempt(f) = try f() catch e; sprint(showerror, e) end

struct Span
    from::Int
    to::Int
    Span(ends...) = new(ends...)
    Span(::Nothing) = new(1, 2, 3)
end
println(Span(1.0, 4))
foreach(make -> println(attempt(make)), (() -> Span(1), () -> Span(1, 2, 3), () -> Span(nothing)))

((; from, to)::Span)(t) = from + t * (to - from)
println(Span(2, 6)(0.5))

halve(@specialize(x)) = x / 2
println(halve(3))

cells = Any[1.5]
cells[1]::Float64 = 2
println(cells, " ", attempt(() -> cells[1]::Float64 = 3))

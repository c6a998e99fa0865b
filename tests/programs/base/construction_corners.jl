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

# A module that uses nothing, and ordered access to a module's globals.
println(isdefined(Module(:Empty, false, false), :Int), " ", isdefined(Module(:Bare, false), :Int))
global level::Int = 0
println(setproperty!(Main, :level, 2.0, :release), " ", getproperty(Main, :level, :acquire))

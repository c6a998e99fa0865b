# The built-in macros.
x, v = 2, [1, 2]
f(args...; kws...) = length(args)
@show x + 1 2x -x x^2 (x + 1) * 2 x - 1 - 1 1:x v[end] f(v...; k = 1) "a$x" (x, :s) x > 1 && x in v
@show v' v .+ 1 abs.(v) !(x < 1) 0 < x < 3 Int <: Real x::Int [i for i in v if i > 1] [1 2; 3 4] 1.50 'c'
println(try @assert x < 1 catch e; e.msg end, "; ", try @assert(x < 1, "x is $x") catch e; e.msg end)

for (name, op) in ((:plus, :+), (:times, :*))
    parameters = (:a, :b)
    @eval $name($(parameters...)) = ($(QuoteNode(name)), $op($(parameters...)))
    @eval Base.:($op)(a::Symbol, b::Symbol) = Symbol(a, $(string(op)), b)
end
println(plus(1, 2), times(2, 3), :a + :b, " ", @eval($v) === v, " ", eval(:(x + $x)))

kind(::Real) = :real
kind(::Int) = :int
println(@invoke(kind(1::Real)), " ", @invokelatest(kind(1)), " ", @something(nothing, 1, error()))
println(@elapsed(y = 5) isa Float64, " ", y, " ", @timed(1 + 1).value, " ", @__LINE__)

@inline first_of(v) = (@boundscheck checkbounds(v, 1); @inbounds v[1])
function marked(@nospecialize(a), @nospecialize(b::Int = 1))
    @noinline
    @fastmath a + b
end
println(first_of(v), " ", marked(1), " ", @evalpoly(2, 1, 2, 3))
@sync for i in 1:2
    @async (yield(); print("task ", i, " "))
end
println("joined")
later = @task (x, $x)
x = 3
println(fetch(schedule(later)), " ", Core.eval(Main, :(var"two words" = 2)), " ", var"two words")

# The outermost set prints its time, so this one is never finished.
using Test
Test.push_testset(Test.DefaultTestSet("outermost"))
set = @testset "definitions" begin
    struct Defined end
    Base.show(io::IO, ::Defined) = print(io, "defined")
    println(@test(string(Defined()) == "defined"), " ", @test(1 == 2, broken = true) isa Test.Broken)
end
@testset "turn $i" for i in 1:3
    i == 2 && continue
    print(i, " ")
end
println(set.description)

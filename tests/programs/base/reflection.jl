# Reflection through Core and InteractiveUtils, and how its answers print.
using InteractiveUtils
println(subtypes(Integer), " ", Core.apply_type(Vector, Int))
println(Core.Compiler.return_type(/, Tuple{Int,Int}))
println(Vector{Vector{T} where T}, "; ", Vector{Vector{T}} where T, "; ", Matrix{T} where T<:Real)

struct Doubler <: Function end
(::Doubler)(x) = 2x
println(repr("text/plain", Doubler()), "; ", repr("text/plain", sin ∘ cos))
println(StackOverflowError(), " ", OutOfMemoryError(), " ", InterruptException())

# A module's own `map` or `filter` is not exported over Base's.
using Base.Iterators
println(map(-, [1]), " ", filter(isodd, 1:3), " ", collect(take(Iterators.map(-, countfrom()), 2)))

# A field that has a name has a type, even where a parameter gives it none.
println(fieldtype(NamedTuple{(:a,),Tuple{1}}, :a), " ", Base.return_types(x -> fieldtype(typeof(x), :a), (Any,)))

# `x...` on something other than a tuple, where inference can count its elements.
inferred(f, arguments...) = println(only(Base.return_types(f, map(typeof, arguments))), " ", f(arguments...))

struct Point{N}
    coordinates::NTuple{N,Float64}
end
Base.iterate(point::Point{N}, k = 1) where {N} = k > N ? nothing : (point.coordinates[k], k + 1)

inferred(point -> (0, point..., point...), Point((1.0, 2.0)))
inferred(point -> (point...,), Point(()))
inferred(pair -> (pair...,), :a => 2)
inferred(x -> ((k * x for k in 1:3)...,), 0.5)
println((n -> ((1:n)...,))(2))

length_of(point) = hypot(point...)
println(length_of(Point((3.0, 4.0))))

# Each step's effects happen once and in order, even if the call itself is folded.
struct Noisy
    log::Vector{Int}
end
Base.iterate(noisy::Noisy, k = 1) = (push!(noisy.log, k); k > 2 ? nothing : (k, k + 1))
count_of(elements...) = length(elements)
counted(noisy) = count_of(noisy..., noisy...)
noisy = Noisy([])
inferred(counted, noisy)
println(noisy.log)

struct Fragile
    divisor::Int
end
Base.iterate(fragile::Fragile, k = 1) = k > 2 ? nothing : (k ÷ fragile.divisor, k + 1)
println(counted(Fragile(1)), " ", try counted(Fragile(0)) catch problem; problem end)

# One that never ends is given up on.
println(Base.return_types(x -> (Iterators.repeated(x)...,), (Int,)) != [Tuple{}])
println(Base.return_types(() -> (Iterators.countfrom(1)...,), ()) != [Tuple{}])

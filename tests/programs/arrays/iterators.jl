# Lazy iterators, and the generic functions on a user's iterable.
using Base.Iterators: take, drop, countfrom, partition, cycle, flatten, product

println(collect(take(countfrom(3, 2), 3)), " ", collect(drop(1:5, 3)), " ", collect(take(cycle("ab"), 5)), " ", collect(flatten([[1], Int[], [2, 3]])))
println(collect(partition(1:5, 2)), " ", map(collect, partition([1, 2, 3], 2)), " ", collect(partition("abc", 2)), " ", collect(product(1:2, "ab")))
println(collect(Iterators.takewhile(<(3), 1:9)), " ", collect(Iterators.dropwhile(<(3), [1, 5, 2])), " ", collect(Iterators.filter(isodd, 1:5)), " ", collect(Iterators.map(abs2, 1:3)))
println(collect(Iterators.reverse(enumerate([:a, :b]))), " ", collect(Iterators.repeated(0, 2)), " ", collect(zip(countfrom(), "xy")), " ", collect(Iterators.peel(1:3)[2]))
stream = Iterators.Stateful(1:5)
println(popfirst!(stream), " ", collect(take(stream, 2)), " ", peek(stream), " ", sum(stream), " ", isempty(stream))

struct Countdown
    from::Int
end
Base.iterate(c::Countdown, n=c.from) = n < 1 ? nothing : (n, n - 1)
Base.length(c::Countdown) = c.from
c = Countdown(4)
println(collect(c), " ", map(sqrt, Countdown(1)), " ", sum(c), " ", prod(c), " ", extrema(c), " ", first(c, 2), " ", count(iseven, c), " ", c .+ 1)
Base.eltype(::Type{Countdown}) = Int
println(collect(c), " ", cumsum(c), " ", unique(isodd, c), " ", issorted(c; rev=true), " ", argmax(x -> -x, c), " ", sum(Countdown(0)), " ", allunique(c))
println(sum(x for x in 1:5 if x > 9; init=0), " ", sum(x for x in 1:5 if x > 9), " ", maximum(length, String[]; init=0), " ", foldr(=>, 1:3), " ", sum((1, 2.5, 1//2)))
foreach((a, b) -> print(a, b, " "), 1:2, "ab")
println(any([missing, true]), " ", all([missing, true]), " ", [1, missing] == [1, missing], " ", only(Set(1)), " ", last(1:9, 2))

# Tuples and named tuples keep or change their elements' types as Julia's do.
attempt(f) = try f() catch e; nameof(typeof(e)) end

println(convert(Tuple{Vararg{I}} where I<:Integer, (2.0, 0x03)), NTuple{2,Int8}(Iterators.countfrom(7)))
println((attempt(() -> NTuple{2}(Any[1, 'a'])), attempt(() -> NTuple{3,Int}(1:2)), Tuple(Ref(1))))
println(Base.return_types(NTuple{2,Char}, (String,)), Base.tuple_type_tail(Tuple{Int,T,T} where T))

Loose = NamedTuple{(:a, :b),Tuple{Real,Union{Nothing,Char}}}
loose = Loose((1, nothing))
println(fieldtypes(typeof(merge(loose, (b = 'x', c = 2)))), fieldtypes(typeof(loose[(:b,)])))
println(convert(NamedTuple{(:a,),<:Tuple{AbstractFloat}}, (a = 1,)).a, " ", attempt(() -> loose[(:z,)]))
println(NamedTuple{(:T,),Tuple{Type{Int}}}((Int,)).T, " ", (empty(loose), keytype(loose), valtype((a = 1,))))
keywords(; a, b) = (a, b)
println(keywords(; loose...), keywords(; loose..., b = 2))

println((any(>(1), (missing, 2)), all(>(1), (missing, 2)), 1 in (missing, 2), (missing, 1) < (1, 2)))
println((findfirst(iseven, (1, 2, 4)), findlast(iseven, (2, 4, 1)), findfirst(iseven, ()), prod(())))
println(cumsum((0x01, 0x02)), accumulate(max, (1, 3.0, 2); init = 2), get(() -> 0, (5,), 2))

# A type chooses what destructuring gives.
struct Countdown
    from::Int
end
Base.iterate(c::Countdown, n = c.from) = n == 0 ? nothing : (n, n - 1)
Base.length(c::Countdown) = c.from
Base.rest(::Countdown, n) = Countdown(n)
head, later... = Countdown(4)
println((head, later))
a, between..., z = (n^2 for n in 1:4)
x, ys... = 1:3
println((a, between, z, x, ys))

println((!!isodd === isodd, sin ∘ (cos ∘ tan), !(isodd ∘ abs), typeof(Returns(Int)), typeof(Some(Int))))
println((zero(Union{Missing,Int8}), float(Union{Missing,Int8}), attempt(() -> zero(Any))))
println((attempt(() -> round(Int, missing)), collect(keys(skipmissing([missing, 5, missing, 6])))))

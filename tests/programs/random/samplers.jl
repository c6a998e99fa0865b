# A program's types, distributions and generators in `rand` and its kin.
using Random
attempt(f) = try f() catch e nameof(typeof(e)) end

struct Die
    sides::Int
end
Random.rand(rng::AbstractRNG, ::Random.SamplerType{Die}) = Die(rand(rng, 4:20))
Random.rand(rng::AbstractRNG, die::Random.SamplerTrivial{Die}) = rand(rng, 1:die[].sides)
Base.eltype(::Type{Die}) = Int
println((typeof(rand(Die)), typeof(rand(Die, 2, 3)), sort(unique(rand(Die(3), 200))), typeof(rand!(zeros(Int, 2), Die(6)))))

# A sampler is prepared once for a whole array.
struct Weighted
    weights::Vector{Int}
end
const prepared = Any[]
Random.gentype(::Type{Weighted}) = Int
function Random.Sampler(::Type{<:AbstractRNG}, d::Weighted, count::Random.Repetition)
    push!(prepared, count)
    return Random.SamplerSimple(d, cumsum(d.weights))
end
Random.rand(rng::AbstractRNG, s::Random.SamplerSimple{Weighted}) = searchsortedfirst(s.data, rand(rng, 1:s.data[end]))
println((rand(Weighted([0, 5, 0])), rand(Xoshiro(1), Weighted([0, 0, 2]), 3), prepared == [Val(1), Val(Inf)]))

mutable struct Counter <: AbstractRNG
    count::UInt64
end
Random.rand(rng::Counter, ::Random.SamplerType{UInt64}) = rng.count += 1 << 62
println((rand(Counter(0), 3), rand(Counter(0), Bool, 2), sort(shuffle(Counter(0), 1:4)), isfinite(randn(Counter(0)))))

struct Point
    x::Float64
end
struct Mute <: AbstractRNG end
Random.randn(rng::AbstractRNG, ::Type{Point}) = Point(randn(rng))
println((typeof(randn(Point)), size(randn(Point, 2, 1)), attempt(() -> rand(Point)), attempt(() -> rand(Mute()))))

rng = MersenneTwister(7)
twin = copy(rng)
println((rand(rng, 3) == rand(twin, 3), rng == twin, rand(Random.seed!(rng, 7)) == rand(MersenneTwister(7))))
println((rand(RandomDevice(), UInt128) != rand(RandomDevice(), UInt128), Xoshiro() != Xoshiro()))
println(map(typeof, (rand(Char), rand("ab"), rand(Set([1.5])), rand((1, 2)), rand(BigFloat), rand(ComplexF32), randexp(Float32))))
huge = big(10)^30:big(10)^31
println((rand(huge) in huge, rand(typemin(Int):typemax(Int)) isa Int, attempt(() -> rand(1:0))))
cycle = randcycle(6)
println((all(cycle .!= 1:6), sort(randperm(Int8(4))), randsubseq(1:3, 1.0), randstring("z", 3), size(bitrand(2, 3))))

# An array holds what would be drawn one by one.
one_by_one(source, rng=Xoshiro(3)) = [rand(rng, source) for _ in 1:20]
println([rand(Xoshiro(3), s, 20) == one_by_one(s) for s in (Float64, Float32, Int, Int8, UInt16, -3:5, 0x07:0x07, Int16(-9):Int16(300))])

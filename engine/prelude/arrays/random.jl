# Random numbers, from Blackman and Vigna's xoshiro256++. The streams are not Julia's.

export rand, randn
public Random: AbstractRNG, Xoshiro, MersenneTwister, default_rng, seed!, rand!, randn!, randexp
public Random: shuffle, shuffle!, randperm, bitrand, randstring

abstract type AbstractRNG end

mutable struct Xoshiro <: AbstractRNG
    s0::UInt64
    s1::UInt64
    s2::UInt64
    s3::UInt64
end

const MersenneTwister = Xoshiro
const DEFAULT_RNG = Xoshiro()

default_rng() = DEFAULT_RNG

Xoshiro(seed::Integer=time_ns()) = seed!(Xoshiro(0, 0, 0, 0), seed)
copy(rng::Xoshiro) = Xoshiro(rng.s0, rng.s1, rng.s2, rng.s3)

seed!(seed::Integer=time_ns()) = seed!(DEFAULT_RNG, seed)

function seed!(rng::Xoshiro, seed::Integer)
    rng.s0, rng.s1, rng.s2, rng.s3 = ntuple(i -> split_mix(seed % UInt64, i), Val(4))
    return rng
end

# Output `i` of SplitMix64, which spreads a seed over the whole state.
function split_mix(seed::UInt64, i::Int)
    z = seed + (i % UInt64) * 0x9e3779b97f4a7c15
    z = xor(z, z >> 30) * 0xbf58476d1ce4e5b9
    z = xor(z, z >> 27) * 0x94d049bb133111eb
    return xor(z, z >> 31)
end

@inline function random_bits(rng::Xoshiro)
    s0, s1, s2, s3 = rng.s0, rng.s1, xor(rng.s2, rng.s0), xor(rng.s3, rng.s1)
    output = bitrotate(s0 + rng.s3, 23) + s0
    rng.s0, rng.s1 = xor(s0, s3), xor(s1, s2)
    rng.s2, rng.s3 = xor(s2, s1 << 17), bitrotate(s3, 45)
    return output
end

# Uniform in 0:most, by rejection.
function random_up_to(rng::AbstractRNG, most::T) where {T<:BitUnsigned}
    while true
        candidate = draw(rng, T) >> leading_zeros(most)
        candidate <= most && return candidate
    end
end

# One value of a type, or one member of a collection.
@inline draw(rng::AbstractRNG, ::Type{T}) where {T<:IEEEFloat} =
    T((random_bits(rng) >> (64 - precision(T))) % Int) * (eps(T) / 2)
draw(rng::AbstractRNG, ::Type{Bool}) = random_bits(rng) >> 63 == 1
draw(rng::AbstractRNG, ::Type{T}) where {T<:BitInteger} =
    sizeof(T) <= 8 ? random_bits(rng) % T : (random_bits(rng) % T) << 64 | random_bits(rng) % T
draw(rng::AbstractRNG, ::Type{T}) where {T<:AbstractFloat} =
    sum(ldexp(T(random_bits(rng) >> 32), -32k) for k in 1:precision(T)÷32)
draw(rng::AbstractRNG, ::Type{Complex{T}}) where {T} = Complex{T}(draw(rng, T), draw(rng, T))
draw(rng::AbstractRNG, items::Union{AbstractSet,AbstractDict,AbstractString}) =
    draw(rng, collect(items))

function draw(rng::AbstractRNG, items::Union{AbstractArray,Tuple})
    isempty(items) && throw(ArgumentError("collection must be non-empty"))
    if items isa UnitRange{<:BitInteger}
        return first(items) + random_up_to(rng, span_between(first(items), last(items))) % eltype(items)
    end
    return items[Int(random_up_to(rng, UInt(length(items) - 1)))+1]
end

# Marsaglia's polar method.
function draw_normal(rng::AbstractRNG, ::Type{T}) where {T<:AbstractFloat}
    while true
        x, y = 2 * draw(rng, Float64) - 1, 2 * draw(rng, Float64) - 1
        radius = x * x + y * y
        0 < radius < 1 && return T(x * sqrt(-2 * log(radius) / radius))
    end
end

draw_normal(rng::AbstractRNG, ::Type{Complex{T}}) where {T} =
    Complex{T}(draw_normal(rng, T), draw_normal(rng, T)) / sqrt(T(2))
draw_exponential(rng::AbstractRNG, ::Type{T}) where {T} = T(-log1p(-draw(rng, Float64)))

# `rand` and its kin take an optional generator, an optional source and optional extents.

@inline rand() = draw(DEFAULT_RNG, Float64)
@inline rand(a, rest...) = sample_with(draw, a, rest...)
randn() = draw_normal(DEFAULT_RNG, Float64)
@inline randn(a, rest...) = sample_with(draw_normal, a, rest...)
randexp(arguments...) = sample_with(draw_exponential, DEFAULT_RNG, arguments...)
randexp(rng::AbstractRNG, arguments...) = sample_with(draw_exponential, rng, arguments...)

@inline sample_with(method, a, rest...) = sample_from(method, DEFAULT_RNG, a, rest...)
@inline sample_with(method, rng::AbstractRNG) = method(rng, Float64)
@inline sample_with(method, rng::AbstractRNG, a, rest...) = sample_from(method, rng, a, rest...)

@inline function sample_from(method, rng::AbstractRNG, source, extents...)
    source isa Integer && return sample_array(method, rng, Float64, (source, extents...))
    extents isa Tuple{} && return method(rng, source)
    return sample_array(method, rng, source, extents isa Tuple{Tuple} ? extents[1] : extents)
end

sample_array(method, rng::AbstractRNG, source, extents::Tuple) =
    fill_random!(method, rng, Array{source isa Type ? source : eltype(source)}(undef, extents), source)

function fill_random!(method, rng::AbstractRNG, A::AbstractArray, source)
    for i in eachindex(A)
        A[i] = method(rng, source)
    end
    return A
end

rand!(A::AbstractArray, source=eltype(A)) = rand!(DEFAULT_RNG, A, source)
rand!(rng::AbstractRNG, A::AbstractArray, source=eltype(A)) = fill_random!(draw, rng, A, source)
randn!(A::AbstractArray) = randn!(DEFAULT_RNG, A)
randn!(rng::AbstractRNG, A::AbstractArray) = fill_random!(draw_normal, rng, A, eltype(A))
bitrand(extents::Integer...) = bitrand(DEFAULT_RNG, extents...)
bitrand(rng::AbstractRNG, extents::Integer...) = rand!(rng, BitArray(undef, extents))
randstring(count::Integer=8) = randstring(DEFAULT_RNG, count)
randstring(rng::AbstractRNG, count::Integer=8) = join(rand(rng, ['0':'9'; 'A':'Z'; 'a':'z'], count))

function shuffle!(rng::AbstractRNG, A::AbstractArray)
    for i in length(A):-1:2
        j = draw(rng, 1:i)
        A[i], A[j] = A[j], A[i]
    end
    return A
end

shuffle!(A::AbstractArray) = shuffle!(DEFAULT_RNG, A)
shuffle(A::AbstractArray) = shuffle(DEFAULT_RNG, A)
shuffle(rng::AbstractRNG, A::AbstractArray) = shuffle!(rng, copymutable(A))
randperm(count::Integer) = randperm(DEFAULT_RNG, count)
randperm(rng::AbstractRNG, count::Integer) = shuffle(rng, 1:count)

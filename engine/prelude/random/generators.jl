# Sources of random bits. All but RandomDevice run Blackman and Vigna's xoshiro256++, and the streams
# are not Julia's.

export rand, randn
public Random: AbstractRNG, Xoshiro, MersenneTwister, TaskLocalRNG, RandomDevice, default_rng, GLOBAL_RNG, seed!

abstract type AbstractRNG end

mutable struct Xoshiro <: AbstractRNG
    s0::UInt64
    s1::UInt64
    s2::UInt64
    s3::UInt64
end

# A type of its own, because programs define methods for it.
struct MersenneTwister <: AbstractRNG
    state::Xoshiro
    MersenneTwister(seed=nothing) = new(seed isa Xoshiro ? seed : Xoshiro(seed))
end

# Stands for the one generator that an engine's tasks share. With a pool, each new task has its own.
struct TaskLocalRNG <: AbstractRNG end

# The operating system's.
struct RandomDevice <: AbstractRNG end

const SeededRNG = Union{Xoshiro,MersenneTwister,TaskLocalRNG}
const DEFAULT_STATE = Xoshiro()
const GLOBAL_RNG = TaskLocalRNG()

default_rng() = TaskLocalRNG()

@inline default_state() = HAS_POOL ? running_tasks_state() : DEFAULT_STATE

function running_tasks_state()
    task = __fiber_task()
    return task isa Task ? task.random_state::Xoshiro : DEFAULT_STATE
end

split_random_state() = Xoshiro(random_bits(default_state()))

@inline state_of(rng::SeededRNG) = rng isa Xoshiro ? rng : rng isa MersenneTwister ? rng.state : default_state()
@inline state_words(rng::SeededRNG) = (state = state_of(rng); (state.s0, state.s1, state.s2, state.s3))

function set_state!(rng::SeededRNG, words::NTuple{4,UInt64})
    state = state_of(rng)
    state.s0, state.s1, state.s2, state.s3 = words
    return rng
end

Xoshiro(seed=nothing) = seed!(Xoshiro(0, 0, 0, 0), seed)

copy(rng::Union{Xoshiro,TaskLocalRNG}) = Xoshiro(state_words(rng)...)
copy(rng::MersenneTwister) = MersenneTwister(copy(rng.state))
copy!(rng::SeededRNG, source::SeededRNG) = set_state!(rng, state_words(source))
==(a::SeededRNG, b::SeededRNG) = state_words(a) == state_words(b)
hash(rng::SeededRNG, seed::UInt) = hash(state_words(rng), seed)
broadcastable(rng::AbstractRNG) = Ref(rng)

seed!(seed=nothing) = seed!(default_rng(), seed)
seed!(rng::AbstractRNG) = seed!(rng, nothing)
seed!(rng::RandomDevice, ::Nothing) = rng

function seed!(rng::SeededRNG, seed::Union{Nothing,Integer,AbstractVector{<:Unsigned}})
    word = seed === nothing ? random_bits(RandomDevice()) :
           seed isa Integer && typemin(Int) <= seed <= typemax(UInt) ? seed % UInt64 : hash(seed)
    return set_state!(rng, (split_mix(word, 1), split_mix(word, 2), split_mix(word, 3), split_mix(word, 4)))
end

# Output `i` of SplitMix64, which spreads a seed over the whole state.
function split_mix(seed::UInt64, i::Int)
    z = seed + (i % UInt64) * 0x9e3779b97f4a7c15
    z = xor(z, z >> 30) * 0xbf58476d1ce4e5b9
    z = xor(z, z >> 27) * 0x94d049bb133111eb
    return xor(z, z >> 31)
end

# Everything else is drawn from these 64 bits.

@inline function random_bits(source::SeededRNG)
    rng = state_of(source)
    s0, s1 = rng.s0, rng.s1
    output = __add(rotate_word(__add(s0, rng.s3), 23), s0)
    s2, s3 = __xor(rng.s2, s0), __xor(rng.s3, s1)
    rng.s0 = __xor(s0, s3)
    rng.s1 = __xor(s1, s2)
    rng.s2 = __xor(s2, __shift_left(s1, __bitcast(UInt64, 17)))
    rng.s3 = rotate_word(s3, 45)
    return output
end

@inline rotate_word(bits::UInt64, count::Int) = __or(
    __shift_left(bits, __bitcast(UInt64, count)),
    __shift_right_unsigned(bits, __bitcast(UInt64, __subtract(64, count))))

random_bits(::RandomDevice) = __system_entropy()::UInt64

# A program's generator gives either UInt64s, or floats in [0, 1) if `rng_native_52` says so.
function random_bits(rng::AbstractRNG)
    rng_native_52(rng) === Float64 || return rand(rng, UInt64)
    return trunc(UInt64, rand(rng, Float64) * 0x1p32) << 32 | trunc(UInt64, rand(rng, Float64) * 0x1p32)
end

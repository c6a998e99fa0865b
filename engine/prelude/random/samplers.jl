# `rand`, and the samplers through which programs extend it.
#
# `rand(rng, source)` asks `Sampler` to prepare the source, and calls `rand(rng, sampler)`. Each of those
# steps has one method here, as general as can be, so that a program's is always the more specific.

public Random: Sampler, SamplerType, SamplerTrivial, SamplerSimple, Repetition, gentype, rand, rand!

abstract type Sampler{E} end

struct SamplerType{T} <: Sampler{T} end

struct SamplerTrivial{T,E} <: Sampler{E}
    self::T
end

struct SamplerSimple{T,S,E} <: Sampler{E}
    self::T
    data::S
end

SamplerTrivial(source::T) where {T} = SamplerTrivial{T,gentype(T)}(source)
SamplerSimple(source::T, data::S) where {T,S} = SamplerSimple{T,S,gentype(T)}(source, data)

getindex(::SamplerType{T}) where {T} = T
getindex(sampler::Union{SamplerTrivial,SamplerSimple}) = sampler.self
eltype(::Type{<:Sampler{E}}) where {E} = E
broadcastable(sampler::Sampler) = Ref(sampler)

gentype(source) = gentype(typeof(source))
gentype(::Type{T}) where {T} = eltype(T)

# Whether one value will be drawn, or many.
const Repetition = Union{Val{1},Val{Inf}}

Sampler(rng::AbstractRNG, source, count::Repetition=Val(Inf)) = Sampler(typeof(rng), source, count)
Sampler(RNG::Type{<:AbstractRNG}, source) = Sampler(RNG, source, Val(Inf))
@inline Sampler(::Type{<:AbstractRNG}, source, count) = default_sampler(source)

default_sampler(source) = SamplerTrivial(source)
default_sampler(::Type{T}) where {T} = T <: AbstractFloat ? SamplerTrivial(CloseOpen01{T}()) : SamplerType{T}()
default_sampler(items::Union{AbstractSet,AbstractDict,AbstractString}) = SamplerSimple(items, collect(items))
default_sampler(sampler::Sampler) = throw_no_sampler(sampler)

@noinline throw_no_sampler(sampler) = throw(ArgumentError("Sampler for this object is not defined: $(typeof(sampler))"))

# The forms of a call: an optional generator, an optional source and optional extents.

@inline rand() = uniform_float(default_state(), Float64)

@inline function rand(source, rest...)
    source isa Integer && return rand(default_rng(), Float64, map(Int, (source, rest...)))
    rest isa Tuple{Integer,Vararg{Integer}} && return rand(source, map(Int, rest))
    return rand(default_rng(), source, rest...)
end

@inline rand(rng::AbstractRNG) = rand(rng, Float64)

@inline function rand(rng::AbstractRNG, source)
    source isa Sampler && return draw(rng, source)
    source isa Integer && return rand(rng, Float64, (Int(source),))
    return rand(rng, Sampler(typeof(rng), source, Val(1)))
end

function rand(rng::AbstractRNG, source, extent, rest...)
    source isa Integer && return rand(rng, Float64, map(Int, (source, extent, rest...)))
    extent isa Integer && return rand(rng, source, map(Int, (extent, rest...)))
    extent isa Dims && rest === () || throw(MethodError(rand, (rng, source, extent, rest...)))
    return rand!(rng, Array{source isa Type ? source : gentype(source)}(undef, extent), source)
end

rand!(A::AbstractArray) = rand!(default_rng(), A)
rand!(A::AbstractArray, source) = rand!(default_rng(), A, source)
rand!(rng::AbstractRNG, A::AbstractArray) = rand!(rng, A, eltype(A))

function rand!(rng::AbstractRNG, A::AbstractArray, source)
    source isa Sampler || return rand!(rng, A, Sampler(typeof(rng), source, Val(Inf)))
    rng isa SeededRNG && fill_at_once!(state_of(rng), A, source) && return A
    for i in eachindex(A)
        @inbounds A[i] = rand(rng, source)
    end
    return A
end

# The commonest arrays are filled by natives, which need no compiling. Gives false for any other.
fill_at_once!(::Xoshiro, A, sampler) = false

function fill_at_once!(state::Xoshiro, A::Array{T}, ::SamplerTrivial{CloseOpen01{T}}) where {T<:HardwareFloat}
    __fill_fractions(state, A.data, length(A), sizeof(T))
    return true
end

function fill_at_once!(state::Xoshiro, A::Array{T},
                       sampler::Union{SamplerType{T},SamplerTrivial{UnitRange{T}}}) where {T<:UpTo64Bits}
    least, most = sampler isa SamplerType ? (zero(T), ~zero(T)) : (first(sampler[]), last(sampler[]))
    sampler isa SamplerTrivial && isempty(sampler[]) && return false
    __fill_integers(state, A.data, length(A), sizeof(T), least % UInt64, UInt64(span_between(least, most)))
    return true
end

# What the prelude can draw.

draw(::AbstractRNG, sampler::Sampler) = throw_no_sampler(sampler)

# The interval [0, 1).
struct CloseOpen01{T<:AbstractFloat} end

eltype(::Type{CloseOpen01{T}}) where {T} = T

# Throws where a program's generator would be asked for its own bits without end.
@inline function check_derived(rng::AbstractRNG, sampler::Sampler{T}) where {T}
    rng isa Union{SeededRNG,RandomDevice} || T !== rng_native_52(rng) || throw_no_sampler(sampler)
end

@inline function draw(rng::AbstractRNG, sampler::SamplerTrivial{CloseOpen01{T}}) where {T}
    T <: Union{IEEEFloat,BigFloat} || return rand(rng, SamplerType{T}())
    check_derived(rng, sampler)
    return uniform_float(rng, T)
end

@inline function uniform_float(rng::AbstractRNG, ::Type{T}) where {T}
    T <: IEEEFloat || return ldexp(T(random_up_to(rng, big(1) << precision(T) - 1)), -precision(T))
    return T((random_bits(rng) >> (64 - precision(T))) % Int) * (eps(T) / 2)
end

@inline function draw(rng::AbstractRNG, sampler::SamplerType{T}) where {T<:Union{Bool,BitInteger}}
    check_derived(rng, sampler)
    T === Bool && return random_bits(rng) >> 63 == 1
    return sizeof(T) <= 8 ? random_bits(rng) % T : (random_bits(rng) % T) << 64 | random_bits(rng) % T
end

draw(rng::AbstractRNG, ::SamplerType{Complex{T}}) where {T} = Complex{T}(rand(rng, T), rand(rng, T))
draw(rng::AbstractRNG, ::SamplerType{Pair{A,B}}) where {A,B} = Pair{A,B}(rand(rng, A), rand(rng, B))

# Any code point but the surrogates.
function draw(rng::AbstractRNG, ::SamplerType{T}) where {T<:AbstractChar}
    code = random_up_to(rng, 0x0010f7ff)
    return T(code < 0xd800 ? code : code + 0x800)
end

draw(rng::AbstractRNG, sampler::SamplerSimple{<:Union{AbstractSet,AbstractDict,AbstractString}}) =
    random_member(rng, sampler.data)
@inline draw(rng::AbstractRNG, sampler::SamplerTrivial{<:Union{AbstractArray,Tuple}}) = random_member(rng, sampler.self)

@inline function random_member(rng::AbstractRNG, items)
    isempty(items) && throw_nothing_to_draw()
    if items isa AbstractUnitRange{<:Integer}
        return as_element(eltype(items), first(items) + random_up_to(rng, span_between(first(items), last(items))))
    end
    count = length(items)
    return items[firstindex(items)+oftype(count, random_up_to(rng, count isa Int ? UInt(count - 1) : count - 1))]
end

@noinline throw_nothing_to_draw() = throw(ArgumentError("collection must be non-empty"))

# Uniform in 0:most, by rejection.
function random_up_to(rng::AbstractRNG, most::T) where {T<:Integer}
    while true
        if T <: BitInteger
            candidate = rand(rng, T) >>> leading_zeros(most)
        else
            words = cld(top_set_bit(most), 64)
            candidate = foldl((high, _) -> high << 64 | random_bits(rng), 1:words; init=zero(T))
            candidate >>= 64 * words - top_set_bit(most)
        end
        candidate <= most && return candidate
    end
end

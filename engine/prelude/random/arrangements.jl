# Random permutations, subsequences, bits and strings.

public Random: shuffle, shuffle!, randperm, randperm!, randcycle, randcycle!, randsubseq, randsubseq!
public Random: bitrand, randstring

# Fisher and Yates's method. With a `gap` of 1 no element stays in place, which is Sattolo's for one cycle.
function swap_at_random!(rng::AbstractRNG, A::AbstractArray, gap::Int)
    for i in lastindex(A):-1:firstindex(A)+1
        j = rand(rng, firstindex(A):i-gap)
        A[i], A[j] = A[j], A[i]
    end
    return A
end

shuffle!(rng::AbstractRNG, A::AbstractArray) = swap_at_random!(rng, A, 0)
shuffle(rng::AbstractRNG, A::AbstractArray) = shuffle!(rng, copymutable(A))
randperm!(rng::AbstractRNG, A::AbstractArray{<:Integer}) = shuffle!(rng, copyto!(A, 1:length(A)))
randperm(rng::AbstractRNG, count::T) where {T<:Integer} = randperm!(rng, Vector{T}(undef, count))
randcycle!(rng::AbstractRNG, A::AbstractArray{<:Integer}) = swap_at_random!(rng, copyto!(A, 1:length(A)), 1)
randcycle(rng::AbstractRNG, count::T) where {T<:Integer} = randcycle!(rng, Vector{T}(undef, count))

function randsubseq!(rng::AbstractRNG, chosen::AbstractVector, A::AbstractArray, probability::Real)
    0 <= probability <= 1 || throw(ArgumentError("probability $probability not in [0,1]"))
    empty!(chosen)
    for item in A
        rand(rng) < probability && push!(chosen, item)
    end
    return chosen
end

randsubseq(rng::AbstractRNG, A::AbstractArray, probability::Real) = randsubseq!(rng, eltype(A)[], A, probability)

bitrand(rng::AbstractRNG, extents::Union{Integer,Dims}...) = rand!(rng, BitArray(undef, extents...))

const ALPHANUMERIC = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

randstring(rng::AbstractRNG, count::Integer) = randstring(rng, ALPHANUMERIC, count)
randstring(rng::AbstractRNG, characters=ALPHANUMERIC, count::Integer=8) = String(rand(rng, characters, count))

shuffle!(A::AbstractArray) = shuffle!(default_rng(), A)
shuffle(A::AbstractArray) = shuffle(default_rng(), A)
randperm!(A::AbstractArray) = randperm!(default_rng(), A)
randperm(count::Integer) = randperm(default_rng(), count)
randcycle!(A::AbstractArray) = randcycle!(default_rng(), A)
randcycle(count::Integer) = randcycle(default_rng(), count)
randsubseq!(chosen::AbstractVector, A::AbstractArray, probability::Real) =
    randsubseq!(default_rng(), chosen, A, probability)
randsubseq(A::AbstractArray, probability::Real) = randsubseq(default_rng(), A, probability)
bitrand(extents::Union{Integer,Dims}...) = bitrand(default_rng(), extents...)
randstring() = randstring(default_rng())
randstring(characters_or_count) = randstring(default_rng(), characters_or_count)
randstring(characters, count::Integer) = randstring(default_rng(), characters, count)

# The normal and the exponential distribution. A program's type extends `randn(rng, ::Type{T})`.

public Random: randn, randn!, randexp, randexp!

# Marsaglia's polar method.
function standard_normal(rng::AbstractRNG)
    while true
        x, y = 2 * uniform_float(rng, Float64) - 1, 2 * uniform_float(rng, Float64) - 1
        radius = x * x + y * y
        0 < radius < 1 && return x * sqrt(-2 * log(radius) / radius)
    end
end

randn() = standard_normal(default_state())
@inline randn(a, rest...) = draw_in_form(randn, randn!, a, rest...)
randexp() = randexp(default_rng(), Float64)
@inline randexp(a, rest...) = draw_in_form(randexp, randexp!, a, rest...)

function randn(rng::AbstractRNG, ::Type{T}) where {T}
    T <: Complex && return T(randn(rng, real(T)), randn(rng, real(T))) / sqrt(real(T)(2))
    return T <: AbstractFloat ? T(standard_normal(rng)) : throw(MethodError(randn, (rng, T)))
end

function randexp(rng::AbstractRNG, ::Type{T}) where {T}
    return T <: AbstractFloat ? T(-log1p(-uniform_float(rng, Float64))) : throw(MethodError(randexp, (rng, T)))
end

# Supplies the generator and the type where a call leaves them out, and makes the array if it has extents.
@inline function draw_in_form(one::F, fill::G, rng, rest...) where {F,G}
    rng isa AbstractRNG || return one(default_rng(), rng, rest...)
    rest isa Tuple{Type,Vararg{Any}} || return one(rng, Float64, rest...)
    return fill(rng, Array{rest[1]}(undef, tail(rest)...))
end

randn!(A::AbstractArray) = randn!(default_rng(), A)
randn!(rng::AbstractRNG, A::AbstractArray) = fill_by!(randn, rng, A)
randexp!(A::AbstractArray) = randexp!(default_rng(), A)
randexp!(rng::AbstractRNG, A::AbstractArray) = fill_by!(randexp, rng, A)

function fill_by!(one::F, rng::AbstractRNG, A::AbstractArray{T}) where {F,T}
    for i in eachindex(A)
        @inbounds A[i] = one(rng, T)
    end
    return A
end

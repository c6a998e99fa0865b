# Norms of numbers, collections and matrices.

public LinearAlgebra: norm, opnorm, normalize, normalize!

norm(x::Number, p::Real=2) = p == 0 ? oftype(abs(float(x)), !iszero(x)) : abs(float(x))
norm(::Missing, p::Real=2) = missing

@inline function norm(items, p::Real=2)
    items isa AbstractChar && throw(ArgumentError("a character has no norm"))
    isempty(items) && return float(norm(zero(eltype(items))))
    p == 2 && return norm2(items)
    p == 1 && return norm1(items)
    p == Inf && return normInf(items)
    p == -Inf && return normMinusInf(items)
    p == 0 && return oftype(float(norm(first(items))), count(!iszero, items))
    return normp(items, p)
end

# Packages add methods to these, for collections that are not empty.

norm1(items) = float(sum(norm, items))
normInf(items) = largest_norm(items)
normMinusInf(items) = float(minimum(norm, items))
norm_sqr(x) = x isa Number ? abs2(float(x)) : norm(x)^2

largest_norm(items) = float(maximum(norm, items))
at_least_double(x) = x isa Union{Float16,Float32} ? Float64(x) : x
rounded_like(model, x) = model isa IEEEFloat && x isa IEEEFloat ? oftype(model, x) : x

function norm2(items)
    model = norm(first(items))
    squares = items isa AbstractArray{<:BlasFloat} ? sum_of_products(product_in_double, items, items) :
              sum(item -> at_least_double(norm_sqr(item)), items)
    plain = rounded_like(model, sqrt(squares))
    return plain isa IEEEFloat && !(sqrt(floatmin(plain)) < plain < Inf) ? rescaled_norm2(typeof(plain), items) : plain
end

product_in_double(a::BlasFloat, b::BlasFloat) =
    Float64(real(a)) * real(b) + (a isa Real ? -0.0 : Float64(imag(a)) * imag(b))

# For when the squares may have overflowed or vanished.
function rescaled_norm2(::Type{T}, items) where {T}
    scale, squares = zero(T), 0.0
    for item in items
        scale = max(scale, T(norm(item)))
    end
    (iszero(scale) || !isfinite(scale)) && return scale
    for item in items
        squares += abs2(T(norm(item)) / scale)
    end
    return T(scale * sqrt(squares))
end

function normp(items, p)
    model = norm(first(items))
    total = sum(item -> at_least_double(norm(item))^p, items)
    total isa IEEEFloat && !(floatmin(total) < total < Inf) || return rounded_like(model, total^inv(p))
    scale = p > 0 ? largest_norm(items) : normMinusInf(items)
    (iszero(scale) || !isfinite(scale)) && return scale
    return rounded_like(model, scale * sum(item -> (norm(item) / scale)^p, items)^inv(p))
end

opnorm(x::Number, p::Real=2) = norm(x, p)

function opnorm(A::AbstractMatrix, p::Real=2)
    A isa RowVector && return norm(parent(A), p == Inf ? 1 : p / (p - 1))
    p == 1 || p == 2 || p == Inf || throw(ArgumentError("invalid p-norm p=$p. Valid: 1, 2, Inf"))
    (isempty(A) || p == 2 && 1 in size(A)) && return norm(A)
    p == 2 && return first(svdvals(A))
    return float(maximum(norm1, p == 1 ? eachcol(A) : eachrow(A)))
end

normalize(x) = x / norm(x)
normalize(x, p::Real) = x / norm(x, p)

@inline function normalize(A::AbstractArray, p::Real=2)
    size = norm(A, p)
    T = isempty(A) ? promote_op(/, eltype(A), typeof(size)) : typeof(first(A) / size)
    return divide_by_norm!(copymutable_oftype(A, T), size)
end

@inline normalize!(A::AbstractArray, p::Real=2) = divide_by_norm!(A, norm(A, p))

divide_by_norm!(A::AbstractArray, size) = isfinite(inv(size)) ? rmul!(A, inv(size)) : rdiv!(A, size)

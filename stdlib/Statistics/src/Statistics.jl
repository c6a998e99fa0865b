# Means, spreads, correlations and quantiles.
module Statistics

export mean, mean!, var, varm, std, stdm, cov, cor, median, median!, middle, quantile, quantile!

values_of(items) = items isa AbstractArray ? items : Base.listed(items)

# Means.

# A type extends this to be summed in another. `sample` is the first value as a quotient.
_mean_promote(sample, value) = convert(promote_type(typeof(sample), typeof(value)), value)

mean(items; dims=:) = mean(identity, items; dims)

function mean(f, items; dims=:)
    values = values_of(items)
    isempty(values) && return sum(f, values; dims) / 0
    # Summing in the type of the result keeps integers from overflowing.
    sample = f(first(values)) / 1
    total = sum(item -> _mean_promote(sample, f(item)), values; dims)
    return total / (dims isa Colon ? length(values) : length(values) ÷ length(total))
end

mean(r::AbstractRange{<:Real}) = isempty(r) ? oftype(first(r) / 2, NaN) : middle(first(r), last(r))

function mean!(means::AbstractArray, A::AbstractArray)
    sum!(means, A)
    return means ./= length(A) ÷ max(1, length(means))
end

# Spreads.

squared(x) = x isa AbstractArray ? abs2.(x) : abs2(x)

function var(items; corrected::Bool=true, mean=nothing, dims=:)
    values = values_of(items)
    return varm(values, mean === nothing ? Statistics.mean(values; dims) : mean; corrected, dims)
end

function varm(items, center; corrected::Bool=true, dims=:)
    values = values_of(items)
    if dims isa Colon
        isempty(values) && return oftype(squared(center) / 1, NaN)
        return sum(x -> squared(x - center), values) / (length(values) - corrected)
    end
    totals = sum(abs2, values .- center; dims)
    return totals / max(0, length(values) ÷ max(1, length(totals)) - corrected)
end

std(items; options...) = sqrt.(var(items; options...))
stdm(items, center; options...) = sqrt.(varm(items, center; options...))

# Covariances. A matrix has an observation in each row, or with `dims=2` in each column.

deviations(x::AbstractVector, dims) = x .- Ref(mean(x))
deviations(X::AbstractMatrix, dims) = (dims == 1 ? identity : permutedims)(X .- mean(X; dims))

function products(a::AbstractVecOrMat, b::AbstractVecOrMat)
    size(a, 1) == size(b, 1) || throw(DimensionMismatch("there are $(size(a, 1)) and $(size(b, 1)) observations"))
    a isa AbstractVector && b isa AbstractVector && return sum(p * q' for (p, q) in zip(a, b))
    return [products(p, q) for p in eachcol(a), q in eachcol(b)]
end

function cov(x::AbstractVecOrMat, y::AbstractVecOrMat=x; dims::Int=1, corrected::Bool=true)
    a = deviations(x, dims)
    total = products(a, y === x ? a : deviations(y, dims))
    return (y === x && total isa Number ? real(total) : total) / (size(a, 1) - corrected)
end

cor(x::AbstractVector) = one(float(nonmissingtype(real(eltype(x)))))

function cor(X::AbstractMatrix; dims::Int=1)
    C = cor(X, X; dims)
    for i in axes(C, 1)
        C[i, i] = one(C[i, i])
    end
    return C
end

function cor(x::AbstractVecOrMat, y::AbstractVecOrMat; dims::Int=1)
    a, b = deviations(x, dims), deviations(y, dims)
    a isa AbstractVector && b isa AbstractVector && return correlation(a, b)
    return [correlation(p, q) for p in eachcol(a), q in eachcol(b)]
end

function correlation(a::AbstractVector, b::AbstractVector)
    p, q = sum(abs2, a), sum(abs2, b)
    value = products(a, b) / max(p, q) / sqrt(min(p, q) / max(p, q))
    return value isa Real ? clamp(value, -1, 1) : value
end

# Order statistics.

middle(x::Number) = x / 1
middle(a::Number, b::Number) = a / 2 + b / 2

function middle(items::AbstractArray)
    isempty(items) && throw(ArgumentError("middle of an empty array is undefined."))
    return middle(extrema(items)...)
end

median(items; dims=:) = dims isa Colon ? median!(Base.listed(items)) : mapslices(median, items; dims)
median(r::AbstractRange{<:Real}) = mean(r)

function median!(items::AbstractArray)
    values = vec(items)
    isempty(values) && throw(ArgumentError("median of an empty array is undefined, $(repr(values))"))
    any(ismissing, values) && return missing
    undefined = findfirst(x -> x isa Number && isnan(x), values)
    undefined === nothing || return values[undefined]
    half = (firstindex(values) + lastindex(values)) >> 1
    return isodd(length(values)) ? middle(partialsort!(values, half)) : middle(partialsort!(values, half:half+1)...)
end

quantile(items, shares; sorted::Bool=false, options...) =
    quantile!(sorted ? values_of(items) : Base.listed(items), shares; sorted, options...)

function quantile!(values::AbstractVector, shares; sorted::Bool=false, alpha::Real=1.0, beta::Real=alpha)
    isempty(values) && throw(ArgumentError("empty data vector"))
    0 <= alpha <= 1 || throw(ArgumentError("alpha parameter out of [0,1] range"))
    0 <= beta <= 1 || throw(ArgumentError("beta parameter out of [0,1] range"))
    Base.require_one_based_indexing(values)
    sorted || sort!(values)
    (ismissing(values[end]) || (values[end] isa Number && isnan(values[end]))) &&
        throw(ArgumentError("quantiles are undefined in presence of NaNs or missing values"))
    return map(share -> sorted_quantile(values, share, alpha, beta), shares)
end

function quantile!(results::AbstractArray, values::AbstractVector, shares::AbstractArray; options...)
    size(results) == size(shares) ||
        throw(DimensionMismatch("size of p, $(size(shares)), must equal size of q, $(size(results))"))
    return copyto!(results, quantile!(values, shares; options...))
end

# Hyndman and Fan's definitions 4 to 9, which `alpha` and `beta` choose among.
function sorted_quantile(values::AbstractVector, share::Real, alpha::Real, beta::Real)
    0 <= share <= 1 || throw(ArgumentError("input probability out of [0,1] range"))
    position = length(values) * share + oftype(share, alpha + share * (1 - alpha - beta))
    below = clamp(trunc(Int, position), 1, max(length(values) - 1, 1))
    low, high = values[below], values[min(below + 1, end)]
    weight = clamp(position - below, 0, 1)
    return isfinite(low) && isfinite(high) ? low + weight * (high - low) : (1 - weight) * low + weight * high
end

end

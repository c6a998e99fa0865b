# The module Statistics: means, spreads and quantiles.

public Statistics: mean, var, std, median, middle, quantile, cov, cor

mean(items; dims=:) = mean(identity, items; dims)

function mean(f, items; dims=:)
    dims isa Colon || return map_lanes(lane -> mean(f, lane), items, dims)
    values = items isa AbstractArray ? items : listed(items)
    isempty(values) && return sum(f, values) / 0
    # Dividing by one gives the result's type first, so that integers cannot overflow.
    return sum(item -> f(item) / 1, values) / length(values)
end

function var(items; corrected::Bool=true, mean=nothing, dims=:)
    dims isa Colon && return variance(items, corrected, mean)
    mean === nothing && return map_lanes(lane -> variance(lane, corrected, nothing), items, dims)
    return map((lane, center) -> variance(lane, corrected, center), lanes(items, dims), mean)
end

function variance(items, corrected::Bool, known_mean)
    values = items isa AbstractArray ? items : listed(items)
    center = known_mean === nothing ? mean(values) : known_mean
    isempty(values) && return oftype(abs2(center) / 1, NaN)
    return sum(x -> abs2(x - center), values) / (length(values) - corrected)
end

std(items; options...) = sqrt.(var(items; options...))

function cov(x::AbstractVector, y::AbstractVector=x; corrected::Bool=true)
    return dot(y .- mean(y), x .- mean(x)) / (length(x) - corrected)
end

function cor(x::AbstractVector, y::AbstractVector)
    a, b = x .- mean(x), y .- mean(y)
    return clamp(dot(a, b) / sqrt(dot(a, a)) / sqrt(dot(b, b)), -1, 1)
end

middle(x::Number) = x / 1
middle(a::Number, b::Number) = a / 2 + b / 2
middle(items::AbstractArray) = middle(extrema(items)...)

function median(items; dims=:)
    dims isa Colon || return map_lanes(median, items, dims)
    values = sort!(listed(items))
    isempty(values) && throw(ArgumentError("median of an empty array is undefined, $(repr(values))"))
    isunordered(values[end]) && return values[end]
    half = (length(values) + 1) ÷ 2
    return isodd(length(values)) ? middle(values[half]) : middle(values[half], values[half+1])
end

function quantile(items, shares)
    values = sort!(listed(items))
    isempty(values) && throw(ArgumentError("empty data vector"))
    isunordered(values[end]) &&
        throw(ArgumentError("quantiles are undefined in presence of NaNs or missing values"))
    return broadcast(share -> sorted_quantile(values, share), shares)
end

function sorted_quantile(values::Vector, share::Real)
    0 <= share <= 1 || throw(ArgumentError("input probability out of [0,1] range"))
    position = length(values) * share + (1 - share)
    below = clamp(trunc(Int, position), 1, max(length(values) - 1, 1))
    low, high = values[below], values[min(below + 1, end)]
    return low + clamp(position - below, 0, 1) * (high - low)
end

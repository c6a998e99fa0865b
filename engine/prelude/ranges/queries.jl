# What a range can answer without a loop: membership, equality, extremes, sums and overlaps.

@inline in(x::Integer, r::AbstractUnitRange{<:Integer}) = (first(r) <= x) & (x <= last(r))
in(x::Real, r::AbstractRange{<:Real}) = position_in_range(r, x) !== nothing
in(x::Char, r::AbstractRange{Char}) = position_in_range(r, x) !== nothing

# The number of steps from the first element to one that equals `x`, or nothing.
function position_in_range(r::AbstractRange{T}, x) where {T}
    isempty(r) && return nothing
    low, high = ends_in_order(r)
    low <= x <= high || return nothing
    low == high && return 0
    if T <: Union{Integer,Char} && step(r) isa Integer
        x isa Real && !isinteger(x) && return nothing
        span = is_falling(r) ? span_between(convert(T, x), high) : span_between(low, convert(T, x))
        steps, excess = divrem(span, magnitude_of(step(r)))
        return iszero(excess) ? steps : nothing
    end
    steps = round(Integer, (x - first(r)) / step(r))
    return 0 <= steps < length(r) && range_element(r, steps + 1) == x ? steps : nothing
end

function findfirst(test::Union{Fix2{typeof(==),<:Integer},Fix2{typeof(isequal),<:Integer}}, r::OrdinalRange{<:Integer})
    steps = position_in_range(r, test.x)
    return steps === nothing ? nothing : firstindex(r) + oftype(firstindex(r), steps)
end

function findall(test::Fix2{typeof(in),<:AbstractUnitRange{<:Integer}}, r::OrdinalRange{<:Integer})
    common = intersect(r, test.x)
    isempty(common) && return firstindex(r):firstindex(r)-1
    return findfirst(==(first(common)), r):findfirst(==(last(common)), r)
end

function ==(a::OrdinalRange, b::OrdinalRange)
    (isempty(a) || isempty(b)) && return isempty(a) && isempty(b)
    return first(a) == first(b) && last(a) == last(b) && (first(a) == last(a) || step(a) == step(b))
end

# The number of pairs among `count` things, without overflowing on the way.
pair_count(count::Integer) = iseven(count) ? (count >> 1) * (count - 1) : count * ((count - 1) >> 1)

range_sum(r::AbstractRange) = length(r) * first(r) + step(r) * pair_count(length(r))

function range_sum(r::StepRangeLen{T}) where {T}
    T <: AbstractFloat || return r.len * first(r) + step(r) * pair_count(r.len)
    isempty(r) && return zero(T)
    steps = pair_count(widen(r.len - r.offset + 1)) - pair_count(widen(r.offset))
    return convert(T, r.ref * r.len + r.step * steps)
end

function range_extrema(r::AbstractRange)
    isempty(r) && throw(ArgumentError("range must be non-empty"))
    return minmax(first(r), last(r))
end

argmin(r::AbstractRange) = range_extrema(r)[1] == first(r) ? firstindex(r) : lastindex(r)
argmax(r::AbstractRange) = range_extrema(r)[2] == first(r) ? firstindex(r) : lastindex(r)
sort!(r::AbstractUnitRange) = r

# Ranges as sets.

function issubset(a::AbstractUnitRange{<:Integer}, b::AbstractUnitRange{<:Integer})
    return isempty(a) || (first(b) <= first(a) && last(a) <= last(b))
end

function isdisjoint(a::AbstractRange, b::AbstractRange)
    (isempty(a) || isempty(b)) && return true
    (a_low, a_high), (b_low, b_high) = ends_in_order(a), ends_in_order(b)
    (a_high < b_low || b_high < a_low) && return true
    a isa OrdinalRange{<:Integer} && b isa OrdinalRange{<:Integer} && return isempty(intersect(a, b))
    # With one step, two exact ranges that overlap share an end or nothing.
    a isa OrdinalRange && b isa OrdinalRange && abs(step(a)) == abs(step(b)) && return !(a_low in b || b_low in a)
    return length(a) <= length(b) ? !any(in(b), a) : !any(in(a), b)
end

union(a::OneTo, b::OneTo) = OneTo(max(last(a), last(b)))

function intersect(a::AbstractRange, b::AbstractRange)
    if a isa AbstractUnitRange{<:Integer} && b isa AbstractUnitRange{<:Integer}
        return a isa OneTo && b isa OneTo ? OneTo(min(last(a), last(b))) : max(first(a), first(b)):min(last(a), last(b))
    end
    has_exact_steps(a) && has_exact_steps(b) && return common_elements(a, b)
    return length(a) <= length(b) ? elements_within(a, b) : elements_within(b, a)
end

intersect(a::AbstractRange, b::AbstractRange, c::AbstractRange, rest::AbstractRange...) =
    intersect(intersect(a, b), c, rest...)
intersect(r::AbstractRange, v::AbstractVector) = elements_within(v, r)
intersect(v::AbstractVector, r::AbstractRange) = elements_within(v, r)
intersect(r::AbstractUnitRange{<:Integer}, x::Integer) = (start = max(x, first(r)); start:start+(x in r)-true)
intersect(x::Integer, r::AbstractUnitRange{<:Integer}) = intersect(r, x)

has_exact_steps(r::AbstractRange) = r isa Union{StepRange,AbstractUnitRange{<:Integer}}
elements_within(items, r::AbstractRange) = unique!(promote_type(eltype(items), eltype(r))[x for x in items if x in r])

# Room for the products of the Chinese remainder theorem.
roomy(x) = x isa UpTo64Bits ? Int128(x) : x isa BitInteger ? big(x) : x

# The result runs the way that `a` does.
function common_elements(a::OrdinalRange, b::OrdinalRange)
    T = promote_type(eltype(a), eltype(b))
    (a_low, a_high), (b_low, b_high) = map(roomy, ends_in_order(a)), map(roomy, ends_in_order(b))
    a_step, b_step = promote(roomy(magnitude_of(step(a))), roomy(magnitude_of(step(b))))
    divisor, factor, _ = gcdx(a_step, b_step)
    turns = div(b_step, divisor)
    period = a_step * turns
    stride = convert(promote_typeof(step(a), step(b)), is_falling(a) ? -period : period)
    multiple, excess = divrem(b_low - a_low, divisor)
    iszero(excess) || return empty_range(convert(T, first(a)), stride)
    shared = a_low + mod(mod(factor, turns) * mod(multiple, turns), turns) * a_step
    low, high = max(a_low, b_low), min(a_high, b_high)
    low, high = low + mod(shared - low, period), high - mod(high - shared, period)
    low <= high || return empty_range(convert(T, first(a)), stride)
    start, stop = is_falling(a) ? (high, low) : (low, high)
    return StepRange{T,typeof(stride)}(start, stride, stop)
end

function empty_range(start, stride)
    start isa BitInteger || return StepRange(start, stride, start - stride)
    back = stride > zero(stride) ? -1 : 1
    # There is nothing beyond the end of a type to stop at.
    origin = start == (back < 0 ? typemin(start) : typemax(start)) ? oftype(start, start - back) : start
    return StepRange(origin, stride, (origin + back) % typeof(origin))
end

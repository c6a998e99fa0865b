# Arithmetic that takes ranges to ranges: shifting, scaling, negating and adding.
#
# Each operator has one method of `broadcasted`, for any range, so that a method for a package's own
# ranges or numbers is always the more specific.

const RangeStyle = DefaultArrayStyle{1}

@inline broadcasted(::RangeStyle, ::typeof(+), r::AbstractRange) = r
@inline broadcasted(::RangeStyle, ::typeof(-), r::AbstractRange) = -r
@inline broadcasted(::RangeStyle, ::typeof(+), r::AbstractRange, x::Number) = shifted_range(r, x, +)
@inline broadcasted(::RangeStyle, ::typeof(+), x::Number, r::AbstractRange) = shifted_range(r, x, +)
@inline broadcasted(::RangeStyle, ::typeof(-), r::AbstractRange, x::Number) = shifted_range(r, x, -)
broadcasted(::RangeStyle, ::typeof(-), x::Number, r::AbstractRange) = reflected_range(x, r)
broadcasted(::RangeStyle, ::typeof(*), r::AbstractRange, x::Number) = scaled_range(y -> y * x, r, x)
broadcasted(::RangeStyle, ::typeof(*), x::Number, r::AbstractRange) = scaled_range(y -> x * y, r, x)
broadcasted(::RangeStyle, ::typeof(/), r::AbstractRange, x::Number) = divided_range(y -> y / x, r, x)
broadcasted(::RangeStyle, ::typeof(\), x::Number, r::AbstractRange) =
    divided_range(y -> y isa TwicePrecision ? y / x : x \ y, r, x)
broadcasted(::RangeStyle, ::typeof(big), r::BuiltinRange) = big_range(r)
broadcasted(::RangeStyle, ::typeof(float), r::BuiltinRange) = float(r)

broadcasted(::RangeStyle, ::typeof(+), a::AbstractRange, b::AbstractRange) = broadcast_ranges(+, a, b)
broadcasted(::RangeStyle, ::typeof(-), a::AbstractRange, b::AbstractRange) = broadcast_ranges(-, a, b)

# A range of one element is repeated, as any vector would be.
function broadcast_ranges(combine::F, a::AbstractRange, b::AbstractRange) where {F}
    length(a) == length(b) && return combine(a, b)
    length(a) == 1 && return combine(repeated_range(a, length(b)), b)
    length(b) == 1 && return combine(a, repeated_range(b, length(a)))
    throw_range_lengths(a, b)
end

repeated_range(r::AbstractRange, count::Integer) = StepRangeLen{eltype(r)}(first(r), zero(step(r)), count)

@noinline function throw_range_lengths(a, b)
    throw(DimensionMismatch("argument dimensions must match: " *
                            "length of r1 is $(length(a)), length of r2 is $(length(b))"))
end

@inline function shifted_range(r::AbstractRange, x::Number, shift::F=+) where {F}
    start = shift(first(r), x)
    if r isa OrdinalRange && x isa Integer
        return r isa AbstractUnitRange ? (start:shift(last(r), x)) : start:step(r):shift(last(r), x)
    end
    r isa LinRange && return LinRange(start, shift(r.stop, x), r.len)
    r isa AbstractUnitRange && x isa Real && return range_by_ones(start, length(r))
    r isa StepRangeLen || return range_by_steps(start, step(r), length(r))
    keeps_precision(r, start) || return StepRangeLen(start, step(r), r.len)
    return StepRangeLen{typeof(start)}(shift(r.ref, x), r.step, r.len, r.offset)
end

# Whether `ref` and `step` can take part in arithmetic that gives elements like `result`.
keeps_precision(r::StepRangeLen{T}, result) where {T} = !(r.ref isa TwicePrecision) || result isa T

function reflected_range(x::Number, r::AbstractRange)
    r isa OrdinalRange && x isa Integer && return x-first(r):negated_step(step(r)):x-last(r)
    r isa CountedRange && return shifted_range(-r, x)
    return range_by_steps(x - first(r), negated_step(step(r)), length(r))
end

function scaled_range(scale::F, r::AbstractRange, x::Number) where {F}
    start = scale(first(r))
    r isa LinRange && return LinRange(start, scale(r.stop), r.len)
    r isa StepRangeLen && keeps_precision(r, start) &&
        return counted_range(typeof(start), scale(r.ref), scale(r.step), r.len, r.offset)
    r isa OrdinalRange && x isa AbstractFloat && return range_by_steps(start, scale(step(r)), length(r))
    return StepRangeLen(start, scale(step(r)), length(r))
end

function divided_range(divide::F, r::AbstractRange, x::Number) where {F}
    r isa CountedRange && return scaled_range(divide, r, x)
    return range_by_steps(divide(first(r)), divide(step(r)), length(r))
end

-(r::OrdinalRange) = range_by_steps(-first(r), negated_step(step(r)), length(r))
-(r::StepRangeLen{T}) where {T} = StepRangeLen{T}(-r.ref, negated_step(r.step), r.len, r.offset)
-(r::LinRange) = LinRange{typeof(-r.start)}(-r.start, -r.stop, r.len)

+(a::AbstractRange, b::AbstractRange) = combined_ranges(+, a, b)
-(a::AbstractRange, b::AbstractRange) = combined_ranges(-, a, b)

function combined_ranges(combine::F, a::AbstractRange, b::AbstractRange) where {F}
    length(a) == length(b) || throw_range_lengths(a, b)
    start = combine(first(a), first(b))
    if a isa LinRange || b isa LinRange
        return LinRange{typeof(start)}(start, combine(last(a), last(b)), length(a))
    end
    start isa IEEEFloat || return StepRangeLen(start, combine(step(a), step(b)), length(a))
    p, q = StepRangeLen{typeof(start)}(a), StepRangeLen{typeof(start)}(b)
    offset = (p.offset + q.offset) ÷ 2
    ref = combine(unrounded_element(p, offset), unrounded_element(q, offset))
    return counted_range(typeof(start), ref, combine(p.step, q.step), p.len, offset)
end

function diff(r::AbstractRange; dims::Integer=1)
    dims == 1 || throw(ArgumentError("dimension $dims out of range (1:1)"))
    return [r[i+1] - r[i] for i in firstindex(r):lastindex(r)-1]
end

mod(x::Integer, r::AbstractUnitRange{<:Integer}) = mod(x - first(r), length(r)) + first(r)
clamp(x::Integer, r::AbstractUnitRange{<:Integer}) = clamp(x, first(r), last(r))

# Ranges of IEEE floats, which land on the decimals that they were written with.
#
# If the ends and the step are the nearest floats to simple fractions, the elements are those of the
# fractions, computed in more precision than the element type has and rounded once. Float64 ranges keep
# two floats for each of `ref` and `step`; narrower ones need only a Float64.

function precise_range(::Type{T}, ref::Precise, step::Precise, count::Integer, offset::Integer) where {T}
    T === Float64 && return counted_range(T, ref, step, count, offset)
    return StepRangeLen{T}(rounded_value(ref), rounded_value(step), count, offset)
end

function literal_range(::Type{T}, start, step, count::Integer) where {T}
    T === Float64 && return StepRangeLen{T}(Precise(start, 0.0), Precise(step, 0.0), count)
    return StepRangeLen{T}(Float64(start), Float64(step), count)
end

function nearest_position(position::Float64, count::Integer)
    L = count_type(count)
    return !(position > 1 && count > 1) ? one(L) : position >= count ? L(count) : round(L, position)
end

# The range of `(start + k * step) / scale` for k from 0.
function fraction_range(::Type{T}, start::Integer, step::Integer, scale::Integer, count::Integer) where {T}
    offset = nearest_position(iszero(step) ? 1.0 : 1 - Float64(start) / Float64(step), count)
    ref = Precise(start + (offset - 1) * step) / Precise(scale)
    return precise_range(T, ref, Precise(step) / Precise(scale), count, offset)
end

# The last convergent of `x` whose terms are integers of the next narrower float, or the first that
# rounds to `x`.
function simple_fraction(x::T) where {T<:IEEEFloat}
    limit = T === Float64 ? 1 << 24 : 1 << 11
    top, bottom, top_before, bottom_before = 1, 0, 0, 1
    rest = abs(x)
    while rest <= limit
        whole = trunc(Int, rest)
        next_top, next_bottom = whole * top + top_before, whole * bottom + bottom_before
        max(next_top, next_bottom) > limit && break
        top, bottom, top_before, bottom_before = next_top, next_bottom, top, bottom
        T(top) / T(bottom) == abs(x) && break
        rest = inv(rest - whole)
    end
    return (flipsign(top, x), bottom)
end

# The denominator of a simple fraction that rounds to `x`, or 0.
function simple_denominator(x::T) where {T<:IEEEFloat}
    top, bottom = simple_fraction(x)
    return T(top) / T(bottom) == x ? bottom : 0
end

# A number that makes whole numbers of both `a` and `b`, or 0.
function common_scale(a::T, b::T) where {T<:IEEEFloat}
    scale = lcm(simple_denominator(a), simple_denominator(b))
    return max(abs(a), abs(b), one(T)) * Float64(scale) <= maxintfloat(T) ? scale : 0
end

scaled_integer(x::IEEEFloat, scale::Int) = Int128(round(Int, x * scale))

function float_range(start::T, step::T, stop::T) where {T<:IEEEFloat}
    step == 0 && throw_zero_float_step()
    scale, stop_scale = common_scale(start, step), simple_denominator(stop)
    if scale != 0 && stop_scale != 0
        origin, stride = scaled_integer(start, scale), scaled_integer(step, scale)
        span = scaled_integer(stop, stop_scale) * scale - origin * stop_scale
        count = max(0, Int(fld(span, stride * stop_scale)) + 1)
        # Fractions that only happen to be near would leave out an element that the floats reach.
        beyond = start + count * step
        (step > 0 ? beyond > stop : beyond < stop) && return fraction_range(T, origin, stride, Int128(scale), count)
    end
    return literal_range(T, start, step, count_steps(start, step, stop))
end

function float_range(start::T, step::T, stop::T) where {T}
    step == 0 && throw_zero_float_step()
    return StepRangeLen{T}(start, step, count_steps(start, step, stop))
end

@noinline throw_zero_float_step() = throw(ArgumentError("range step cannot be zero"))

function count_steps(start, step, stop)
    steps = (stop - start) / step
    steps < 0 && return 0
    whole = round(Int, steps)
    reached = start + whole * step
    return (step > 0 ? reached > stop : reached < stop) ? whole : whole + 1
end

# `start` and `step` may be of another float type than the elements.
function float_range_by_steps(::Type{T}, start::S, step::S, count::Integer) where {T,S<:IEEEFloat}
    scale = common_scale(start, step)
    scale == 0 && return literal_range(T, start, step, count)
    return fraction_range(T, scaled_integer(start, scale), scaled_integer(step, scale), Int128(scale), count)
end

function float_range_between(start::T, stop::T, count::Integer) where {T<:IEEEFloat}
    check_spacing(start, stop, count)
    start == stop && return literal_range(T, start, zero(T), count)
    isfinite(start) && isfinite(stop) || throw(ArgumentError("start and stop must be finite, got $start and $stop"))
    a, b = Float64(start), Float64(stop)
    count < 2 && return precise_range(T, Precise(a, 0.0), exact_sum(a, -b), count, 1)
    scale, gaps = common_scale(start, stop), count - 1
    scale == 0 && return range_fitted_to_ends(T, a, b, count)
    origin = scaled_integer(start, scale)
    return fraction_range(T, origin * gaps, scaled_integer(stop, scale) - origin, Int128(scale) * gaps, count)
end

# Takes any good `ref` and `step`, and gives their low parts what the two ends are then missed by.
function range_fitted_to_ends(::Type{T}, a::Float64, b::Float64, count::Integer) where {T}
    gaps = Float64(count - 1)
    is_vast = isinf(b - a)
    # No one float is this step.
    T === Float64 && is_vast && count == 2 && return StepRangeLen{T}(Precise(a, 0.0), Precise(-a, b), count)
    offset = nearest_position(1 + (is_vast ? a / 2 / (a / 2 - b / 2) : a / (a - b)) * gaps, count)
    before, after = Float64(offset - 1), Float64(count - offset)
    blend(x, y) = after / gaps * x + before / gaps * y
    # A step that is a little short cannot overflow on the way to an end.
    steepest = prevfloat(floatmax() / max(before, after))
    slope = clamp(is_vast ? prevfloat(1.0, 4) * (b / gaps - a / gaps) : (b - a) / gaps, -steepest, steepest)
    ref, stride = blend(a, b), shorten_high_part(Precise(slope, 0.0), distance_bits(Float64, count, offset)).hi
    reached_a, reached_b = exact_sum(ref, -before * stride), exact_sum(ref, after * stride)
    miss_a, miss_b = (a - reached_a.hi) - reached_a.lo, (b - reached_b.hi) - reached_b.lo
    whole_ref, whole_step = Precise(ref, blend(miss_a, miss_b)), Precise(stride, (miss_b - miss_a) / gaps)
    T === Float64 || return precise_range(T, whole_ref, whole_step, count, offset)
    return StepRangeLen{T}(whole_ref, whole_step, count, offset)
end

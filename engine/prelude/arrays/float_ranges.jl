# Ranges that count their elements: StepRangeLen, LinRange, and the function `range`.
#
# A float range lands on the decimals that it was written with. If its ends and step are the
# nearest floats to simple fractions, the elements are those of the fractions, computed in more
# precision than the element type has and rounded once.

export StepRangeLen, LinRange, range

# The sum of two floats, of which `lo` is the much smaller.
struct TwicePrecision{T}
    hi::T
    lo::T
end

const Precise = TwicePrecision{Float64}

function exact_sum(a::Float64, b::Float64)
    total = a + b
    from_b = total - a
    return Precise(total, isfinite(total) ? (a - (total - from_b)) + (b - from_b) : 0.0)
end

function exact_product(a::Float64, b::Float64)
    rounded = a * b
    return Precise(rounded, isfinite(rounded) ? fma(a, b, -rounded) : 0.0)
end

precise(x::Precise) = x
precise(x::Real) = Precise(Float64(x), 0.0)
precise(n::Int128) = Precise(Float64(n), Float64(n - Int128(Float64(n))))
rounded_value(x) = x isa Precise ? x.hi + x.lo : x

function precise_add(a::Precise, b::Precise)
    leading = exact_sum(a.hi, b.hi)
    return exact_sum(leading.hi, leading.lo + a.lo + b.lo)
end

function precise_multiply(a::Precise, factor::Float64)
    leading = exact_product(a.hi, factor)
    (leading.hi == 0 || !isfinite(leading.hi)) && return Precise(leading.hi, leading.hi)
    return exact_sum(leading.hi, leading.lo + a.lo * factor)
end

function precise_divide(a::Precise, b::Precise)
    quotient = a.hi / b.hi
    (quotient == 0 || !isfinite(quotient)) && return Precise(quotient, quotient)
    left_over = fma(-quotient, b.hi, a.hi) + a.lo - quotient * b.lo
    return exact_sum(quotient, left_over / b.hi)
end

# Element `offset` is `ref`. Choosing the one nearest to zero keeps small elements accurate.
struct StepRangeLen{T,R,S,L<:Integer} <: AbstractRange{T}
    ref::R
    step::S
    len::L
    offset::L
end

StepRangeLen(ref, step, count::Integer, offset::Integer=1) =
    counted_range(typeof(ref + zero(step)), ref, step, count, offset)

function counted_range(::Type{T}, ref::R, step::S, count::Integer, offset::Integer) where {T,R,S}
    count < 0 && throw(ArgumentError("length cannot be negative, got $count"))
    return StepRangeLen{T,R,S,Int}(ref, step, count, offset)
end

# Float64 ranges keep both parts, and move so many bits of the step into the low one that the
# high one times any position is exact. Narrower floats need only a Float64.
function precise_range(::Type{T}, ref::Precise, step::Precise, count::Int, offset::Int) where {T}
    T === Float64 || return counted_range(T, rounded_value(ref), rounded_value(step), count, offset)
    reach = max(offset - 1, count - offset, 0)
    dropped = min(27, 64 - leading_zeros(reach))
    high = reinterpret(Float64, reinterpret(UInt64, step.hi) >> dropped << dropped)
    low = isfinite(high) ? (step.hi - high) + step.lo : 0.0
    return counted_range(T, ref, Precise(high, low), count, offset)
end

function literal_range(start::T, step::T, count::Int) where {T}
    T === Float64 && return counted_range(T, precise(start), precise(step), count, 1)
    return counted_range(T, Float64(start), Float64(step), count, 1)
end

nearest_to_zero(start::Float64, step::Float64, count::Int) =
    count < 2 || step == 0 ? 1 : round(Int, clamp(1 - start / step, 1.0, Float64(count)))

# The range of `(start + k * step) / scale` for k from 0.
function fraction_range(::Type{T}, start::Int128, step::Int128, scale::Int128, count::Int) where {T}
    offset = nearest_to_zero(Float64(start), Float64(step), count)
    ref = precise_divide(precise(start + (offset - 1) * step), precise(scale))
    return precise_range(T, ref, precise_divide(precise(step), precise(scale)), count, offset)
end

# The denominator of the first convergent of `x` that rounds to it, or 0 if the terms outgrow the
# integers of the next narrower float before that.
function simple_denominator(x::T) where {T<:IEEEFloat}
    limit = T === Float64 ? 1 << 24 : 1 << 11
    top, bottom, top_before, bottom_before = 1, 0, 0, 1
    rest = abs(x)
    while rest <= limit
        whole = trunc(Int, rest)
        top, top_before = whole * top + top_before, top
        bottom, bottom_before = whole * bottom + bottom_before, bottom
        max(top, bottom) > limit && break
        T(top) / T(bottom) == abs(x) && return bottom
        rest = inv(rest - whole)
    end
    return 0
end

# A number that makes whole numbers of both `a` and `b`, or 0.
function common_scale(a::T, b::T) where {T<:IEEEFloat}
    scale = lcm(simple_denominator(a), simple_denominator(b))
    return max(abs(a), abs(b)) * scale <= maxintfloat(T) ? scale : 0
end

scaled_integer(x::IEEEFloat, scale::Int) = Int128(round(Int, x * scale))

function float_range(start::T, step::T, stop::T) where {T<:IEEEFloat}
    step == 0 && throw(ArgumentError("range step cannot be zero"))
    scale, stop_scale = common_scale(start, step), simple_denominator(stop)
    if scale != 0 && stop_scale != 0
        origin, stride = scaled_integer(start, scale), scaled_integer(step, scale)
        span = scaled_integer(stop, stop_scale) * scale - origin * stop_scale
        count = max(0, Int(fld(span, stride * stop_scale)) + 1)
        return fraction_range(T, origin, stride, Int128(scale), count)
    end
    return literal_range(start, step, count_steps(start, step, stop))
end

function float_range(start::T, step::T, stop::T) where {T}
    step == 0 && throw(ArgumentError("range step cannot be zero"))
    return counted_range(T, start, step, count_steps(start, step, stop), 1)
end

function count_steps(start, step, stop)
    steps = (stop - start) / step
    steps < 0 && return 0
    whole = round(Int, steps)
    reached = start + whole * step
    return (step > 0 ? reached > stop : reached < stop) ? whole : whole + 1
end

@inline length(r::StepRangeLen) = r.len
step(r::StepRangeLen{T}) where {T} =
    T <: AbstractFloat ? convert(T, rounded_value(r.step)) : r.step

@inline range_element(r::StepRangeLen{T}, i::Integer) where {T} =
    convert(T, r.ref + (i - r.offset) * r.step)

@inline function range_element(r::StepRangeLen{T,Precise,Precise}, i::Integer) where {T}
    distance = Float64(i - r.offset)
    leading = exact_sum(r.ref.hi, distance * r.step.hi)
    return leading.hi + (leading.lo + (distance * r.step.lo + r.ref.lo))
end

function subrange(r::StepRangeLen{T}, positions::OrdinalRange) where {T}
    count, stride = length(positions), step(positions)
    offset = nearest_to_zero(Float64(first(positions) - r.offset), Float64(stride), count)
    distance = range_element(positions, offset) - r.offset
    r.step isa Precise ||
        return counted_range(T, r.ref + distance * r.step, r.step * stride, count, offset)
    ref = precise_add(r.ref, precise_multiply(r.step, Float64(distance)))
    return precise_range(T, ref, precise_multiply(r.step, Float64(stride)), count, offset)
end

# LinRange interpolates between its ends, and corrects nothing.

struct LinRange{T,L<:Integer} <: AbstractRange{T}
    start::T
    stop::T
    len::L

    function LinRange{T}(start, stop, count::Integer) where {T}
        check_spacing(start, stop, count)
        return new{T,Int}(start, stop, count)
    end
end

LinRange(start, stop, count::Integer) =
    LinRange{typeof((zero(stop) - zero(start)) / oneunit(count))}(start, stop, count)

function check_spacing(start, stop, count::Integer)
    count >= 2 || count == 0 || (count == 1 && start == stop) ||
        throw(ArgumentError("range($start, stop=$stop, length=$count): " *
                            (count < 0 ? "negative length" : "endpoints differ")))
end

@inline length(r::LinRange) = r.len
step(r::LinRange) = (r.stop - r.start) / max(r.len - 1, 1)

@inline function range_element(r::LinRange{T}, i::Integer) where {T}
    share = T <: Rational ? (i - 1) // max(r.len - 1, 1) : (i - 1) / max(r.len - 1, 1)
    return convert(T, (1 - share) * r.start + share * r.stop)
end

subrange(r::LinRange{T}, positions::OrdinalRange) where {T} = LinRange{T}(
    range_element(r, first(positions)), range_element(r, last(positions)), length(positions))

const CountedRange = Union{StepRangeLen,LinRange}

first(r::CountedRange) = range_element(r, 1)
last(r::CountedRange) = range_element(r, length(r))
reverse(r::CountedRange) = subrange(r, length(r):-1:1)
@inline iterate(r::CountedRange, i::Int=1) = i > length(r) ? nothing : (range_element(r, i), i + 1)

# `range` takes any three of start, step, stop and length.

range(; start=nothing, stop=nothing, length=nothing, step=nothing) =
    range_from(start, step, stop, length)
range(start; stop=nothing, length=nothing, step=nothing) = range_from(start, step, stop, length)
range(start, stop; length=nothing, step=nothing) = range_from(start, step, stop, length)
range(start, stop, length::Integer) = range_from(start, nothing, stop, length)

function range_from(start, step, stop, count)
    if count === nothing
        stop === nothing && throw_range_arguments()
        start === nothing && return step === nothing ? (1:stop) : throw_range_arguments()
        return step === nothing ? (start:stop) : (start:step:stop)
    elseif start === nothing
        stop === nothing && return step === nothing ? OneTo(count) : throw_range_arguments()
        step === nothing && return range_from(stop - (count - 1), nothing, nothing, count)
        return reverse(range_by_steps(stop, -step, Int(count)))
    elseif stop === nothing
        step === nothing || return range_by_steps(start, step, Int(count))
        start isa Integer && count >= 0 && return start:start+(count-1)
        start isa Integer && throw(ArgumentError("length cannot be negative, got $count"))
        return range_by_steps(start, oneunit(start - start), Int(count))
    end
    step === nothing || throw_range_arguments()
    return range_between(promote(start, stop)..., Int(count))
end

@noinline throw_range_arguments() =
    throw(ArgumentError("range needs three of `start`, `step`, `stop` and `length`"))

function range_by_steps(start, step, count::Int)
    T = typeof(start + zero(step))
    T <: Signed && return StepRange{T,typeof(step)}(start, step, start + step * (count - 1))
    T <: IEEEFloat || return counted_range(T, start, step, count, 1)
    origin, stride = convert(T, start), convert(T, step)
    scale = common_scale(origin, stride)
    scale == 0 && return literal_range(origin, stride, count)
    return fraction_range(T, scaled_integer(origin, scale), scaled_integer(stride, scale),
                          Int128(scale), count)
end

range_between(start, stop, count::Int) = LinRange(start, stop, count)
range_between(start::Integer, stop::Integer, count::Int) =
    range_between(float(start), float(stop), count)

function range_between(start::T, stop::T, count::Int) where {T<:IEEEFloat}
    check_spacing(start, stop, count)
    isfinite(start) && isfinite(stop) ||
        throw(ArgumentError("start and stop must be finite, got $start and $stop"))
    count < 2 && return literal_range(start, start - stop, count)
    scale, gaps = common_scale(start, stop), count - 1
    if scale != 0
        origin = scaled_integer(start, scale)
        span = scaled_integer(stop, scale) - origin
        return fraction_range(T, origin * gaps, span, Int128(scale) * gaps, count)
    end
    # Dividing first keeps the difference of two huge ends finite.
    stride = precise_add(precise_divide(precise(stop), precise(gaps)),
                         precise_divide(precise(-start), precise(gaps)))
    offset = nearest_to_zero(Float64(start), stride.hi, count)
    ref = precise_add(weighted_end(start, count - offset, gaps), weighted_end(stop, offset - 1, gaps))
    return precise_range(T, ref, stride, count, offset)
end

weighted_end(x::IEEEFloat, weight::Int, total::Int) = weight == total ? precise(x) :
    precise_multiply(precise_divide(precise(x), precise(total)), Float64(weight))

function range_sum(r::CountedRange)
    isempty(r) && return zero(eltype(r))
    count = length(r)
    r isa StepRangeLen{Float64,Precise,Precise} ||
        return count * first(r) + step(r) * (count * (count - 1) ÷ 2)
    steps = Float64(count) * ((count + 1) / 2 - r.offset)
    return rounded_value(precise_add(precise_multiply(r.ref, Float64(count)),
                                     precise_multiply(r.step, steps)))
end

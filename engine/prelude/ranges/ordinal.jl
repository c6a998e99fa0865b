# Ranges whose elements are exact: of integers, characters, fractions and the like.
#
# Invariants:
#  - `stop` is the last element, so iteration ends on equality and never steps past the end of
#    the element type.
#  - An empty range of integers stops just short of its start.

export AbstractRange, OrdinalRange, AbstractUnitRange, UnitRange, StepRange, step

abstract type AbstractRange{T} <: AbstractArray{T,1} end
abstract type OrdinalRange{T,S} <: AbstractRange{T} end
abstract type AbstractUnitRange{T} <: OrdinalRange{T,T} end

struct UnitRange{T<:Real} <: AbstractUnitRange{T}
    start::T
    stop::T

    function UnitRange{T}(start, stop) where {T<:Real}
        low = convert(T, start)
        return new{T}(low, unitrange_last(low, convert(T, stop)))
    end
end

struct OneTo{T<:Integer} <: AbstractUnitRange{T}
    stop::T

    function OneTo{T}(stop) where {T<:Integer}
        T === Bool && throw_bool_index(stop)
        count = convert(T, stop isa AbstractRange ? count_from_one(stop) : stop)
        return new{T}(max(zero(T), count))
    end
end

struct StepRange{T,S} <: OrdinalRange{T,S}
    start::T
    step::S
    stop::T

    @inline function StepRange{T,S}(start, step, stop) where {T,S}
        origin, stride = convert(T, start), convert(S, step)
        return new{T,S}(origin, stride, steprange_last(origin, stride, convert(T, stop)))
    end
end

UnitRange(start::T, stop::T) where {T<:Real} = UnitRange{T}(start, stop)

function UnitRange(start, stop)
    low, high = promote(start, stop)
    low isa Real || throw_unpromoted((start, stop))
    return UnitRange{typeof(low)}(low, high)
end

OneTo(stop::T) where {T<:Integer} = OneTo{T}(stop)
@inline StepRange(start::T, step::S, stop::T) where {T,S} = StepRange{T,S}(start, step, stop)

function count_from_one(r::AbstractRange)
    first(r) == 1 || throw(ArgumentError("first element must be 1, got $(first(r))"))
    step(r) == 1 || throw(ArgumentError("step must be 1, got $(step(r))"))
    return last(r)
end

# The last element, given the bound that was asked for.

function last_by_ones(start, stop)
    start isa Integer && return stop >= start ? stop : start - oneunit(start - stop)
    return stop >= start ? start + floor(stop - start) : start - oneunit(start)
end

@inline function last_by_steps(start, step, stop)
    (start isa AbstractFloat || step isa AbstractFloat) && throw_inexact_steps()
    start isa Integer && !(step isa Integer) && !isinteger(start + step) && throw_fractional_step(:StepRange)
    step == zero(step) && throw_zero_step()
    rising = step > zero(step)
    if rising ? stop < start : stop > start
        start isa BitInteger && return oftype(stop, rising ? start - one(start) : start + one(start))
        return start isa Integer ? (rising ? start - oneunit(step) : start + oneunit(step)) : stop
    end
    excess = rem(rising ? span_between(start, stop) : span_between(stop, start), magnitude_of(step))
    short = stop isa BitInteger && excess isa BitInteger ? excess % typeof(stop) : excess
    return rising ? stop - short : stop + short
end

# Unsigned where a signed result could overflow.
span_between(low, high) = high - low
span_between(low::BitInteger, high::BitInteger) = unsigned(high - low)
magnitude_of(step) = step > zero(step) ? step : -step
magnitude_of(step::Unsigned) = step
magnitude_of(step::BitSigned) = unsigned(abs(step))
magnitude_of(step::Bool) = step

@noinline throw_zero_step() = throw(ArgumentError("step cannot be zero"))
@noinline throw_inexact_steps() = throw(ArgumentError("StepRange should not be used with floating point"))
@noinline throw_fractional_step(name) = throw(ArgumentError("$name{<:Integer} cannot have non-integer step"))

# Ends and size.

IndexStyle(::Type{<:AbstractRange}) = IndexLinear()

@inline first(r::Union{UnitRange,StepRange}) = __getfield(r, :start)
@inline first(::OneTo{T}) where {T} = oneunit(T)
@inline last(r::Union{UnitRange,StepRange,OneTo}) = __getfield(r, :stop)
@inline step(r::StepRange) = __getfield(r, :step)
@inline step(::AbstractUnitRange{T}) where {T} = T === Int ? 1 : T === Bool ? true : oneunit(T) - zero(T)

@inline isempty(r::AbstractUnitRange) = first(r) > last(r)
@inline isempty(r::StepRange) = r.step > zero(r.step) ? r.start > r.stop : r.start < r.stop

@inline size(r::AbstractRange) = (length(r),)
length(r::AbstractRange) = error("length implementation missing")

# A count that does not fit in the type of the elements wraps. Narrow types count in an Int.
@inline function length(r::OrdinalRange)
    low, high = ends_in_order(r)
    if low isa Union{Bool,BitInteger} && step(r) isa Union{Bool,BitInteger}
        L = promote_type(typeof(low), typeof(high), Int)
        return isempty(r) ? zero(L) : whole_steps(r, span_between(low, high)) % L + one(L)
    end
    steps = Integer(whole_steps(r, isempty(r) ? low - low : high - low))
    return isempty(r) ? zero(steps) : steps + oneunit(steps)
end

@inline ends_in_order(r::AbstractRange) = is_falling(r) ? (last(r), first(r)) : (first(r), last(r))
@inline is_falling(r::AbstractRange) = !(r isa AbstractUnitRange || step(r) >= zero(step(r)))
@inline whole_steps(r::OrdinalRange, span) = r isa AbstractUnitRange ? span : div(span, magnitude_of(step(r)))

checked_length(r) = length(r)

function checked_length(r::OrdinalRange)
    low, high = ends_in_order(r)
    (isempty(r) || (r isa AbstractUnitRange && !(low isa Integer))) && return length(r)
    if low isa BitInteger && step(r) isa BitInteger
        L = typeof(length(r))
        steps = div(span_between(low, high), convert(L, magnitude_of(step(r))))
        return steps < typemax(L) ? length(r) : throw(OverflowError("the length of $r overflows $L"))
    end
    steps = Integer(whole_steps(r, checked_sub(high, low)))
    return checked_add(steps, oneunit(steps))
end

# Elements.

@inline iterate(r::OrdinalRange) = isempty(r) ? nothing : (first(r), first(r))

@inline function iterate(r::OrdinalRange{T}, previous) where {T}
    previous == last(r) && return nothing
    next = as_element(T, previous + step(r))
    return next, next
end

# Sums may wrap on the way to an element that fits.
@inline as_element(::Type{T}, x) where {T} = T <: BitInteger && x isa BitInteger ? x % T : convert(T, x)

# The element that would stand at position `i`, counting from 1, in or out of the range.
@inline range_element(r::AbstractRange{T}, i::Integer) where {T} = as_element(T, first(r) + (i - oneunit(i)) * step(r))

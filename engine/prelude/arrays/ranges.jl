# Ranges whose elements are exact: of integers, characters and fractions.
#
# Invariants:
#  - `stop` is the last element, so iteration ends on equality and never steps past the end of
#    the element type.
#  - An empty range stops just short of its start.

export AbstractRange, OrdinalRange, AbstractUnitRange, UnitRange, StepRange, Colon, :, step

abstract type AbstractRange{T} <: AbstractArray{T,1} end
abstract type OrdinalRange{T,S} <: AbstractRange{T} end
abstract type AbstractUnitRange{T} <: OrdinalRange{T,T} end

struct UnitRange{T<:Real} <: AbstractUnitRange{T}
    start::T
    stop::T

    function UnitRange{T}(start, stop) where {T<:Real}
        low = convert(T, start)
        return new{T}(low, last_by_ones(low, convert(T, stop)))
    end
end

struct OneTo{T<:Integer} <: AbstractUnitRange{T}
    stop::T

    OneTo{T}(stop::Integer) where {T<:Integer} = new{T}(max(zero(T), convert(T, stop)))
end

struct StepRange{T,S} <: OrdinalRange{T,S}
    start::T
    step::S
    stop::T

    @inline function StepRange{T,S}(start, step, stop) where {T,S}
        origin, stride = convert(T, start), convert(S, step)
        return new{T,S}(origin, stride, last_by_steps(origin, stride, convert(T, stop)))
    end
end

last_by_ones(start::Integer, stop::Integer) = stop >= start ? stop : start - one(start)
last_by_ones(start, stop) = stop >= start ? start + floor(stop - start) : start - oneunit(start)

@inline function last_by_steps(start::T, step, stop::T) where {T}
    iszero(step) && throw_zero_step()
    rising = step > zero(step)
    if rising ? stop < start : stop > start
        return start isa Integer ? (rising ? start - one(T) : start + one(T)) : start - step
    end
    span = rising ? span_between(start, stop) : span_between(stop, start)
    excess = rem(span, magnitude_of(step))
    short = T <: BitInteger ? excess % T : excess
    return rising ? stop - short : stop + short
end

# Unsigned where a signed result could overflow.
span_between(low, high) = high - low
span_between(low::BitInteger, high::BitInteger) = unsigned(high - low)
magnitude_of(step) = abs(step)
magnitude_of(step::BitInteger) = unsigned(abs(step))

@noinline throw_zero_step() = throw(ArgumentError("step cannot be zero"))

UnitRange(start::T, stop::T) where {T<:Real} = UnitRange{T}(start, stop)
UnitRange(r::AbstractUnitRange) = UnitRange(first(r), last(r))
UnitRange{T}(r::AbstractUnitRange) where {T<:Real} = UnitRange{T}(first(r), last(r))
@inline OneTo(stop::Int) = __new(OneTo{Int}, __ifelse(__less_signed(stop, 0), 0, stop))
OneTo(stop::T) where {T<:Integer} = OneTo{T}(stop)
@inline StepRange(start::T, step::S, stop::T) where {T,S} = StepRange{T,S}(start, step, stop)
StepRange(r::OrdinalRange) = StepRange(first(r), step(r), last(r))
StepRange{T,S}(r::OrdinalRange) where {T,S} = StepRange{T,S}(first(r), step(r), last(r))

convert(::Type{R}, r::AbstractRange) where {R<:AbstractRange} = r isa R ? r : R(r)::R

promote_rule(::Type{UnitRange{A}}, ::Type{<:AbstractUnitRange{B}}) where {A,B} =
    UnitRange{promote_type(A, B)}
promote_rule(::Type{StepRange{A,S}}, ::Type{<:OrdinalRange{B,R}}) where {A,S,B,R} =
    StepRange{promote_type(A, B),promote_type(S, R)}

# The colon.

struct Colon <: Function end
const (:) = Colon()

@inline (::Colon)(start::Int, stop::Int) =
    __new(UnitRange{Int}, start, __ifelse(__less_signed(stop, start), __subtract(start, 1), stop))
@inline (::Colon)(start::Real, stop::Real) = (:)(promote(start, stop)...)
@inline (::Colon)(start::T, stop::T) where {T<:Real} =
    T <: AbstractFloat ? (:)(start, one(T), stop) : UnitRange{T}(start, stop)
(::Colon)(start::T, stop::T) where {T} = (:)(start, oneunit(stop - start), stop)
@inline (::Colon)(start::Int, step::Int, stop::Int) = StepRange{Int,Int}(start, step, stop)
@inline (::Colon)(start::T, step, stop::T) where {T} = stepped_range(start, step, stop)
@inline function (::Colon)(start::Real, step, stop::Real)
    low, high = promote(start, stop)
    return stepped_range(low, step, high)
end
@inline (::Colon)(start::T, step, stop::T) where {T<:Real} = stepped_range(start, step, stop)

@inline function stepped_range(start, step, stop)
    T = typeof(start + zero(step))
    T <: AbstractFloat && return float_range(convert(T, start), convert(T, step), convert(T, stop))
    return StepRange{T,typeof(step)}(start, step, stop)
end

# Ends and size.

IndexStyle(::Type{<:AbstractRange}) = IndexLinear()

@inline first(r::Union{UnitRange,StepRange}) = __getfield(r, :start)
@inline first(::OneTo{T}) where {T} = one(T)
@inline last(r::Union{UnitRange,StepRange,OneTo}) = __getfield(r, :stop)
@inline step(r::StepRange) = __getfield(r, :step)
@inline step(::AbstractUnitRange{T}) where {T} = oneunit(T) - zero(T)

@inline isempty(r::AbstractUnitRange) = first(r) > last(r)
@inline isempty(r::StepRange) = r.step > zero(r.step) ? r.start > r.stop : r.start < r.stop

@inline size(r::AbstractRange) = (Int(length(r)),)
@inline length(r::UnitRange{Int}) = r.stop - r.start + 1
@inline length(r::OneTo{Int}) = r.stop
@inline function length(r::OrdinalRange{T}) where {T}
    L = T <: Integer ? promote_type(T, Int) : Int
    isempty(r) && return zero(L)
    low, high = first(r), last(r)
    span = low < high ? span_between(low, high) : span_between(high, low)
    steps = div(span, magnitude_of(step(r)))
    return (steps isa BitInteger ? steps % L : convert(L, steps)) + one(L)
end

# Elements.

@inline function iterate(r::UnitRange{Int})
    start = __getfield(r, :start)
    return __less_signed(__getfield(r, :stop), start) ? nothing : (start, start)
end

@inline iterate(r::OneTo{Int}) = __less_signed(__getfield(r, :stop), 1) ? nothing : (1, 1)

@inline function iterate(r::Union{UnitRange{Int},OneTo{Int}}, previous::Int)
    __equal(previous, __getfield(r, :stop)) && return nothing
    next = __add(previous, 1)
    return next, next
end

@inline iterate(r::OrdinalRange) = isempty(r) ? nothing : (first(r), first(r))

@inline function iterate(r::OrdinalRange{T}, previous) where {T}
    previous == last(r) && return nothing
    next = as_element(T, previous + step(r))
    return next, next
end

# Sums may wrap on the way to an element that fits.
@inline as_element(::Type{T}, x) where {T} =
    T <: BitInteger && x isa BitInteger ? x % T : convert(T, x)

# The element that would stand at position `i`, in or out of the range.
@inline range_element(r::OrdinalRange{T}, i::Integer) where {T} =
    as_element(T, first(r) + (i - 1) * step(r))

@inline function getindex(r::Union{BuiltinRange,AbstractUnitRange}, i::Int)
    @boundscheck 1 <= i <= length(r) || throw_bounds(r, (i,))
    return range_element(r, i)
end

@inline function getindex(r::BuiltinRange, positions::OrdinalRange{Int})
    @boundscheck checkbounds(r, positions)
    return subrange(r, positions)
end

const BuiltinRange = Union{UnitRange,OneTo,StepRange,StepRangeLen,LinRange}

@inline function subrange(r::AbstractUnitRange, positions::AbstractUnitRange)
    start = range_element(r, first(positions))
    return UnitRange(start, as_element(typeof(start), start + (length(positions) - 1)))
end

@inline function subrange(r::OrdinalRange{T}, positions::OrdinalRange) where {T}
    start, stride = range_element(r, first(positions)), step(r) * step(positions)
    return StepRange(start, stride, as_element(T, start + (length(positions) - 1) * stride))
end

copy(r::AbstractRange) = r
reverse(r::OrdinalRange) = (:)(last(r), -signed_step(step(r)), first(r))
signed_step(step) = step isa Unsigned ? signed(step) : step

# What needs no loop.

@inline in(x::Integer, r::AbstractUnitRange{<:Integer}) = (first(r) <= x) & (x <= last(r))
in(x::Real, r::AbstractRange{<:Real}) = range_contains(r, x)
in(x::Char, r::AbstractRange{Char}) = range_contains(r, x)

function range_contains(r::AbstractRange{T}, x) where {T}
    isempty(r) && return false
    low, high = minmax(first(r), last(r))
    low <= x <= high || return false
    low == high && return true
    if T <: Union{Integer,Char}
        x isa Real && !isinteger(x) && return false
        return iszero(rem(span_between(low, convert(T, x)), magnitude_of(step(r))))
    end
    i = round(Int, (x - first(r)) / step(r)) + 1
    return 1 <= i <= length(r) && r[i] == x
end

function ==(a::OrdinalRange, b::OrdinalRange)
    (isempty(a) || isempty(b)) && return isempty(a) && isempty(b)
    return first(a) == first(b) && last(a) == last(b) && (first(a) == last(a) || step(a) == step(b))
end

function range_sum(r::AbstractRange)
    count = length(r)
    steps = iseven(count) ? (count >> 1) * (count - 1) : count * ((count - 1) >> 1)
    return count * first(r) + step(r) * steps
end

function range_extrema(r::AbstractRange)
    isempty(r) && throw(ArgumentError("range must be non-empty"))
    return minmax(first(r), last(r))
end

intersect(a::AbstractUnitRange{<:Integer}, b::AbstractUnitRange{<:Integer}) =
    max(first(a), first(b)):min(last(a), last(b))

function intersect(a::OrdinalRange{<:Integer}, b::OrdinalRange{<:Integer})
    stride = flipsign(lcm(step(a), step(b)), step(a))
    common = isempty(b) ? a[1:0] : a[clipped_positions(a, extrema(b)...)]
    # Membership repeats with the period of b's step, so that many elements decide.
    place = findfirst(in(b), first(common, abs(step(b))))
    place === nothing && return first(a):stride:first(a)-stride
    return common[place]:stride:last(common)
end

function clipped_positions(r::OrdinalRange, low, high)
    near, far = step(r) > 0 ? (low, high) : (high, low)
    start, stop = cld(near - first(r), step(r)) + 1, fld(far - first(r), step(r)) + 1
    return Int(max(start, 1)):Int(min(stop, length(r)))
end

mod(x::Integer, r::AbstractUnitRange{<:Integer}) = mod(x - first(r), length(r)) + first(r)
clamp(x::Integer, r::AbstractUnitRange{<:Integer}) = clamp(x, first(r), last(r))

# The colon and `range`, which choose the type of a range from those of its ends and its step.

export Colon, :, range

struct Colon <: Function end
const (:) = Colon()

@inline (::Colon)(start::Real, stop::Real) = (:)(promote(start, stop)...)
@inline (::Colon)(start::T, stop::T) where {T<:Real} =
    T <: AbstractFloat ? (:)(start, oftype(start, 1), stop) : UnitRange{T}(start, stop)
(::Colon)(start::T, stop::T) where {T} = (:)(start, unit_step(start), stop)

@inline (::Colon)(start::T, step, stop::T) where {T} = stepped_range(start, step, stop)
@inline (::Colon)(start::T, step, stop::T) where {T<:Real} = stepped_range(start, step, stop)

@inline function (::Colon)(start::Real, step, stop::Real)
    low, high = promote(start, stop)
    return (:)(low, step, high)
end

unit_step(start) = oftype(start - start, 1)

@inline function stepped_range(start, step, stop)
    T = start isa Bool && step isa Bool ? Bool : typeof(start + zero(step))
    T <: AbstractFloat && return float_range(convert(T, start), convert(T, step), convert(T, stop))
    T <: Real && ArithmeticStyle(T) isa ArithmeticRounds &&
        return StepRangeLen(start, step, max(0, floor(Int, (stop - start) / step) + 1))
    return StepRange{T,typeof(step)}(start, step, stop)
end

# `range` takes any three of start, step, stop and length, or fewer if the step is 1.

range(; start=nothing, stop=nothing, length::Union{Integer,Nothing}=nothing, step=nothing) =
    _range(start, step, stop, length)
range(start; stop=nothing, length::Union{Integer,Nothing}=nothing, step=nothing) = _range(start, step, stop, length)
range(start, stop; length::Union{Integer,Nothing}=nothing, step=nothing) = _range(start, step, stop, length)
range(start, stop, length::Integer) = _range(start, nothing, stop, length)

@inline function range_from(start, step, stop, count)
    if count === nothing && stop !== nothing
        start === nothing || return step === nothing ? (start:stop) : (start:step:stop)
        step === nothing && return stop isa Integer ? OneTo(stop) : oftype(stop, 1):stop
    elseif count !== nothing && start === nothing
        stop === nothing || return step === nothing ? range_up_to(stop, count) : range_ending_at(step, stop, count)
        step === nothing && return OneTo(count)
    elseif count !== nothing
        stop === nothing && return step === nothing ? range_by_ones(start, count) : range_by_steps(start, step, count)
        step === nothing && return range_between(promote(start, stop)..., count)
    end
    throw_range_arguments(start, step, stop, count)
end

@noinline function throw_range_arguments(start, step, stop, count)
    throw(ArgumentError("Cannot construct range from arguments:\nstart = $start\nstep = $step\nstop = $stop\n" *
                        "length = $count\nA range needs three of them, or `stop` or `length` without `step`."))
end

has_float_elements(start, step) = start isa Real && step isa Real && start + zero(step) isa AbstractFloat

# Only signed integers can say by their ends that a range is empty wherever it starts.
@inline function range_by_ones(start, count::Integer)
    start isa AbstractFloat && return range_by_steps(start, oftype(start, 1), count)
    step = unit_step(start)
    stop = start + (count - oneunit(count))
    count < 0 && throw_negative_length(count)
    return stop isa Signed ? UnitRange(oftype(stop, start), stop) : StepRangeLen{typeof(stop)}(start, step, count)
end

function range_up_to(stop, count::Integer)
    stop isa AbstractFloat && return range_ending_at(oftype(stop, 1), stop, count)
    return range_by_ones(stop - (count - oneunit(count)), count)
end

@inline function range_by_steps(start, step, count::Integer)
    if has_float_elements(start, step)
        origin, stride = promote(start, step)
        origin isa IEEEFloat || return StepRangeLen(origin, stride, count)
        return float_range_by_steps(typeof(origin), origin, stride, count)
    end
    stop = start + step * (count - oneunit(count))
    stop isa Signed || return StepRangeLen{typeof(stop)}(start, step, count)
    count < 0 && throw_negative_length(count)
    return StepRange{typeof(stop),typeof(step)}(start, step, stop)
end

function range_ending_at(step, stop, count::Integer)
    has_float_elements(stop, step) && return reverse(range_by_steps(stop, negated_step(step), count))
    return range_by_steps(stop - step * (count - oneunit(count)), step, count)
end

function range_between(start, stop, count::Integer)
    start isa Integer && return range_between(float(start), float(stop), count)
    return start isa IEEEFloat ? float_range_between(start, stop, count) : LinRange(start, stop, count)
end

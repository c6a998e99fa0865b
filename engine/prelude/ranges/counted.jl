# Ranges that count their elements: StepRangeLen steps from one of them, and LinRange interpolates
# between its ends.

export StepRangeLen, LinRange

# Element `offset` is `ref`. Choosing the one nearest to zero keeps small elements accurate.
struct StepRangeLen{T,R,S,L<:Integer} <: AbstractRange{T}
    ref::R
    step::S
    len::L
    offset::L

    function StepRangeLen{T,R,S,L}(ref, step, count::Integer, offset::Integer=1) where {T,R,S,L}
        T <: Integer && !(step isa Integer) && !isinteger(rounded_value(ref + step)) &&
            throw_fractional_step(:StepRangeLen)
        count < 0 && throw_negative_length(count)
        1 <= offset <= max(1, count) || throw_bad_offset(count, offset)
        return new{T,R,S,L}(ref, step, count, offset)
    end
end

@noinline throw_negative_length(count) = throw(ArgumentError("length cannot be negative, got $count"))
@noinline throw_bad_offset(count, offset) =
    throw(ArgumentError("StepRangeLen: offset must be in [1,$count], got $offset"))

count_type(count::Integer) = promote_type(Int, typeof(count))

StepRangeLen{T,R,S}(ref, step, count::Integer, offset::Integer=1) where {T,R,S} =
    StepRangeLen{T,R,S,count_type(count)}(ref, step, count, offset)
StepRangeLen{T}(ref, step, count::Integer, offset::Integer=1) where {T} =
    StepRangeLen{T,typeof(ref),typeof(step),count_type(count)}(ref, step, count, offset)
StepRangeLen(ref, step, count::Integer, offset::Integer=1) =
    StepRangeLen{typeof(rounded_value(ref + zero(step)))}(ref, step, count, offset)

# The high part of a step is cut so short that its product with any distance from `ref` is exact.
function counted_range(::Type{T}, ref, step, count::Integer, offset::Integer) where {T}
    stride = step isa TwicePrecision ? twiceprecision(step, nbitslen(T, count, offset)) : step
    return StepRangeLen{T}(ref, stride, count, offset)
end

function distance_bits(::Type{T}, count::Integer, offset::Integer) where {T}
    reach = count < 2 ? 0 : clamp(max(offset - 1, count - offset), Int)
    return min(top_set_bit(reach), cld(precision(T <: IEEEFloat ? T : Float64), 2))
end

@inline length(r::StepRangeLen) = r.len
step(r::StepRangeLen{T}) where {T} = T <: AbstractFloat ? convert(T, rounded_value(r.step)) : rounded_value(r.step)

@inline function distance_from_ref(r::StepRangeLen, i::Integer)
    distance = i - r.offset
    return distance isa BitUnsigned ? signed(distance) : distance
end

@inline function range_element(r::StepRangeLen{T}, i::Integer) where {T}
    return as_element(T, r.ref + distance_from_ref(r, i) * r.step)
end

@inline function range_element(r::StepRangeLen{T,<:TwicePrecision,<:TwicePrecision}, i::Integer) where {T}
    distance = distance_from_ref(r, i)
    leading = exact_sum(r.ref.hi, distance * r.step.hi)
    return convert(T, leading.hi + (leading.lo + (distance * r.step.lo + r.ref.lo)))
end

# With all the precision of `ref`.
unrounded_element(r::StepRangeLen, i::Integer) = r.ref + distance_from_ref(r, i) * r.step

struct LinRange{T,L<:Integer} <: AbstractRange{T}
    start::T
    stop::T
    len::L
    lendiv::L

    function LinRange{T,L}(start, stop, count::Integer) where {T,L<:Integer}
        check_spacing(start, stop, count)
        gaps = count < 2 ? one(L) : convert(L, count) - one(L)
        T <: Integer && !iszero(rem(stop - start, gaps)) && throw_fractional_step(:LinRange)
        return new{T,L}(start, stop, count, gaps)
    end
end

LinRange{T}(start, stop, count::Integer) where {T} = LinRange{T,count_type(count)}(start, stop, count)
LinRange(start, stop, count::Integer) =
    LinRange{typeof((zero(stop) - zero(start)) / oneunit(count))}(start, stop, count)

function check_spacing(start, stop, count::Integer)
    count >= 2 || count == 0 || (count == 1 && start == stop) ||
        throw(ArgumentError("range($start, stop=$stop, length=$count): " *
                            (count < 0 ? "negative length" : "endpoints differ")))
end

@inline length(r::LinRange) = r.len
step(r::LinRange) = (r.stop - r.start) / r.lendiv

@inline function range_element(r::LinRange{T}, i::Integer) where {T}
    T <: Integer && return as_element(T, r.start + (i - 1) * div(r.stop - r.start, r.lendiv))
    share = T <: Rational ? (i - 1) // r.lendiv : (T <: BigFloat ? T(i - 1) : i - 1) / r.lendiv
    return convert(T, (1 - share) * r.start + share * r.stop)
end

const CountedRange = Union{StepRangeLen,LinRange}

first(r::StepRangeLen) = range_element(r, 1)
last(r::StepRangeLen) = range_element(r, r.len)
first(r::LinRange) = r.start
last(r::LinRange) = r.stop

@inline function iterate(r::CountedRange, passed::Integer=zero(r.len))
    next = passed + oneunit(passed)
    return passed >= r.len ? nothing : (range_element(r, next), next)
end

# Undocumented names through which packages extend ranges. The prelude's own code calls the first few,
# so that a package's methods are reached.

@inline unitrange_last(start, stop) = last_by_ones(start, stop)
@inline steprange_last(start, step, stop) = last_by_steps(start, step, stop)
@inline _range(start, step, stop, length) = range_from(start, step, stop, length)
nbitslen(::Type{T}, length, offset) where {T} = distance_bits(T, length, offset)
twiceprecision(x, bits::Integer) = shorten_high_part(x isa TwicePrecision ? x : TwicePrecision(x), bits)
mul12(x, y) = parts_of(exact_product(x, y))

parts_of(x::TwicePrecision) = (x.hi, x.lo)
add12(x, y) = parts_of(exact_sum(x, y))
canonicalize2(high, low) = add12(high, low)
rat(x) = simple_fraction(x)
step_hp(r::AbstractRange) = r isa StepRangeLen ? r.step : step(r)
unsafe_getindex(r::AbstractRange, i::Integer) = range_element(r, i)

range_start_length(start, length::Integer) = range_by_ones(start, length)
range_start_step_length(start, step, length::Integer) = range_by_steps(start, step, length)
range_step_stop_length(step, stop, length::Integer) = range_ending_at(step, stop, length)
range_start_stop_length(start, stop, length::Integer) = range_between(promote(start, stop)..., length)
range_error(start, step, stop, length) = throw_range_arguments(start, step, stop, length)

_linspace(::Type{T}, start::Integer, stop::Integer, length::Integer, scale::Integer=1) where {T} =
    float_range_between(T(start / scale), T(stop / scale), length)

function steprangelen_hp(::Type{T}, ref, step, bits::Integer, length::Integer, offset::Integer) where {T}
    return precise_range(T, Precise(ref), Precise(step), length, offset)
end

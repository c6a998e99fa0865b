# Arithmetic that takes ranges to ranges: shifting, scaling, negating and adding.

broadcasted(::typeof(+), r::AbstractRange{<:Number}, x::Number) = shifted_range(r, x)
broadcasted(::typeof(+), x::Number, r::AbstractRange{<:Number}) = shifted_range(r, x)
broadcasted(::typeof(-), r::AbstractRange{<:Number}, x::Number) =
    x isa Unsigned ? Broadcasted(-, (r, x)) : shifted_range(r, -x)
broadcasted(::typeof(-), x::Number, r::AbstractRange{<:Number}) = shifted_range(-r, x)
broadcasted(::typeof(-), r::AbstractRange{<:Number}) = -r
broadcasted(::typeof(*), r::AbstractRange{<:Number}, x::Number) = scaled_range(*, r, x)
broadcasted(::typeof(*), x::Number, r::AbstractRange{<:Number}) = scaled_range(*, r, x)
broadcasted(::typeof(/), r::AbstractRange{<:Number}, x::Number) = scaled_range(/, r, x)
broadcasted(::typeof(big), r::UnitRange) = big(first(r)):big(last(r))
broadcasted(::typeof(float), r::AbstractRange) = float(r)
broadcasted(f::Union{typeof(+),typeof(-)}, a::AbstractRange{<:Number}, b::AbstractRange{<:Number}) =
    length(a) == length(b) ? f(a, b) : Broadcasted(f, (a, b))

shifted_range(r::AbstractRange, x::Number) = range_by_steps(first(r) + x, step(r), length(r))
@inline shifted_range(r::AbstractUnitRange{<:Integer}, x::Integer) = first(r)+x:last(r)+x
shifted_range(r::LinRange, x::Number) = LinRange(r.start + x, r.stop + x, r.len)
function shifted_range(r::StepRangeLen{T}, x::Number) where {T}
    R = typeof(zero(T) + x)
    r.ref isa Precise || return counted_range(R, r.ref + x, r.step, r.len, r.offset)
    R === T || return StepRangeLen(first(r) + x, step(r), r.len)
    return counted_range(T, precise_add(r.ref, precise(x)), r.step, r.len, r.offset)
end

# `scale` is `*` or `/`.
function scaled_range(scale, r::AbstractRange, x::Number)
    start, stride = scale(first(r), x), scale(step(r), x)
    start isa AbstractFloat && return range_by_steps(start, stride, Int(length(r)))
    return StepRangeLen(start, stride, length(r))
end
scaled_range(scale, r::LinRange, x::Number) = LinRange(scale(r.start, x), scale(r.stop, x), r.len)
function scaled_range(scale, r::StepRangeLen{T}, x::Number) where {T}
    R = typeof(scale(oneunit(T), x))
    r.ref isa Precise || return counted_range(R, scale(r.ref, x), scale(r.step, x), r.len, r.offset)
    R === T || return StepRangeLen(scale(first(r), x), scale(step(r), x), r.len)
    return precise_range(T, precise_scale(scale, r.ref, x), precise_scale(scale, r.step, x),
                         r.len, r.offset)
end

precise_scale(::typeof(*), a::Precise, x::Real) = precise_multiply(a, Float64(x))
precise_scale(::typeof(/), a::Precise, x::Real) = precise_divide(exact_sum(a.hi, a.lo), precise(x))

-(r::OrdinalRange) = (:)(-first(r), -signed_step(step(r)), -last(r))
-(r::CountedRange) = scaled_range(*, r, -1)

+(a::AbstractRange, b::AbstractRange) = combined_ranges(+, a, b)
-(a::AbstractRange, b::AbstractRange) = combined_ranges(-, a, b)

function combined_ranges(combine, a::AbstractRange, b::AbstractRange)
    length(a) == length(b) || throw(DimensionMismatch(
        "argument dimensions must match: length of r1 is $(length(a)), length of r2 is $(length(b))"))
    start, stride = combine(first(a), first(b)), combine(step(a), step(b))
    start isa AbstractFloat && return range_by_steps(start, stride, Int(length(a)))
    return StepRangeLen(start, stride, length(a))
end

float(r::AbstractRange{T}) where {T} =
    T <: AbstractFloat ? r : range_by_steps(float(first(r)), float(step(r)), Int(length(r)))

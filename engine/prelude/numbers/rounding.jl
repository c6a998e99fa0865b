# Rounding to a whole number, to an integer type, or to a number of digits.
#
# A type supplies `round(x, mode)`; `floor`, `ceil`, `trunc` and the other forms follow from it.

export round, floor, ceil, trunc, RoundingMode, RoundNearest, RoundNearestTiesAway, RoundNearestTiesUp
export RoundToZero, RoundFromZero, RoundUp, RoundDown, rounding, setrounding
export set_zero_subnormals, get_zero_subnormals

struct RoundingMode{name} end

const RoundNearest = RoundingMode{:Nearest}()
const RoundNearestTiesAway = RoundingMode{:NearestTiesAway}()
const RoundNearestTiesUp = RoundingMode{:NearestTiesUp}()
const RoundToZero = RoundingMode{:ToZero}()
const RoundFromZero = RoundingMode{:FromZero}()
const RoundUp = RoundingMode{:Up}()
const RoundDown = RoundingMode{:Down}()

# The processor's modes are the host's, and stay as they are.
rounding(::Type{<:IEEEFloat}) = RoundNearest
get_zero_subnormals() = false
set_zero_subnormals(is_wanted::Bool) = !is_wanted

function setrounding(work::Function, ::Type{T}, mode::RoundingMode) where {T}
    saved = rounding(T)
    setrounding(T, mode)
    try
        return work()
    finally
        setrounding(T, saved)
    end
end

round(x::HardwareFloat) = __float_round_even(x)
floor(x::HardwareFloat) = __float_floor(x)
ceil(x::HardwareFloat) = __float_ceil(x)
trunc(x::HardwareFloat) = __float_trunc(x)

@inline function round(x::HardwareFloat, mode::RoundingMode)
    mode === RoundNearest && return round(x)
    mode === RoundDown && return floor(x)
    mode === RoundUp && return ceil(x)
    mode === RoundToZero && return trunc(x)
    return round_from_truncation(x, mode)
end

round(x::Float16, mode::RoundingMode) = Float16(round(Float32(x), mode))
round(x::Integer, ::RoundingMode) = x

# The three modes that IEEE arithmetic lacks.
function round_from_truncation(x::AbstractFloat, mode::RoundingMode)
    whole = trunc(x)
    excess = 2 * abs(x - whole)
    if mode === RoundFromZero
        outward = excess > 0
    else
        outward = excess > 1 || (excess == 1 && (mode === RoundNearestTiesAway || x > 0))
    end
    return outward ? whole + sign(x) : whole
end

round(x::Real; options...) = round(x, RoundNearest; options...)
floor(x::Real; options...) = round(x, RoundDown; options...)
ceil(x::Real; options...) = round(x, RoundUp; options...)
trunc(x::Real; options...) = round(x, RoundToZero; options...)

round(::Type{T}, x::Real) where {T} = round(T, x, RoundNearest)
floor(::Type{T}, x::Real) where {T} = round(T, x, RoundDown)
ceil(::Type{T}, x::Real) where {T} = round(T, x, RoundUp)
trunc(::Type{T}, x::Real) where {T} = round(T, x, RoundToZero)

@inline function round(::Type{T}, x::Real, mode::RoundingMode) where {T}
    x isa Rational && return convert(T, isinf(x) && !(T <: Integer) ? x : div(x.num, x.den, mode))
    whole = round(x, mode)
    # A program's float type need only say how it truncates.
    x isa AbstractFloat && !(x isa IEEEFloat) && T <: Integer && mode !== RoundToZero && return trunc(T, whole)
    T <: BitInteger && x isa IEEEFloat || return convert(T, whole)
    return is_in_range(T, Float64(whole)) ? unsafe_trunc(T, whole) : throw_inexact(:trunc, T, whole)
end

function round(x::Real, mode::RoundingMode; digits=nothing, sigdigits=nothing, base=nothing)
    if digits === nothing && sigdigits === nothing
        base === nothing || return round(x, mode)
        x isa AbstractFloat && throw(MethodError(round, (x, mode)))
        return round(x isa Union{Integer,Rational} ? x : float(x), mode)
    end
    if digits !== nothing && sigdigits !== nothing
        throw(ArgumentError("`round` cannot use both `digits` and `sigdigits` arguments."))
    end
    value = float(x)
    isfinite(value) || return value
    radix = base === nothing ? 10 : base
    places = digits === nothing ? sigdigits - digits_before_point(value, radix) : digits
    places >= 0 && return round_after_point(value, mode, oftype(value, radix), places)
    return round_to_multiple(value, mode, oftype(value, radix)^(-places))
end

function digits_before_point(x::AbstractFloat, radix)
    iszero(x) && return 0
    return 1 + (radix == 2 ? exponent(x) : floor(Int, radix == 10 ? log10(abs(x)) : log(radix, abs(x))))
end

function round_after_point(x::T, mode::RoundingMode, radix::T, places) where {T}
    scale = radix^places
    if isfinite(scale)
        rounded = round(x * scale, mode) / scale
    else
        root = radix^(T(places) / 2)
        rounded = round(x * root * root, mode) / root / root
    end
    # Scaling overflows only when `x` has no digits that far down.
    return isfinite(rounded) ? rounded : x
end

function round_to_multiple(x::T, mode::RoundingMode, step::T) where {T}
    rounded = round(x / step, mode) * step
    isfinite(rounded) && return rounded
    outward = (mode === RoundUp && x > 0) || (mode === RoundDown && x < 0)
    return copysign(outward ? T(Inf) : zero(T), x)
end

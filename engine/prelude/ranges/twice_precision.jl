# Numbers held as the sum of two floats, which give a range's elements bits to spare.
#
# The parts may carry units, so nothing here assumes that a product has the type of its factors.

# `lo` is much the smaller.
struct TwicePrecision{T}
    hi::T
    lo::T
end

const Precise = TwicePrecision{Float64}

TwicePrecision(x) = TwicePrecision(x, zero(x))

function TwicePrecision{T}(x) where {T}
    high = convert(T, x)
    isfinite(high) || return TwicePrecision{T}(high, zero(high))
    return TwicePrecision{T}(high, x isa Integer ? x - round(promote_type(Int128, typeof(x)), high) : x - high)
end

function TwicePrecision{T}(x::TwicePrecision) where {T}
    x isa TwicePrecision{T} && return x
    return TwicePrecision{T}(x.hi) + TwicePrecision{T}(x.lo)
end

function (::Type{T})(x::TwicePrecision{S}) where {T<:Number,S}
    return T <: Integer || promote_type(T, S) === S ? T(x.hi + x.lo)::T : (T(x.hi) + T(x.lo))::T
end

convert(::Type{T}, x::TwicePrecision) where {T<:Number} = T(x)
convert(::Type{TwicePrecision{T}}, x::Union{Number,TwicePrecision}) where {T} = TwicePrecision{T}(x)
promote_rule(::Type{TwicePrecision{T}}, ::Type{TwicePrecision{S}}) where {T,S} = TwicePrecision{promote_type(T, S)}
promote_rule(::Type{TwicePrecision{T}}, ::Type{S}) where {T,S<:Number} = TwicePrecision{promote_type(T, S)}
eltype(::Type{TwicePrecision{T}}) where {T} = T
zero(::Type{TwicePrecision{T}}) where {T} = TwicePrecision(zero(T))
zero(x::TwicePrecision) = TwicePrecision(zero(x.hi))
float(x::TwicePrecision) = TwicePrecision(float(x.hi), float(x.lo))
big(x::TwicePrecision) = big(x.hi) + big(x.lo)

rounded_value(x) = x isa TwicePrecision ? x.hi + x.lo : x

# Dekker's sum, whose second part is the rounding error of the first.
@inline function exact_sum(x, y)
    a, b = promote(x, y)
    total = a + b
    lost = __ifelse(abs(a) >= abs(b), (a - total) + b, (b - total) + a)
    return TwicePrecision(total, __ifelse(isfinite(total), lost, zero(total)))
end

function exact_product(x, y)
    a, b = promote(x, y)
    rounded = a * b
    a isa AbstractFloat && isfinite(rounded) || return TwicePrecision(rounded)
    # Float16's own `fma` rounds twice.
    return TwicePrecision(rounded, a isa Float16 ? Float16(Float32(a) * b - rounded) : fma(a, b, -rounded))
end

-(x::TwicePrecision) = TwicePrecision(-x.hi, -x.lo)

function +(x::TwicePrecision, y::TwicePrecision)
    leading = exact_sum(x.hi, y.hi)
    return exact_sum(leading.hi, leading.lo + x.lo + y.lo)
end

function *(x::TwicePrecision, y::TwicePrecision)
    high, low = mul12(x.hi, y.hi)
    has_exponent(high) || return TwicePrecision(high, isfinite(high) ? high : zero(high))
    return exact_sum(high, low + (x.lo * y.hi + x.hi * y.lo))
end

function /(x::TwicePrecision, y::TwicePrecision)
    quotient = x.hi / y.hi
    has_exponent(quotient) || return TwicePrecision(quotient, isfinite(quotient) ? quotient : zero(quotient))
    high, low = mul12(quotient, y.hi)
    return exact_sum(quotient, ((x.hi - high) - low + x.lo - quotient * y.lo) / y.hi)
end

function sqrt(x::TwicePrecision{<:AbstractFloat})
    root = sqrt(x.hi)
    return has_exponent(root) ? exact_sum(root, (fma(-root, root, x.hi) + x.lo) / (2 * root)) : TwicePrecision(root)
end

# An integer may have more bits than one float does.
operand_for(::TwicePrecision{T}, y::Number) where {T} =
    T <: IEEEFloat && y isa BitInteger ? TwicePrecision{T}(y) : TwicePrecision(y)

+(x::TwicePrecision, y::Number) = x + operand_for(x, y)
+(x::Number, y::TwicePrecision) = y + x
-(x::TwicePrecision, y::TwicePrecision) = x + -y
-(x::TwicePrecision, y::Number) = x - operand_for(x, y)
-(x::Number, y::TwicePrecision) = -y + x
*(x::TwicePrecision, y::Number) = exact_sum(x.hi, x.lo) * operand_for(x, y)
*(x::Number, y::TwicePrecision) = y * x
/(x::TwicePrecision, y::Number) = exact_sum(x.hi, x.lo) / operand_for(x, y)

==(x::TwicePrecision, y::TwicePrecision) = x.hi == y.hi && x.lo == y.lo
<(x::TwicePrecision, y::TwicePrecision) = x.hi < y.hi || (x.hi == y.hi && x.lo < y.lo)

# Moves the last `bits` bits of the high part into the low one.
function shorten_high_part(x::TwicePrecision{T}, bits::Integer) where {T<:IEEEFloat}
    isfinite(x.hi) || return x
    high = reinterpret(T, float_bits(x.hi) >> bits << bits)
    return TwicePrecision(high, (x.hi - high) + x.lo)
end

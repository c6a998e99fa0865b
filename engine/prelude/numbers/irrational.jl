# Irrational constants, which take the precision of whatever they meet.

export AbstractIrrational, Irrational, π, pi, ℯ, MathConstants
public MathConstants: π, pi, ℯ, e, γ, eulergamma, φ, golden, catalan

abstract type AbstractIrrational <: Real end

struct Irrational{name} <: AbstractIrrational end

const π = Irrational{:π}()
const pi = π
const ℯ = Irrational{:ℯ}()
const e = ℯ
const γ = Irrational{:γ}()
const eulergamma = γ
const φ = Irrational{:φ}()
const golden = φ
const catalan = Irrational{:catalan}()

# The nearest Float64, and whether the constant lies above it.
nearest_float(x::AbstractIrrational) = (Float64(x), big(x) > Float64(x))
nearest_float(::Irrational{:π}) = (3.141592653589793, true)
nearest_float(::Irrational{:ℯ}) = (2.718281828459045, true)
nearest_float(::Irrational{:γ}) = (0.5772156649015329, false)
nearest_float(::Irrational{:φ}) = (1.618033988749895, false)
nearest_float(::Irrational{:catalan}) = (0.915965594177219, true)

const KnownIrrational = Union{Irrational{:π},Irrational{:ℯ},Irrational{:γ},Irrational{:φ},Irrational{:catalan}}

Float64(x::KnownIrrational) = nearest_float(x)[1]
Float32(x::AbstractIrrational) = Float32(Float64(x))
Float16(x::AbstractIrrational) = Float16(Float32(x))
AbstractFloat(x::AbstractIrrational) = Float64(x)
float(::Type{<:AbstractIrrational}) = Float64

function Rational{T}(x::AbstractIrrational) where {T<:Integer}
    T <: BitInteger || throw(ArgumentError("no Rational{$T} is nearest to $x; use rationalize with a tolerance"))
    return rationalize(T, BigFloat(x; precision=512); tol=0)
end

function promote_rule(::Type{S}, ::Type{T}) where {S<:AbstractIrrational,T<:Number}
    T <: Real || return T <: Complex ? promote_type(promote_type(S, real(T)), T) : promote_type(Float64, T)
    return T <: AbstractIrrational ? Float64 : T <: IEEEFloat ? T : promote_type(Float64, T)
end

zero(::Type{<:AbstractIrrational}) = false
one(::Type{<:AbstractIrrational}) = true
isinteger(::AbstractIrrational) = false
isfinite(::AbstractIrrational) = true
sign(x::AbstractIrrational) = sign(Float64(x))
widen(::Type{T}) where {T<:AbstractIrrational} = T
hash(x::AbstractIrrational, seed::UInt) = hash(Float64(x), ~seed)

-(x::AbstractIrrational) = -Float64(x)
+(x::AbstractIrrational, y::AbstractIrrational) = Float64(x) + Float64(y)
-(x::AbstractIrrational, y::AbstractIrrational) = Float64(x) - Float64(y)
*(x::AbstractIrrational, y::AbstractIrrational) = Float64(x) * Float64(y)
/(x::AbstractIrrational, y::AbstractIrrational) = Float64(x) / Float64(y)
^(x::AbstractIrrational, y::AbstractIrrational) = Float64(x)^Float64(y)
^(x::AbstractIrrational, power::Integer) = power_by_squaring(Float64(x), power)

# The narrower methods settle ambiguities with those that name the type of the power.
^(::Irrational{:ℯ}, power::Number) = exp(power)
^(::Irrational{:ℯ}, power::Integer) = exp(power)
^(::Irrational{:ℯ}, power::Rational) = exp(power)
^(::Irrational{:ℯ}, power::Complex) = exp(power)
^(::Irrational{:ℯ}, power::AbstractIrrational) = exp(power)
literal_pow(::typeof(^), ::Irrational{:ℯ}, ::Val{power}) where {power} = exp(power)

log(::Irrational{:ℯ}) = 1
log(::Irrational{:ℯ}, x::Number) = log(x)
sin(::Irrational{:π}) = 0.0
cos(::Irrational{:π}) = -1.0
tan(::Irrational{:π}) = 0.0
cot(::Irrational{:π}) = -Inf

==(x::AbstractIrrational, y::AbstractIrrational) = x === y
==(::AbstractIrrational, ::Real) = false
==(::Real, ::AbstractIrrational) = false
<(x::AbstractIrrational, y::AbstractIrrational) = x !== y && Float64(x) < Float64(y)
<(x::AbstractIrrational, y::ExactlyComparable) = !isnan(y) && !lies_above(x, y)
<(x::ExactlyComparable, y::AbstractIrrational) = !isnan(x) && lies_above(y, x)
<=(x::AbstractIrrational, y::AbstractIrrational) = x === y || x < y
<=(x::AbstractIrrational, y::ExactlyComparable) = x < y
<=(x::ExactlyComparable, y::AbstractIrrational) = x < y

const ExactlyComparable = Union{IEEEFloat,BigFloat,Rational}

function lies_above(constant::AbstractIrrational, x::Real)
    x isa IEEEFloat && x != Float64(constant) && return x < Float64(constant)
    nearest, is_above = nearest_float(constant)
    if x isa IEEEFloat || x <= prevfloat(nearest) || x >= nextfloat(nearest)
        return x == nearest ? is_above : x < nearest
    end
    return lies_above_closely(constant, x)
end

show(io::IO, ::Irrational{name}) where {name} = print(io, name)

function show(io::IO, ::PlainText, x::Irrational)
    wants_compact_numbers(io) ? show(io, x) : print(io, x, " = ", first(string(Float64(x)), 15), "...")
end

# `definition` gives the constant as a BigFloat of the current precision, and `value` as a Float64.
macro irrational(name::Symbol, value, definition)
    T = Irrational{name}
    return quote
        const $(esc(name)) = $T()
        function Base.BigFloat(::$T, mode::BigRounding=RoundNearest; precision::Integer=Base.precision(BigFloat))
            closer = setprecision(() -> $(esc(definition)), BigFloat, precision + 64)
            return BigFloat(closer::BigFloat, mode; precision)::BigFloat
        end
        let wide = Float64($(esc(value))), narrow = Float32(big($T()))
            wide == Float64(big($T())) || throw(AssertionError($("the value of $name is not its definition's")))
            Base.Float64(::$T) = wide
            Base.Float32(::$T) = narrow
        end
    end
end

macro irrational(name::Symbol, definition)
    return esc(:(Base.@irrational $name $definition $definition))
end

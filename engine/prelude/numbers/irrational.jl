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
nearest_float(::Irrational{:π}) = (3.141592653589793, true)
nearest_float(::Irrational{:ℯ}) = (2.718281828459045, true)
nearest_float(::Irrational{:γ}) = (0.5772156649015329, false)
nearest_float(::Irrational{:φ}) = (1.618033988749895, false)
nearest_float(::Irrational{:catalan}) = (0.915965594177219, true)

Float64(x::Irrational) = nearest_float(x)[1]
Float32(x::Irrational) = Float32(Float64(x))
Float16(x::AbstractIrrational) = Float16(Float32(x))
AbstractFloat(x::AbstractIrrational) = Float64(x)

function Rational{T}(x::AbstractIrrational) where {T<:Integer}
    T <: BitInteger || throw(ArgumentError("no Rational{$T} is nearest to $x; use rationalize with a tolerance"))
    return rationalize(T, BigFloat(x; precision=512); tol=0)
end

function promote_rule(::Type{<:AbstractIrrational}, ::Type{T}) where {T<:Real}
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

==(x::AbstractIrrational, y::AbstractIrrational) = x === y
==(::AbstractIrrational, ::Real) = false
==(::Real, ::AbstractIrrational) = false
<(x::Irrational, y::Irrational) = Float64(x) < Float64(y)
<(x::Irrational, y::Union{AbstractFloat,Rational}) = !isnan(y) && !lies_above(x, y)
<(x::Union{AbstractFloat,Rational}, y::Irrational) = !isnan(x) && lies_above(y, x)
<=(x::Irrational, y::Irrational) = Float64(x) <= Float64(y)
<=(x::Irrational, y::Union{AbstractFloat,Rational}) = x < y
<=(x::Union{AbstractFloat,Rational}, y::Irrational) = x < y

function lies_above(constant::Irrational, x::Real)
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

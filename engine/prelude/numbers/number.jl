# What every Number and Real gets for free: operators that promote, functions derived from a few
# others, and the behaviour of a collection that holds only itself.

export +, -, *, /, \, zero, one, oneunit, iszero, isone, inv, abs, abs2, sign, signbit, copysign, flipsign
export float, big, widen, widemul, real, imag, conj, reim, angle, isreal, isinteger, isnan, isinf, isfinite
export muladd, fma, clamp, evalpoly, isapprox, ≈, ≉, adjoint, transpose

+(x::Number, y::Number) = apply_promoted(+, x, y)
-(x::Number, y::Number) = apply_promoted(-, x, y)
*(x::Number, y::Number) = apply_promoted(*, x, y)
/(x::Number, y::Number) = apply_promoted(/, x, y)
\(x, y) = adjoint(adjoint(y) / adjoint(x))
\(x::Real, y::Real) = y / x
+(x::Number) = x
*(x::Number) = x
inv(x::Number) = one(x) / x

==(x::Number, y::Number) = typeof(x) === typeof(y) ? x === y : apply_promoted(==, x, y)
<(x::Real, y::Real) = apply_promoted(<, x, y)
<=(x::Real, y::Real) = typeof(x) === typeof(y) ? (x < y) | (x == y) : apply_promoted(<=, x, y)
isless(x::Real, y::Real) = x < y

min(x::Real, y::Real) = typeof(x) === typeof(y) ? __ifelse(y < x, y, x) : apply_promoted(min, x, y)
max(x::Real, y::Real) = typeof(x) === typeof(y) ? __ifelse(y < x, x, y) : apply_promoted(max, x, y)
min(x::Real) = x
max(x::Real) = x
minmax(x::Real) = (x, x)
minmax(x::Real, y::Real) = (min(x, y), max(x, y))

function clamp(x, low, high)
    T = promote_type(typeof(x), typeof(low), typeof(high))
    return __ifelse(x > high, convert(T, high), __ifelse(x < low, convert(T, low), convert(T, x)))
end
clamp(x, ::Type{T}) where {T<:Integer} = x > typemax(T) ? typemax(T) : x < typemin(T) ? typemin(T) : convert(T, x)

zero(x::Number) = zero(typeof(x))
zero(::Type{T}) where {T<:Number} = convert(T, 0)
one(x::Number) = one(typeof(x))
one(::Type{T}) where {T<:Number} = convert(T, 1)
oneunit(x) = typeof(x)(one(x))
oneunit(::Type{T}) where {T} = T(one(T))
iszero(x) = x == zero(x)
isone(x) = x == one(x)
typemin(x::Real) = typemin(typeof(x))
typemax(x::Real) = typemax(typeof(x))

signbit(x::Real) = x < 0
abs(x::Real) = signbit(x) ? -x : x
abs2(x::Number) = abs(x)^2
abs2(x::Real) = x * x
sign(x::Number) = x / abs(iszero(x) ? oneunit(x) : x)
sign(x::Real) = x < zero(x) ? oftype(x, -1) : x > zero(x) ? one(x) : x
flipsign(x::Real, y::Real) = signbit(y) ? -x : +x
copysign(x::Real, y::Real) = signbit(x) == signbit(y) ? +x : -x

isnan(::Number) = false
isfinite(x::Number) = iszero(x - x)
isfinite(x::Real) = applicable(decompose, x) ? decompose(x)[3] != 0 : iszero(x - x)
isinf(x::Number) = !isnan(x) && !isfinite(x)
isinteger(::Integer) = true
isfinite(::Integer) = true

real(x::Real) = x
real(::Type{T}) where {T} = T <: Real ? T : T <: Complex ? fieldtype(T, 1) : typeof(real(zero(T)))
imag(x::Real) = zero(x)
conj(x::Real) = x
reim(x) = (real(x), imag(x))
isreal(::Real) = true
angle(x::Real) = atan(zero(x), x)
adjoint(x::Number) = conj(x)
transpose(x::Number) = x

float(x) = AbstractFloat(x)
float(x::AbstractFloat) = x
float(::Type{T}) where {T<:Number} = T <: AbstractFloat ? T : typeof(float(zero(T)))
big(::Type{T}) where {T<:Number} = typeof(big(zero(T)))
widen(x::Number) = convert(widen(typeof(x)), x)
widemul(x::Number, y::Number) = widen(x) * widen(y)

muladd(x, y, z) = x * y + z
function muladd(x::Number, y::Number, z::Number)
    return have_one_type(x, y, z) ? x * y + z : muladd(promote(x, y, z)...)
end

function fma(x::Number, y::Number, z::Number)
    have_one_type(x, y, z) || return fma(promote(x, y, z)...)
    x isa Union{Integer,Rational} || throw_not_defined(fma, typeof(x))
    return x * y + z
end

evalpoly(x, coefficients::Tuple) = evaluate_nested(x, coefficients...)
evaluate_nested(x, constant) = constant
@inline evaluate_nested(x, constant, rest...) = muladd(x, evaluate_nested(x, rest...), constant)

function evalpoly(x, coefficients::AbstractVector)
    total = coefficients[end]
    for index in lastindex(coefficients)-1:-1:firstindex(coefficients)
        total = muladd(x, total, coefficients[index])
    end
    return total
end

rtoldefault(::Type{T}) where {T<:AbstractFloat} = sqrt(eps(T))
rtoldefault(::Type{<:Real}) = 0
rtoldefault(::Type{T}) where {T<:Number} = rtoldefault(real(T))

# An absolute tolerance replaces the default relative one, which is that of the less precise type.
function rtoldefault(x, y, atol::Real)
    tolerance = max(rtoldefault(x isa Type ? x : typeof(x)), rtoldefault(y isa Type ? y : typeof(y)))
    return atol > 0 ? zero(tolerance) : tolerance
end

function isapprox(x::Number, y::Number; atol::Real=0, rtol::Real=rtoldefault(x, y, atol),
                  nans::Bool=false, norm=abs)
    x == y && return true
    isfinite(x) && isfinite(y) || return nans && isnan(x) && isnan(y)
    if x isa Integer && y isa Integer
        norm === abs && atol < 1 && rtol == 0 && return false
        return norm(x < y ? y - x : x - y) <= max(atol, rtol * max(norm(uabs(x)), norm(uabs(y))))
    end
    # The least integer of a type has no absolute value in it.
    a, b = x isa BitSigned && y isa AbstractFloat || y isa BitSigned && x isa AbstractFloat ? promote(x, y) : (x, y)
    return norm(x - y) <= max(atol, rtol * max(norm(a), norm(b)))
end
isapprox(y; options...) = x -> isapprox(x, y; options...)
const ≈ = isapprox
≉(x, y; options...) = !isapprox(x, y; options...)

iterate(x::Number) = (x, nothing)
iterate(::Number, state) = nothing
length(::Number) = 1
size(::Number) = ()
size(::Number, dimension::Integer) = dimension < 1 ? throw(BoundsError()) : 1
axes(::Number) = ()
axes(x::Number, dimension::Integer) = OneTo(size(x, dimension))
keys(::Number) = OneTo(1)
ndims(::Union{Number,Type{<:Number}}) = 0
eltype(::Type{T}) where {T<:Number} = T
IteratorSize(::Type{<:Number}) = HasShape{0}()
firstindex(::Number) = 1
lastindex(::Number) = 1
first(x::Number) = x
last(x::Number) = x
isempty(::Number) = false
in(x::Number, y::Number) = x == y
copy(x::Number) = x
getindex(x::Number, indices::Integer...) = all(isone, indices) ? x : throw(BoundsError(x, indices))
getindex(x::Number, index::CartesianIndex) = x[index.I...]
get(x::Number, index::Union{Integer,Tuple}, default) = all(isone, index) ? x : default
get(default::Union{Function,Type}, x::Number, index::Union{Integer,Tuple}) = all(isone, index) ? x : default()

# Roots, exponentials and hyperbolic functions of real numbers.
#
# The narrower floats are computed as Float64 and rounded, which makes them correctly rounded in all but
# the rarest cases. Any other real number goes through `float`.

export sqrt, √, cbrt, ∛, fourthroot, ∜, hypot, exp, exp2, exp10, expm1
export sinh, cosh, tanh, asinh, acosh, atanh, sech, csch, coth, asech, acsch, acoth

const √ = sqrt
const ∛ = cbrt
const ∜ = fourthroot

@noinline throw_domain(value, message::String) = throw(DomainError(value, message))

@noinline function throw_complex_result(name::Symbol, x)
    given = name === :log1p ? "a real argument < -1" : "a negative real argument"
    throw(DomainError(x, "$name was called with $given but will only return a complex result " *
                         "if called with a complex argument. Try $name(Complex(x))."))
end

@inline function apply_to_float(operation::F, x::Real) where {F}
    value = float(x)
    typeof(value) === typeof(x) && throw(MethodError(operation, (x,)))
    return operation(value)
end

sqrt(x::Float64) = __float_less(x, 0.0) ? throw_complex_result(:sqrt, x) : __float_sqrt(x)
sqrt(x::Float32) = __float_less(x, 0.0f0) ? throw_complex_result(:sqrt, x) : __float_sqrt(x)
sqrt(x::Float16) = Float16(sqrt(Float32(x)))
fourthroot(x::Real) = sqrt(sqrt(x))

cbrt(x::T) where {T<:IEEEFloat} = T(rounded_cube_root(Float64(x)))

# One Newton step on an exact residual makes libm's root the nearest one, so that cubes come out whole.
function rounded_cube_root(x::Float64)
    has_exponent(x) || return x
    abs(x) < 0x1p-900 && return rounded_cube_root(x * 0x1p300) * 0x1p-100
    root = __cbrt(x)
    square = root * root
    residual = fma(square, root, -x) + fma(root, root, -square) * root
    return root - residual / (3 * square)
end

hypot(x::T, y::T) where {T<:IEEEFloat} = T(__hypot(Float64(x), Float64(y)))
hypot(x::Number) = float_size(x)
hypot(x::Number, y::Number, rest::Number...) = root_of_squares(promote(map(float_size, (x, y, rest...))...))

float_size(x::Number) = abs(float(x))

root_of_squares(sizes::Tuple{T,T}) where {T<:IEEEFloat} = hypot(sizes...)

function root_of_squares(sizes::Tuple)
    largest = first(sizes)
    for size in sizes
        isinf(size) && return size
        largest = max(largest, size)
    end
    has_exponent(largest) || return largest
    # Scaling a float by a power of two is exact.
    scale = largest isa IEEEFloat ? largest / significand(largest) : largest
    return oftype(largest, scale * sqrt(+(map(size -> abs2(size / scale), sizes)...)))::typeof(largest)
end

exp(x::Float64) = __exp(x)
exp(x::T) where {T<:IEEEFloat} = T(__exp(Float64(x)))
exp2(x::T) where {T<:IEEEFloat} = T(__exp2(Float64(x)))
exp10(x::Float64) = __pow(10.0, x)
exp10(x::T) where {T<:IEEEFloat} = T(__exp10(Float64(x)))
expm1(x::T) where {T<:IEEEFloat} = T(__expm1(Float64(x)))

sinh(x::T) where {T<:IEEEFloat} = T(__sinh(Float64(x)))
cosh(x::T) where {T<:IEEEFloat} = T(__cosh(Float64(x)))
tanh(x::T) where {T<:IEEEFloat} = T(__tanh(Float64(x)))
asinh(x::T) where {T<:IEEEFloat} = T(__asinh(Float64(x)))

function acosh(x::T) where {T<:IEEEFloat}
    x < 1 && throw_domain(x, "acosh(x) is only defined for x ≥ 1.")
    return T(__acosh(Float64(x)))
end

function atanh(x::T) where {T<:IEEEFloat}
    abs(x) > 1 && throw_domain(x, "atanh(x) is only defined for |x| ≤ 1.")
    return T(__atanh(Float64(x)))
end

sech(x::Number) = inv(cosh(x))
csch(x::Number) = inv(sinh(x))
coth(x::Number) = inv(tanh(x))
asech(x::Number) = acosh(inv(x))
acsch(x::Number) = asinh(inv(x))
acoth(x::Number) = atanh(inv(x))

sqrt(x::Real) = apply_to_float(sqrt, x)
cbrt(x::Real) = x isa AbstractFloat ? flipsign(abs(x)^(1//3), x) : apply_to_float(cbrt, x)
exp(x::Real) = apply_to_float(exp, x)
exp2(x::Real) = x isa AbstractFloat ? 2^x : apply_to_float(exp2, x)
exp10(x::Real) = x isa AbstractFloat ? 10^x : apply_to_float(exp10, x)
expm1(x::Real) = apply_to_float(expm1, x)
sinh(x::Real) = apply_to_float(sinh, x)
cosh(x::Real) = apply_to_float(cosh, x)
tanh(x::Real) = apply_to_float(tanh, x)
asinh(x::Real) = apply_to_float(asinh, x)
acosh(x::Real) = apply_to_float(acosh, x)
atanh(x::Real) = apply_to_float(atanh, x)

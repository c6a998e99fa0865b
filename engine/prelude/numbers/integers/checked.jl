# Integer arithmetic that reports overflow instead of wrapping.

public Checked: checked_add, checked_sub, checked_mul, checked_neg, checked_abs, checked_div, checked_rem
public Checked: checked_pow, checked_length, checked_fld, checked_mod, checked_cld
public Checked: add_with_overflow, sub_with_overflow, mul_with_overflow

add_with_overflow(x::T, y::T) where {T<:BitSigned} = (__add(x, y), __add_overflows_signed(x, y))
add_with_overflow(x::T, y::T) where {T<:BitUnsigned} = (__add(x, y), __add_overflows_unsigned(x, y))
sub_with_overflow(x::T, y::T) where {T<:BitSigned} = (__subtract(x, y), __subtract_overflows_signed(x, y))
sub_with_overflow(x::T, y::T) where {T<:BitUnsigned} = (__subtract(x, y), __subtract_overflows_unsigned(x, y))
mul_with_overflow(x::T, y::T) where {T<:BitSigned} = (__multiply(x, y), __multiply_overflows_signed(x, y))
mul_with_overflow(x::T, y::T) where {T<:BitUnsigned} = (__multiply(x, y), __multiply_overflows_unsigned(x, y))

# Any other integer type is taken to grow, or to check for itself.
add_with_overflow(x::T, y::T) where {T<:Integer} = (x + y, false)
sub_with_overflow(x::T, y::T) where {T<:Integer} = (x - y, false)
mul_with_overflow(x::T, y::T) where {T<:Integer} = (x * y, false)

checked_add(x::Integer, y::Integer) = apply_checked(add_with_overflow, :+, promote(x, y)...)
checked_sub(x::Integer, y::Integer) = apply_checked(sub_with_overflow, :-, promote(x, y)...)
checked_mul(x::Integer, y::Integer) = apply_checked(mul_with_overflow, :*, promote(x, y)...)
checked_add(x::Int, y::Int) = __add_overflows_signed(x, y) ? throw_overflow(:+, x, y) : __add(x, y)
checked_sub(x::Int, y::Int) = __subtract_overflows_signed(x, y) ? throw_overflow(:-, x, y) : __subtract(x, y)
checked_mul(x::Int, y::Int) = __multiply_overflows_signed(x, y) ? throw_overflow(:*, x, y) : __multiply(x, y)
checked_add(x::Integer) = +x
checked_mul(x::Integer) = x
checked_add(x, y, z, rest...) = checked_add(checked_add(x, y), z, rest...)
checked_mul(x, y, z, rest...) = checked_mul(checked_mul(x, y), z, rest...)

@inline function apply_checked(operation::F, name::Symbol, x, y) where {F}
    outcome = operation(x, y)
    getfield(outcome, 2) && throw_overflow(name, x, y)
    return getfield(outcome, 1)
end

@noinline throw_overflow(name::Symbol, x, y) = throw(OverflowError("$x $name $y overflowed for type $(typeof(x))"))

checked_neg(x::Integer) = checked_sub(zero(x), x)

function checked_abs(x::Integer)
    result = abs(x)
    signbit(result) && throw_absolute_overflow(x)
    return result
end

@noinline function throw_absolute_overflow(x)
    throw(OverflowError("checked arithmetic: cannot compute |x| for x = $x::$(typeof(x))"))
end

# Division always checks.
checked_div(x::Integer, y::Integer) = div(x, y)
checked_rem(x::Integer, y::Integer) = rem(x, y)
checked_fld(x::Integer, y::Integer) = fld(x, y)
checked_mod(x::Integer, y::Integer) = mod(x, y)
checked_cld(x::Integer, y::Integer) = cld(x, y)

checked_pow(x::Integer, power::Integer) = power_by_squaring(x, power, checked_mul)

# Bool: logic, and arithmetic in which it counts as 0 or 1.

export !, &, |, ~, xor, ⊻, nand, ⊼, nor, ⊽

!(x::Bool) = __not(x)
~(x::Bool) = __not(x)
(&)(x::Bool, y::Bool) = __and(x, y)
|(x::Bool, y::Bool) = __or(x, y)
xor(x::Bool, y::Bool) = __xor(x, y)
nand(operands...) = ~((&)(operands...))
nor(operands...) = ~((|)(operands...))
const ⊻ = xor
const ⊼ = nand
const ⊽ = nor

==(x::Bool, y::Bool) = __equal(x, y)
<(x::Bool, y::Bool) = __less_unsigned(x, y)
<=(x::Bool, y::Bool) = __at_most_unsigned(x, y)

Bool(x::Real) = x == 0 ? false : x == 1 ? true : throw_inexact(:Bool, Bool, x)
typemin(::Type{Bool}) = false
typemax(::Type{Bool}) = true
signbit(::Bool) = false
sign(x::Bool) = x
abs(x::Bool) = x

+(x::Bool) = Int(x)
-(x::Bool) = -Int(x)
+(x::Bool, y::Bool) = Int(x) + Int(y)
-(x::Bool, y::Bool) = Int(x) - Int(y)
*(x::Bool, y::Bool) = __and(x, y)
div(x::Bool, y::Bool) = y ? x : throw_divide_error()
rem(x::Bool, y::Bool) = y ? false : throw_divide_error()

# Against a float `false` is a strong zero: it keeps the sign of -0.0 in a sum, and cancels even NaN
# in a product.
+(x::Bool, y::AbstractFloat) = x ? one(y) + y : y
+(x::AbstractFloat, y::Bool) = y + x
*(x::Bool, y::AbstractFloat) = __ifelse(x, y, copysign(zero(y), y))
*(x::AbstractFloat, y::Bool) = y * x

# The fixed-width integers: their limits, wrapping arithmetic and order.

export typemin, typemax, signed, unsigned, isodd, iseven

const BitSigned = Union{Int8,Int16,Int32,Int64,Int128}
const BitUnsigned = Union{UInt8,UInt16,UInt32,UInt64,UInt128}
const BitInteger = Union{BitSigned,BitUnsigned}
const UpTo8Bits = Union{Int8,UInt8}
const UpTo16Bits = Union{UpTo8Bits,Int16,UInt16}
const UpTo32Bits = Union{UpTo16Bits,Int32,UInt32}
const UpTo64Bits = Union{UpTo32Bits,Int64,UInt64}

zero(::Type{T}) where {T<:BitInteger} = __resize_signed(T, 0)
one(::Type{T}) where {T<:BitInteger} = __resize_signed(T, 1)
typemin(::Type{T}) where {T<:BitUnsigned} = __resize_signed(T, 0)
typemax(::Type{T}) where {T<:BitUnsigned} = __resize_signed(T, -1)
typemin(::Type{T}) where {T<:BitSigned} = __not(typemax(T))
typemax(::Type{T}) where {T<:BitSigned} = __shift_right_unsigned(__resize_signed(T, -1), 0x0000000000000001)

+(x::T, y::T) where {T<:BitInteger} = __add(x, y)
-(x::T, y::T) where {T<:BitInteger} = __subtract(x, y)
*(x::T, y::T) where {T<:BitInteger} = __multiply(x, y)
-(x::T) where {T<:BitInteger} = __subtract(__resize_signed(T, 0), x)

+(x::Integer, y::Integer) = apply_wrapped(+, x, y)
-(x::Integer, y::Integer) = apply_wrapped(-, x, y)
*(x::Integer, y::Integer) = apply_wrapped(*, x, y)
/(x::Integer, y::Integer) = have_float_quotient(x, y) ? float(x) / float(y) : apply_promoted(/, x, y)
/(x::Int, y::Int) = __float_divide(__signed_to_float(Float64, x), __signed_to_float(Float64, y))
inv(x::Integer) = float(one(x)) / float(x)

have_float_quotient(x, y) = typeof(x) === typeof(y) || (x isa BitInteger && y isa BitInteger)

# Mixed integers wrap into their common type, where `promote` would refuse a negative one.
@inline function apply_wrapped(operation::F, x, y) where {F}
    T = promote_type(typeof(x), typeof(y))
    T <: BitInteger || return apply_promoted(operation, x, y)
    return operation(rem(x, T), rem(y, T))
end

==(x::T, y::T) where {T<:BitInteger} = __equal(x, y)
<(x::T, y::T) where {T<:BitSigned} = __less_signed(x, y)
<(x::T, y::T) where {T<:BitUnsigned} = __less_unsigned(x, y)
<=(x::T, y::T) where {T<:BitSigned} = __at_most_signed(x, y)
<=(x::T, y::T) where {T<:BitUnsigned} = __at_most_unsigned(x, y)
!=(x::Int, y::Int) = __not(__equal(x, y))
>(x::Int, y::Int) = __less_signed(y, x)
>=(x::Int, y::Int) = __at_most_signed(y, x)
min(x::Int, y::Int) = __ifelse(__less_signed(y, x), y, x)
max(x::Int, y::Int) = __ifelse(__less_signed(y, x), x, y)

signbit(x::T) where {T<:BitSigned} = __less_signed(x, __resize_signed(T, 0))
signbit(::Unsigned) = false
abs(x::BitSigned) = __ifelse(signbit(x), -x, x)
abs(x::Unsigned) = x

# The absolute value in a type that holds it even for typemin.
uabs(x::BitSigned) = unsigned(abs(x))
uabs(x::Int) = __bitcast(UInt64, __ifelse(__less_signed(x, 0), __subtract(0, x), x))
uabs(x::Bool) = UInt8(x)
uabs(x::Integer) = abs(x)

isodd(x::Union{Bool,BitInteger}) = __equal(__and(__resize_unsigned(Int, x), 1), 1)
isodd(x::Real) = isinteger(x) && !iszero(rem(x, 2))
isodd(x::Number) = isreal(x) && isodd(real(x))
iseven(x::Number) = isinteger(x) && !isodd(x)

unsigned(::Type{Int8}) = UInt8
unsigned(::Type{Int16}) = UInt16
unsigned(::Type{Int32}) = UInt32
unsigned(::Type{<:Union{Bool,Int64}}) = UInt64
unsigned(::Type{Int128}) = UInt128
unsigned(::Type{T}) where {T<:Unsigned} = T
signed(::Type{UInt8}) = Int8
signed(::Type{UInt16}) = Int16
signed(::Type{UInt32}) = Int32
signed(::Type{<:Union{Bool,UInt64}}) = Int64
signed(::Type{UInt128}) = Int128
signed(::Type{T}) where {T<:Signed} = T
unsigned(x::Integer) = rem(x, unsigned(typeof(x)))
signed(x::Integer) = rem(x, signed(typeof(x)))

widen(::Type{Int8}) = Int16
widen(::Type{Int16}) = Int32
widen(::Type{Int32}) = Int64
widen(::Type{Int64}) = Int128
widen(::Type{UInt8}) = UInt16
widen(::Type{UInt16}) = UInt32
widen(::Type{UInt32}) = UInt64
widen(::Type{UInt64}) = UInt128

widemul(x::Int, y::Int) = __multiply(__resize_signed(Int128, x), __resize_signed(Int128, y))
widemul(x::Signed, y::Unsigned) = widen(x) * signed(widen(y))
widemul(x::Unsigned, y::Signed) = widemul(y, x)
widemul(x::Bool, y::Number) = x * y
widemul(x::Number, y::Bool) = x * y
widemul(x::Bool, y::Bool) = x * y

hastypemax(::Type{T}) where {T} = applicable(typemax, T)

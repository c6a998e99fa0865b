# Promotion: finding the type in which mixed values meet, and converting them to it.
#
# `promote_rule` is the table that types add to, and `promote_type` reads it in both orders. All of it
# is branches on types, so the compiler folds it away.

export promote, promote_type, promote_rule, oftype

promote_rule(::Type, ::Type) = Union{}

promote_type() = Union{}
promote_type(T) = T
promote_type(T, S, U, rest...) = promote_type(T, promote_type(S, U, rest...))
promote_type(::Type{T}, ::Type{T}) where {T} = T

@inline function promote_type(::Type{T}, ::Type{S}) where {T,S}
    T === Union{} && return S
    S === Union{} && return T
    forward = promote_rule(T, S)
    backward = promote_rule(S, T)
    backward === Union{} && return forward === Union{} ? typejoin(T, S) : forward
    (forward === Union{} || forward === backward) && return backward
    # Two answers are promoted in their turn. As in Julia, rules that contradict each other recurse
    # until the stack overflows.
    return promote_type(forward, backward)
end

promote_typeof(x) = typeof(x)
promote_typeof(x, rest...) = promote_type(typeof(x), promote_typeof(rest...))

promote() = ()
promote(x) = (x,)

@inline function promote(x, y)
    typeof(x) === typeof(y) && return (x, y)
    T = promote_type(typeof(x), typeof(y))
    a = convert(T, x)
    b = convert(T, y)
    # Callers try again with the result, so no change would mean endless recursion.
    typeof(a) === typeof(x) && typeof(b) === typeof(y) && throw_unpromoted((x, y))
    return (a, b)
end

@inline function promote(x, y, z, rest...)
    before = (x, y, z, rest...)
    T = promote_typeof(x, y, z, rest...)
    after = (convert(T, x), convert(T, y), convert(T, z), convert_each(T, rest...)...)
    typeof(after) === typeof(before) && !have_one_type(before...) && throw_unpromoted(before)
    return after
end

convert_each(::Type) = ()
@inline convert_each(::Type{T}, x, rest...) where {T} = (convert(T, x), convert_each(T, rest...)...)

have_one_type(x) = true
@inline have_one_type(x, y, rest...) = typeof(x) === typeof(y) && have_one_type(y, rest...)

@noinline function throw_unpromoted(values)
    types = join(map(typeof, values), ", ", " and ")
    error("promotion of types $types failed to change any arguments")
end

# The body of every catch-all method: promote and try again, unless that cannot help.
@inline function apply_promoted(operation::F, x, y) where {F}
    typeof(x) === typeof(y) && throw_not_defined(operation, typeof(x))
    pair = promote(x, y)
    return operation(getfield(pair, 1), getfield(pair, 2))
end

@noinline throw_not_defined(operation, T) = error("$operation not defined for $T")

convert(::Type{T}, x::T) where {T<:Number} = x
convert(::Type{T}, x::Number) where {T<:Number} = T(x)::T
(::Type{T})(x::T) where {T<:Number} = x

oftype(x, y) = convert(typeof(x), y)

# Among integers the wider wins, and at equal width the unsigned. Any float beats any of them.
promote_rule(::Type{Bool}, ::Type{T}) where {T<:Number} = T
promote_rule(::Type{UInt8}, ::Type{Int8}) = UInt8
promote_rule(::Type{Int16}, ::Type{<:UpTo8Bits}) = Int16
promote_rule(::Type{UInt16}, ::Type{<:Union{UpTo8Bits,Int16}}) = UInt16
promote_rule(::Type{Int32}, ::Type{<:UpTo16Bits}) = Int32
promote_rule(::Type{UInt32}, ::Type{<:Union{UpTo16Bits,Int32}}) = UInt32
promote_rule(::Type{Int64}, ::Type{<:UpTo32Bits}) = Int64
promote_rule(::Type{UInt64}, ::Type{<:Union{UpTo32Bits,Int64}}) = UInt64
promote_rule(::Type{Int128}, ::Type{<:UpTo64Bits}) = Int128
promote_rule(::Type{UInt128}, ::Type{<:Union{UpTo64Bits,Int128}}) = UInt128
promote_rule(::Type{Float16}, ::Type{<:BitInteger}) = Float16
promote_rule(::Type{Float32}, ::Type{<:Union{BitInteger,Float16}}) = Float32
promote_rule(::Type{Float64}, ::Type{<:Union{BitInteger,Float16,Float32}}) = Float64

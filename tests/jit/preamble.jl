# What every program of generate.py may use.
abstract type Thing end
struct Flag <: Thing end
struct Both{T} <: Thing; a::T; b::T; end
struct Loose <: Thing; a; b::Union{Nothing,Float64}; end
struct Narrow <: Thing; a::Int8; b::Float32; end
mutable struct Cell <: Thing; a::Union{Int,Float64,Nothing}; b::Real; end
pair(x, y) = Both(promote(x, y)...)
number(x::Real) = x
number(x::Union{Both,Loose,Narrow}) = number(x.a)
number(x::Cell) = x.b
number(x::Tuple{Any,Vararg}) = number(x[1])
number(x) = 1
gather(first, rest...; scale = 1) = length(rest) + scale * number(first)
attempt(f, arguments...) = try repr(f(arguments...)) catch error; nameof(typeof(error)) end

# Fields that are unset or very wide, and arrays that are new
struct Partial{T} <: Thing; a::Int; b::T; Partial{T}(a) where {T} = new(a); Partial{T}(a, b) where {T} = new(a, b); end
mutable struct Lazy{T} <: Thing; a::Int; b::T; Lazy{T}(a) where {T} = new(a); Lazy{T}(a, b) where {T} = new(a, b); end
const WORDS = ntuple(string, 70)
const COUNTS = ntuple(identity, 70)
const Words, Counts = typeof(WORDS), typeof(COUNTS)
number(x::Union{Partial,Lazy}) = isdefined(x, :b) ? number(x.b) : -x.a
number(x::Vector) = isassigned(x, length(x)) ? number(x[end]) : -length(x)
changed(change, object, arguments...) = (change(object, arguments...); object)

# Types as values
number(::Type{T}) where {T<:Real} = one(T)
number(::Type{Union{}}) = 0
kind(::Type{Int}) = 1
kind(::Type{<:Real}) = 2.5
kind(::Type) = :type
kind(::Tuple{Type{Int},Any}) = 4
kind(::Tuple{DataType,Any}) = 0x05
kind(x) = nothing

# Arithmetic that is ruined if it is reordered
struct Exact <: Thing; a::Float64; b::Float64; end
function Base.:+(x::Exact, y::Float64)
    high = x.a + y
    part = high - x.a
    Exact(high, x.b + ((x.a - (high - part)) + (y - part)))
end
Base.:+(x::Float64, y::Exact) = y + x
Base.:+(x::Exact, y::Exact) = (x + y.a) + y.b
Base.:-(x::Exact, y::Float64) = x + -y
number(x::Exact) = x.b
lost(a, b) = b - ((a + b) - a)
rounded(x, shift) = (x + shift) - shift

# Error paths
figures(n) = (k = 0; while n != 0; n = div(n, 10); k += 1; end; k)
@noinline refuse(x) = throw(DomainError(x))

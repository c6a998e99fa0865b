# The forms of type and method definitions.
"A docstring." abstract type Shape{N} end
"""
Another, for a type with documented and constant fields.
"""
mutable struct Polygon{T<:Real,V<:AbstractVector{T}} <: Shape{2}
    "the corners"
    const corners::V
    label
end
primitive type Byte <: Unsigned 8 end
"Only names what it documents."
undefined(::Int)
println(Polygon([1.5], :p), " ", sizeof(Byte), " ", supertype(Polygon))

struct Sorted{T}
    low::T
    high::T
    Sorted{T}(a, b) where {T} = new(minmax(a, b)...)
    @inline Sorted(a::T) where {T} = new{T}(a, a)
    global unchecked(a::T, b::T) where {T} = new{T}(a, b)
end
struct Shadowing{T}; T::T; new::Int; Shadowing::Int end
println(Sorted{Float64}(2, 1), " ", Sorted(1), " ", unchecked(2, 1), " ", Shadowing('t', 1, 2))

function empty end
function bounded(x::T, ::Type{S} = T)::S where {Signed <: T <: Real, S >: Int}
    x
end
(p::Polygon)(i; by = 1) = by * p.corners[i]
function Base.:(==)(a::Sorted, b::Sorted)
    a.low == b.low
end
Base.:-(s::Sorted{T}) where {T} = Sorted{T}(-s.low, -s.high)
counted(xs::Vararg{Int,N}) where {N} = N
ignoring(_, _, ::Int) = :ignored
nested(x::Vector{T}) where T <: S where S = T
println((length(methods(empty)), Polygon([2], 0)(1; by = 2), -Sorted(1) == Sorted(-1), counted(1, 2),
         ignoring(1, 2, 3), nested([1])))
println((Vector{<:Real}, Pair{>:Int,<:Real}, Array{T,N} where {N,T<:Real}, @NamedTuple{a::Int, b}))

options(; kws...) = NamedTuple(kws)
point, z = (x = 1, y = 2), 3
println(options(; point.x, z, :w => 4), options(a = 1; point...), options(; NamedTuple()...), (; z), (;))

Base.@kwdef mutable struct Settings
    const depth::Int = 2
    name
end
@enum Level::UInt8 quiet = 1 loud
println(Settings(name = :n), " ", UInt8(loud), " ", sizeof(Level))

module Outer
module Inner
export visible
visible() = @__MODULE__
(⊕)(a, b) = a + 2b
end
import .Inner as Short
using .Inner: ⊕, visible as seen
import Base: +, (==), show
import Base.*
__init__() = print("ready ")
end
println(Outer.seen(), " ", Outer.Short, " ", Outer.:⊕(1, 2))

# Small types that hold one or two values: Val, Ref, Pair and VecElement.

export Val, Ref, isassigned, Pair, =>, VecElement

struct Val{x} end

@inline Val(x) = __new(Val{x})

abstract type Ref{T} end

mutable struct RefValue{T} <: Ref{T}
    x::T

    RefValue{T}() where {T} = new{T}()
    RefValue{T}(x) where {T} = new{T}(x)
end

RefValue(x) = RefValue{typeof(x)}(x)
Ref(x) = __new(RefValue{typeof(x)}, x)
Ref{T}() where {T} = RefValue{T}()
Ref{T}(x) where {T} = RefValue{T}(x)
getindex(ref::RefValue) = getfield(ref, :x)
setindex!(ref::RefValue{T}, x) where {T} = (setfield!(ref, :x, x isa T ? x : convert(T, x)); ref)
isassigned(ref::RefValue) = isdefined(ref, :x)
convert(::Type{Ref{T}}, x) where {T} = RefValue{T}(x)
convert(::Type{Ref{T}}, ref::Ref{T}) where {T} = ref
eltype(::Type{<:Ref{T}}) where {T} = T
length(::Ref) = 1
size(::Ref) = ()
axes(::Ref) = ()
IteratorSize(::Type{<:Ref}) = HasShape{0}()
ndims(::Union{Ref,Type{<:Ref}}) = 0
iterate(ref::Ref, is_done = false) = is_done ? nothing : (ref[], true)

struct Pair{A,B}
    first::A
    second::B
end

const => = Pair

length(::Pair) = 2
firstindex(::Pair) = 1
lastindex(::Pair) = 2
eltype(::Type{Pair{A,B}}) where {A,B} = Union{A,B}
getindex(pair::Pair, position::Real) = getfield(pair, Int(position))
iterate(pair::Pair, position::Int = 1) =
    position > 2 ? nothing : (getfield(pair, position), position + 1)
first(pair::Pair) = pair.first
last(pair::Pair) = pair.second
reverse(pair::Pair{A,B}) where {A,B} = Pair{B,A}(pair.second, pair.first)
==(left::Pair, right::Pair) = (left.first == right.first) & (left.second == right.second)
isequal(left::Pair, right::Pair) =
    isequal(left.first, right.first) && isequal(left.second, right.second)
isless(left::Pair, right::Pair) = isless((left.first, left.second), (right.first, right.second))
hash(pair::Pair, seed::UInt) = hash(pair.second, hash(pair.first, seed))
convert(::Type{Pair{A,B}}, pair::Pair) where {A,B} = Pair{A,B}(pair.first, pair.second)
convert(::Type{Pair{A,B}}, pair::Pair{A,B}) where {A,B} = pair
promote_rule(::Type{Pair{A,B}}, ::Type{Pair{C,D}}) where {A,B,C,D} =
    Pair{promote_type(A, C),promote_type(B, D)}

struct VecElement{T}
    value::T
end

convert(::Type{V}, x) where {V<:VecElement} = x isa V ? x : V(x)
convert(::Type{V}, x::V) where {V<:VecElement} = x

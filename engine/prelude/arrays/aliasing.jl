# Whether two arrays may share elements, so that writing to one could change the other.
#
# Arrays in memory are compared by the addresses that they span, since two of them may wrap
# overlapping parts of one buffer. A user's type names its storage by `dataids`, or by `parent`.

dataids(A::AbstractArray) =
    isbits(A) && !(A isa DenseArray) ? () :
    parent(A) === A || !(parent(A) isa AbstractArray) ? (objectid(A),) : dataids(parent(A))
dataids(A::Array) = (address_of(A),)
dataids(::AbstractRange) = ()
dataids(x) = ()

address_of(A::Array) = __address_of(__getfield(A, :data))

# The array that holds the elements.
owner_of(A::AbstractArray) = A
@inline owner_of(A::Union{SubArray,ReshapedArray,ReinterpretArray}) = owner_of(A.parent)

# Pairs of a first address and a number of bytes.
spans_of(A::AbstractArray) = map(id -> (id, UInt(1)), dataids(A))
spans_of(A::Array{T}) where {T} = ((address_of(A), (length(A) * __element_size(T)::Int) % UInt),)

@inline share_storage(A::AbstractArray, B::AbstractArray) = any_meet(spans_of(A), spans_of(B))

# Only an array that shares memory, and so has a negative capacity, can start inside another.
@inline share_storage(A::Array, B::Array) = A.data === B.data ||
    ((A.capacity | B.capacity) < 0 && wrapped_spans_meet(A, B))
@noinline wrapped_spans_meet(A::Array, B::Array) = any_meet(spans_of(A), spans_of(B))

# Unsigned differences wrap, so each comparison asks whether one span starts inside the other.
@inline spans_meet(a::Tuple, b::Tuple) = (a[1] - b[1] < b[2]) | (b[1] - a[1] < a[2])
@inline meets_any(span::Tuple, others::Tuple) =
    !(others isa Tuple{}) && (spans_meet(span, others[1]) || meets_any(span, tail(others)))
@inline any_meet(spans::Tuple, others::Tuple) =
    !(spans isa Tuple{}) && (meets_any(spans[1], others) || any_meet(tail(spans), others))

mightalias(a, b) = false
@inline function mightalias(A::AbstractArray, B::AbstractArray)
    (A isa AbstractRange || B isa AbstractRange) && return false
    share_storage(owner_of(A), owner_of(B)) || return false
    A isa SubArray && B isa SubArray || return true
    if A isa LinearView{<:Any,<:Any,<:Array} && B isa LinearView{<:Any,<:Any,<:Array} &&
       A.parent.data === B.parent.data
        indices_disjoint(parent_span(A), parent_span(B)) && return false
    end
    comparable = A.parent === B.parent && nfields(A.indices) == nfields(B.indices) &&
                 A.indices isa Tuple{Vararg{Union{Int,AbstractArray{Int}}}}
    return !(comparable && any(map(indices_disjoint, A.indices, B.indices)))
end

parent_span(V::SubArray) = (parent_position(V, Int(firstindex(V))), parent_position(V, Int(lastindex(V))))

indices_disjoint(a, b) = false
@inline indices_disjoint(a::Union{Int,AbstractRange,Dims{2}}, b::Union{Int,AbstractRange,Dims{2}}) =
    max(first(a), last(a)) < min(first(b), last(b)) ||
    max(first(b), last(b)) < min(first(a), last(a))

# `source`, or a copy if writing to `destination` could change it.
@inline unalias(destination, source) = mightalias(destination, source) ? unaliascopy(source) : source

@noinline unaliascopy(A::AbstractArray) = copy(A)

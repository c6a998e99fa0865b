# Finding an item's place in a sorted vector.

export searchsorted, searchsortedfirst, searchsortedlast, insorted
public Sort: searchsorted, searchsortedfirst, searchsortedlast, insorted

# The first position whose element fails `test`, which holds for a prefix of `from:to`.
# Only `low` depends on the tests, and by no branch, so a processor can overlap several searches.
@inline function end_of_prefix(test, v::AbstractVector, from::Integer, to::Integer)
    low, count = Int(from), Int(to) - Int(from) + 1
    count > 0 || return low
    while count > 1
        half = count >> 1
        low += half & -Int(test(v[low+half-1])::Bool)
        count -= half
    end
    return low + test(v[low])::Bool
end

# Whether `<` can stand for the order in comparisons with `x`, which takes fewer instructions.
is_ordinary_float(v, x, order) =
    x isa HardwareFloat && eltype(v) === typeof(x) && is_forward(order) && abs(x) > 0
is_forward(order) = order isa Directed ? !order.is_reversed && is_forward(order.order) : order isa ForwardOrdering

searchsortedfirst(v::AbstractVector, x, low::T, high::T, order::Ordering) where {T<:Integer} =
    is_ordinary_float(v, x, order) ? end_of_prefix(<(x), v, low, high) :
    end_of_prefix(item -> lt(order, item, x), v, low, high)
searchsortedlast(v::AbstractVector, x, low::T, high::T, order::Ordering) where {T<:Integer} =
    (is_ordinary_float(v, x, order) ? end_of_prefix(<=(x), v, low, high) :
     end_of_prefix(item -> !lt(order, x, item), v, low, high)) - 1
searchsorted(v::AbstractVector, x, low::T, high::T, order::Ordering) where {T<:Integer} =
    searchsortedfirst(v, x, low, high, order):searchsortedlast(v, x, low, high, order)

searchsortedfirst(v::AbstractVector, x, order::Ordering) =
    searchsortedfirst(v, x, firstindex(v), lastindex(v), order)
searchsortedlast(v::AbstractVector, x, order::Ordering) =
    searchsortedlast(v, x, firstindex(v), lastindex(v), order)
searchsorted(v::AbstractVector, x, order::Ordering) =
    searchsorted(v, x, firstindex(v), lastindex(v), order)

searchsortedfirst(v::AbstractVector, x; options...) = searchsortedfirst(v, x, ordering(; options...))
searchsortedlast(v::AbstractVector, x; options...) = searchsortedlast(v, x, ordering(; options...))
searchsorted(v::AbstractVector, x; options...) = searchsorted(v, x, ordering(; options...))
insorted(x, r::AbstractRange) = x in r
insorted(x, v::AbstractVector; options...) = !isempty(searchsorted(v, x; options...))

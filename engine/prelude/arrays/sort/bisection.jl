# Finding an item's place in a sorted vector.

export searchsorted, searchsortedfirst, searchsortedlast, insorted
public Sort: searchsorted, searchsortedfirst, searchsortedlast, insorted

# The first position whose element fails `test`, which holds for a prefix of `from:to`.
@inline function end_of_prefix(test, v::AbstractVector, from::Integer, to::Integer, is_cheap::Bool)
    low, count = Int(from), Int(to) - Int(from) + 1
    # Three reads that wait for memory together cost about what one does.
    while is_cheap && count >= 64
        quarter = count >> 2
        passed = test(v[low+quarter])::Bool + test(v[low+2*quarter])::Bool + test(v[low+3*quarter])::Bool
        low += passed * quarter
        count -= 3 * quarter
    end
    while count > 0
        half = count >> 1
        # No processor can predict this, so it is arithmetic and not a branch.
        is_inside = test(v[low+half])::Bool
        low += is_inside * (half + 1)
        count = (count - is_inside) >> 1
    end
    return low
end

compares_cheaply(v, x, order) = v isa Vector{<:PlainNumber} && x isa PlainNumber && sort_key(order) === identity

searchsortedfirst(v::AbstractVector, x, low::T, high::T, order::Ordering) where {T<:Integer} =
    end_of_prefix(item -> lt(order, item, x), v, low, high, compares_cheaply(v, x, order))
searchsortedlast(v::AbstractVector, x, low::T, high::T, order::Ordering) where {T<:Integer} =
    end_of_prefix(item -> !lt(order, x, item), v, low, high, compares_cheaply(v, x, order)) - 1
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

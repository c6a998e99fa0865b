# Iterating backwards. A user's type joins in by defining `iterate` for `Iterators.Reverse{ItsType}`.

public Iterators: Reversed as Reverse, lazy_reverse as reverse

struct Reversed{I} <: Selection{I}
    itr::I
end

lazy_reverse(items) = Reversed(items)
lazy_reverse(items::Union{Number,AbstractChar,Repeated}) = items
lazy_reverse(items::Union{AbstractRange,Pair}) = reverse(items)
lazy_reverse(r::Reversed) = r.itr
lazy_reverse(g::Generator) = Generator(g.f, lazy_reverse(g.iter))
lazy_reverse(f::Filter) = Filter(f.flt, lazy_reverse(f.itr))
lazy_reverse(f::Flatten) = Flatten(Generator(lazy_reverse, lazy_reverse(f.it)))
lazy_reverse(p::ProductIterator) = ProductIterator(map(lazy_reverse, p.iterators))
lazy_reverse(c::Cycle) = Cycle(lazy_reverse(c.xs))
lazy_reverse(t::Take{<:Repeated}) = t
lazy_reverse(entries::Pairs) = Pairs(values(entries), lazy_reverse(keys(entries)))

function lazy_reverse(z::Zip)
    counts = map(items -> haslength(items) ? length(items) : nothing, z.is)
    all(count -> count !== nothing && count == counts[1], counts) ||
        throw(ArgumentError("Cannot reverse zipped iterators of unknown, infinite, or unequal lengths"))
    return Zip(map(lazy_reverse, z.is))
end

@inline iterate(r::Reversed, state...) = iterate_backwards(r.itr, state...)

@inline iterate_backwards(items::Union{AbstractArray,Tuple,NamedTuple}, i::Integer=lastindex(items)) =
    i < firstindex(items) ? nothing : (items[i], i - 1)
iterate_backwards(text::AbstractString, i::Int=lastindex(text)) =
    i < 1 ? nothing : (text[i], prevind(text, i))
iterate_backwards(indices::EachStringIndex, i::Int=last(indices)) =
    i < 1 ? nothing : (i, prevind(indices.s, i))
iterate_backwards(e::Enumerate, state...) = iterate(zip(length(e):-1:1, lazy_reverse(e.itr)), state...)

IteratorSize(::Type{Reversed{I}}) where {I} = IteratorSize(I)
length(r::Reversed) = length(r.itr)
size(r::Reversed) = size(r.itr)
axes(r::Reversed) = axes(r.itr)
last(r::Reversed) = first(r.itr)
keys(r::Reversed) = lazy_reverse(keys(r.itr))

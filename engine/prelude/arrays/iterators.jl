# The module Iterators: lazy sequences made from others.

public Iterators: zip, enumerate, product, flatten, flatmap, take, drop, takewhile, dropwhile, cycle
public Iterators: repeated, countfrom, partition, peel, rest_of as rest, Stateful, Filter, Flatten
public Iterators: Zip, Enumerate, Reverse, Take, Drop, ProductIterator
public Iterators: lazy_map as map, lazy_filter as filter, lazy_reverse as reverse
public Iterators: lazy_accumulate as accumulate
export Iterators, peek

lazy_map(f, sources...) = Generator(f, sources...)
lazy_filter(keep, items) = Filter(keep, items)
flatten(groups) = Flatten(groups)
flatmap(f, sources...) = Flatten(Generator(f, sources...))

# Yields some of the items of an I, unchanged.
abstract type Selection{I} end

IteratorSize(::Type{<:Selection}) = SizeUnknown()
IteratorEltype(::Type{<:Selection{I}}) where {I} = IteratorEltype(I)
eltype(::Type{<:Selection{I}}) where {I} = eltype(I)

struct Take{I} <: Selection{I}
    xs::I
    n::Int
end

take(items, count::Integer) =
    count < 0 ? throw(ArgumentError("Take length must be nonnegative")) : Take(items, Int(count))

@inline function iterate(t::Take, state=(t.n, NoValue()))
    state[1] <= 0 && return nothing
    next = resume(t.xs, state[2])
    next === nothing && return nothing
    return next[1], (state[1] - 1, next[2])
end

IteratorSize(::Type{Take{I}}) where {I} =
    IteratorSize(I) isa SizeUnknown ? SizeUnknown() : HasLength()
length(t::Take) = min(t.n, length_or_most(t.xs))

struct Drop{I} <: Selection{I}
    xs::I
    n::Int
end

drop(items, count::Integer) =
    count < 0 ? throw(ArgumentError("Drop length must be nonnegative")) : Drop(items, Int(count))

function iterate(d::Drop)
    next = iterate(d.xs)
    for skipped in 1:d.n
        next === nothing && return nothing
        next = iterate(d.xs, next[2])
    end
    return next
end

@inline iterate(d::Drop, state) = iterate(d.xs, state)

IteratorSize(::Type{Drop{I}}) where {I} = IteratorSize(I) isa HasShape ? HasLength() : IteratorSize(I)
length(d::Drop) = max(0, length(d.xs) - d.n)

struct TakeWhile{I,P} <: Selection{I}
    xs::I
    pred::P
end

takewhile(test, items) = TakeWhile(items, test)

@inline function iterate(t::TakeWhile, state=NoValue())
    next = resume(t.xs, state)
    return next !== nothing && t.pred(next[1]) ? next : nothing
end

struct DropWhile{I,P} <: Selection{I}
    xs::I
    pred::P
end

dropwhile(test, items) = DropWhile(items, test)
iterate(d::DropWhile) = iterate(Filter(!d.pred, d.xs))
@inline iterate(d::DropWhile, state) = iterate(d.xs, state)

struct Rest{I,S} <: Selection{I}
    itr::I
    st::S
end

rest_of(items, state) = Rest(items, state)
@inline iterate(r::Rest, state=r.st) = iterate(r.itr, state)

function peel(items)
    next = iterate(items)
    return next === nothing ? nothing : (next[1], Rest(items, next[2]))
end

struct Cycle{I} <: Selection{I}
    xs::I
end

cycle(items) = Cycle(items)

@inline function iterate(c::Cycle, state=NoValue())
    next = resume(c.xs, state)
    return next === nothing ? iterate(c.xs) : next
end

struct Repeated{T}
    x::T
end

repeated(x) = Repeated(x)
repeated(x, count::Integer) = take(Repeated(x), count)
@inline iterate(r::Repeated, state=nothing) = r.x, nothing

struct Count{T,S}
    start::T
    step::S
end

countfrom(start=1, step=oneunit(start)) =
    start isa Number && step isa Number ? Count(promote(start, step)...) : Count(start, step)
@inline iterate(c::Count, next=c.start) = next, next + c.step

IteratorSize(::Type{<:Union{Repeated,Count}}) = IsInfinite()
IteratorSize(::Type{<:Cycle}) = IsInfinite()
eltype(::Type{<:Union{Repeated{T},Count{T}}}) where {T} = T

# A user's type becomes reversible by defining `iterate` for `Reverse{ItsType}`.
struct Reverse{I} <: Selection{I}
    itr::I
end

lazy_reverse(items) = Reverse(items)
lazy_reverse(r::AbstractRange) = reverse(r)

@inline iterate(r::Reverse, state...) = iterate_backwards(r.itr, state...)

@inline iterate_backwards(items::Union{AbstractArray,Tuple}, i::Int=lastindex(items)) =
    i < firstindex(items) ? nothing : (items[i], i - 1)
iterate_backwards(text::AbstractString, i::Int=lastindex(text)) =
    i < 1 ? nothing : (text[i], prevind(text, i))
iterate_backwards(g::Generator, state...) = iterate(Generator(g.f, Reverse(g.iter)), state...)
iterate_backwards(f::Filter, state...) = iterate(Filter(f.flt, Reverse(f.itr)), state...)
iterate_backwards(r::Reverse, state...) = iterate(r.itr, state...)
iterate_backwards(e::Enumerate, state...) = iterate(zip(length(e):-1:1, Reverse(e.itr)), state...)
function iterate_backwards(z::Zip, state...)
    allequal(map(length, z.is)) ||
        throw(ArgumentError("Cannot reverse zipped iterators of unknown, infinite, or unequal lengths"))
    return iterate(Zip(map(Reverse, z.is)), state...)
end

IteratorSize(::Type{Reverse{I}}) where {I} = IteratorSize(I)
length(r::Reverse) = length(r.itr)
size(r::Reverse) = size(r.itr)

# Groups of `n` items: views of an array, or else new vectors.
struct PartitionIterator{I}
    c::I
    n::Int
end

partition(items, count::Integer) = count < 1 ?
    throw(ArgumentError("cannot create partitions of length $count")) :
    PartitionIterator(items, Int(count))

function iterate(p::PartitionIterator{<:AbstractArray}, start::Int=1)
    start > length(p.c) && return nothing
    stop = start + min(p.n - 1, length(p.c) - start)
    return view(p.c, start:stop), stop + 1
end

# The state is `()` once the source has ended, and otherwise holds the source's.
function iterate(p::PartitionIterator, state::Tuple=(NoValue(),))
    state isa Tuple{} && return nothing
    group = eltype(p.c)[]
    next = resume(p.c, state[1])
    while next !== nothing
        length(push!(group, next[1])) == p.n && return group, (next[2],)
        next = iterate(p.c, next[2])
    end
    return isempty(group) ? nothing : (group, ())
end

IteratorSize(::Type{PartitionIterator{I}}) where {I} =
    IteratorSize(I) isa HasShape ? HasLength() : IteratorSize(I)
IteratorEltype(::Type{<:PartitionIterator}) = EltypeUnknown()
length(p::PartitionIterator) = cld(length(p.c), p.n)

# Remembers how far it has been read.
mutable struct Stateful{I} <: Selection{I}
    itr::I
    next::Union{Nothing,Tuple{Any,Any}}

    Stateful(items::I) where {I} = new{I}(items, iterate(items))
end

isempty(s::Stateful) = s.next === nothing
peek(s::Stateful) = isempty(s) ? nothing : s.next[1]
iterate(s::Stateful, state=nothing) = isempty(s) ? nothing : (popfirst!(s), nothing)

function popfirst!(s::Stateful)
    isempty(s) && throw(EOFError())
    item, state = s.next
    s.next = iterate(s.itr, state)
    return item
end

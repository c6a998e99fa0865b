# The module Iterators: lazy sequences made from others.

public Iterators: take, drop, takewhile, dropwhile, cycle, repeated, countfrom, partition, peel
public Iterators: rest_of as rest, lazy_accumulate as accumulate, only, pairs, Stateful, reset!
public Iterators: Take, Drop, TakeWhile, DropWhile, Rest, Cycle, Repeated, Count, PartitionIterator, Accumulate
export Iterators, peek

# Yields some of the items of an I, unchanged.
abstract type Selection{I} end

IteratorSize(::Type{<:Selection}) = SizeUnknown()
IteratorEltype(::Type{<:Selection{I}}) where {I} = IteratorEltype(I)
eltype(::Type{<:Selection{I}}) where {I} = eltype(I)

struct Take{I} <: Selection{I}
    xs::I
    n::Int
end

function take(items, count::Integer)
    count < 0 && throw(ArgumentError("Take length must be nonnegative"))
    return items isa Take ? Take(items.xs, min(Int(count), items.n)) : Take(items, Int(count))
end

@inline function iterate(t::Take, state=(t.n, NoValue()))
    state[1] <= 0 && return nothing
    next = resume(t.xs, state[2])
    next === nothing && return nothing
    return next[1], (state[1] - 1, next[2])
end

IteratorSize(::Type{Take{I}}) where {I} =
    IteratorSize(I) isa SizeUnknown ? SizeUnknown() : HasLength()
length(t::Take) = min(t.n, length_or_most(t.xs))
isdone(t::Take) = isdone(t.xs) isa Missing ? missing : t.n <= 0 || isdone(t.xs)
isdone(t::Take, state) = state[1] <= 0 || isdone(t.xs, state[2])

struct Drop{I} <: Selection{I}
    xs::I
    n::Int
end

function drop(items, count::Integer)
    count < 0 && throw(ArgumentError("Drop length must be nonnegative"))
    items isa Take && return Take(drop(items.xs, count), max(0, items.n - Int(count)))
    return items isa Drop ? Drop(items.xs, items.n + Int(count)) : Drop(items, Int(count))
end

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
length(d::Drop) = (count = length(d.xs); count > d.n ? count - d.n : zero(count))
isdone(d::Drop, state) = isdone(d.xs, state)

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
iterate(d::DropWhile) = iterate(Filter(item -> !d.pred(item), d.xs))
@inline iterate(d::DropWhile, state) = iterate(d.xs, state)

struct Rest{I,S} <: Selection{I}
    itr::I
    st::S
end

rest_of(items) = items
rest_of(items, state) = Rest(items isa Rest ? items.itr : items, state)
IteratorSize(::Type{<:Rest{I}}) where {I} = IteratorSize(I) isa IsInfinite ? IsInfinite() : SizeUnknown()
isdone(r::Rest, state=r.st) = isdone(r.itr, state)
@inline iterate(r::Rest, state=r.st) = iterate(r.itr, state)

function peel(items)
    next = iterate(items)
    return next === nothing ? nothing : (next[1], Rest(items, next[2]))
end

struct Cycle{I} <: Selection{I}
    xs::I
end

cycle(items) = Cycle(items)
isempty(c::Cycle) = isempty(c.xs)
isdone(c::Cycle, state) = false
last(c::Cycle) = last(c.xs)

@inline function iterate(c::Cycle, state=NoValue())
    next = resume(c.xs, state)
    return next === nothing ? iterate(c.xs) : next
end

struct Repeated{T}
    x::T
end

repeated(x) = Repeated(x)
repeated(x, count::Integer) = take(Repeated(x), count)
last(r::Repeated) = r.x
@inline iterate(r::Repeated, state=nothing) = r.x, nothing

struct Count{T,S}
    start::T
    step::S
end

countfrom(start=1, step=oneunit(start)) =
    start isa Number && step isa Number ? Count(promote(start, step)...) :
    Count{typeof(start + step),typeof(step)}(start, step)
@inline iterate(c::Count, next=c.start) = next, next + c.step

IteratorSize(::Type{<:Union{Repeated,Count}}) = IsInfinite()
IteratorSize(::Type{<:Cycle}) = IsInfinite()
eltype(::Type{<:Union{Repeated{T},Count{T}}}) where {T} = T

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
    return group_at(p.c, (start:stop) .+ (Int(firstindex(p.c)) - 1)), stop + 1
end

group_at(A::AbstractArray, positions::UnitRange{Int}) = A isa AbstractRange ? A[positions] : view(A, positions)

function iterate(p::PartitionIterator{<:AbstractString}, start::Int=1)
    start > ncodeunits(p.c) && return nothing
    next = min(nextind(p.c, start, p.n), ncodeunits(p.c) + 1)
    return SubString(p.c, start, prevind(p.c, next)), next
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
IteratorEltype(::Type{PartitionIterator{I}}) where {I} = IteratorEltype(I)
eltype(::Type{PartitionIterator{I}}) where {I} =
    I <: AbstractString ? (I <: SubString ? I : SubString{I}) :
    I <: AbstractArray ? promote_op(group_at, I, UnitRange{Int}) : Vector{eltype(I)}
length(p::PartitionIterator) = cld(length(p.c), p.n)

# Remembers how far it has been read.
mutable struct Stateful{I,Step} <: Selection{I}
    itr::I
    nextvalstate::Union{Nothing,Step}
    taken::Int

    Stateful(items::I) where {I} = new{I,step_type(I)}(items, iterate(items), 0)
end

# A type for all the pairs of an item and a state that `iterate` gives.
function step_type(::Type{I}) where {I}
    Step = typesplit(promote_op(iterate, I), Nothing)
    isconcretetype(Step) && Step <: Tuple{Any,Any} || return Any
    return promote_op(iterate, I, fieldtype(Step, 2)) <: Union{Nothing,Step} ? Step : Any
end

IteratorSize(::Type{<:Stateful{I}}) where {I} =
    IteratorSize(I) isa HasShape ? HasLength() : IteratorSize(I)
length(s::Stateful) = s.itr isa Stateful ? length(s.itr) + !isempty(s) : length(s.itr) - s.taken
isdone(s::Stateful, state=nothing) = s.nextvalstate === nothing
peek(s::Stateful, sentinel=nothing) = (next = s.nextvalstate; next === nothing ? sentinel : next[1])
iterate(s::Stateful, state=nothing) = isdone(s) ? nothing : (popfirst!(s), nothing)
convert(::Type{Stateful}, items) = Stateful(items)
convert(::Type{Stateful}, items::Stateful) = items

function popfirst!(s::Stateful)
    next = s.nextvalstate
    next === nothing && throw(EOFError())
    s.nextvalstate = iterate(s.itr, next[2])
    s.taken += 1
    return next[1]
end

function reset!(s::Stateful, items=s.itr)
    s.itr, s.nextvalstate, s.taken = items, iterate(items), 0
    return s
end

# Iterating over several sources at once: `product`, `zip` and `enumerate`.

export zip, enumerate
public Iterators: zip, enumerate, product, Zip, Enumerate, ProductIterator

# `(x, y) for x in a, y in b`. The state holds each source's latest item and state.

struct ProductIterator{T<:Tuple}
    iterators::T
end

product(sources...) = ProductIterator(sources)

@inline function iterate(p::ProductIterator)
    steps = start_each(p.iterators)
    steps === nothing && return nothing
    return items_of(steps), steps isa Tuple{} ? true : steps
end

@inline function iterate(p::ProductIterator, previous)
    p.iterators isa Tuple{} && return nothing
    steps = advance_first(p.iterators, previous)
    steps === nothing && return nothing
    return items_of(steps), steps
end

@inline items_of(steps::Tuple) = map(first, steps)

start_each(::Tuple{}) = ()
@inline function start_each(sources::Tuple)
    next = iterate(sources[1])
    next === nothing && return nothing
    later = start_each(tail(sources))
    later === nothing && return nothing
    return (next, later...)
end

advance_first(::Tuple{}, ::Tuple{}) = nothing
@inline function advance_first(sources::Tuple, steps::Tuple)
    next = iterate(sources[1], steps[1][2])
    next === nothing || return (next, tail(steps)...)
    later = advance_first(tail(sources), tail(steps))
    later === nothing && return nothing
    again = iterate(sources[1])
    again === nothing && return nothing
    return (again, later...)
end

size(p::ProductIterator) = map(length, axes(p))
axes(p::ProductIterator) = joined_axes(p.iterators)
length(p::ProductIterator) = foldl(checked_mul, size(p); init=1)
ndims(p::ProductIterator) = length(axes(p))
intersect(a::ProductIterator, b::ProductIterator) =
    ProductIterator(map(intersect, a.iterators, b.iterators))
last(p::ProductIterator) = map(last, p.iterators)
isdone(p::ProductIterator) = any(source -> isdone(source) === true, p.iterators) ? true : missing

joined_axes(::Tuple{}) = ()
function joined_axes(sources::Tuple)
    items = sources[1]
    haslength(items) || throw(ArgumentError("Cannot compute size for object of type $(typeof(items))"))
    own = IteratorSize(items) isa HasShape ? axes(items) : (oneto(length(items)),)
    return (own..., joined_axes(tail(sources))...)
end

# The traits of several sources come from the tuple type of the sources.
fold_field_types(f, combine, ::Type{T}, ::Val{1}) where {T} = f(fieldtype(T, 1))
fold_field_types(f, combine, ::Type{T}, ::Val{N}) where {T,N} =
    combine(fold_field_types(f, combine, T, Val(N - 1)), f(fieldtype(T, N)))

source_trait(trait, combine, ::Type{T}) where {T} =
    fold_field_types(trait, combine, T, Val(fieldcount(T)))

IteratorSize(::Type{ProductIterator{T}}) where {T} =
    T === Tuple{} ? HasShape{0}() : source_trait(factor_size, product_size, T)

factor_size(::Type{I}) where {I} = IteratorSize(I) isa HasLength ? HasShape{1}() : IteratorSize(I)
product_size(::HasShape{M}, ::HasShape{N}) where {M,N} = HasShape{M + N}()
product_size(a, b) = a isa IsInfinite || b isa IsInfinite ? IsInfinite() : SizeUnknown()

IteratorEltype(::Type{<:Union{ProductIterator{T},Zip{T}}}) where {T} =
    T === Tuple{} ? HasEltype() : source_trait(IteratorEltype, known_if_both, T)
known_if_both(a, b) = a isa HasEltype ? b : a

eltype(::Type{<:Union{ProductIterator{T},Zip{T}}}) where {T} = item_tuple_type(T, Val(fieldcount(T)))

item_tuple_type(::Type{T}, ::Val{0}) where {T} = Tuple{}
item_tuple_type(::Type{T}, ::Val{1}) where {T} = Tuple{eltype(fieldtype(T, 1))}
item_tuple_type(::Type{T}, ::Val{2}) where {T} =
    Tuple{eltype(fieldtype(T, 1)),eltype(fieldtype(T, 2))}
item_tuple_type(::Type{T}, ::Val{3}) where {T} =
    Tuple{eltype(fieldtype(T, 1)),eltype(fieldtype(T, 2)),eltype(fieldtype(T, 3))}
item_tuple_type(::Type{T}, ::Val) where {T} = Tuple{map(eltype, fieldtypes(T))...}

# zip

struct Zip{T<:Tuple}
    is::T
end

zip(sources...) = Zip(sources)

@inline function iterate(z::Zip)
    steps = are_stateless(z.is) ? start_each(z.is) : advance_sparingly(z.is, map(Returns(()), z.is))
    steps === nothing && return nothing
    return items_of(steps), map(last, steps)
end

@inline function iterate(z::Zip, states)
    steps = are_stateless(z.is) ? advance_each(z.is, states) : advance_sparingly(z.is, map(tuple, states))
    steps === nothing && return nothing
    return items_of(steps), map(last, steps)
end

advance_each(::Tuple{}, ::Tuple{}) = ()
@inline function advance_each(sources::Tuple, states::Tuple)
    next = iterate(sources[1], states[1])
    next === nothing && return nothing
    later = advance_each(tail(sources), tail(states))
    later === nothing && return nothing
    return (next, later...)
end

are_stateless(::Tuple{}) = true
@inline are_stateless(sources::Tuple) = isdone(sources[1]) isa Missing && are_stateless(tail(sources))

# Takes nothing from a source that is used up by iterating until every other has given an item.
function advance_sparingly(sources::Tuple, states::Tuple)
    verdicts = map((source, state) -> isdone(source, state...), sources, states)
    any(verdict -> verdict === true, verdicts) && return nothing
    early = map((source, state, verdict) -> verdict isa Missing ? iterate(source, state...) : verdict,
                sources, states, verdicts)
    any(isnothing, early) && return nothing
    steps = map((source, state, step) -> step === false ? iterate(source, state...) : step,
                sources, states, early)
    return any(isnothing, steps) ? nothing : steps
end

isdone(z::Zip) = are_stateless(z.is) ? missing : any(source -> isdone(source) === true, z.is) ? true :
    all(source -> isdone(source) === false, z.is) ? false : missing

isdone(z::Zip, states) = any(map((source, state) -> isdone(source, state), z.is, states))

IteratorSize(::Type{Zip{T}}) where {T} =
    T === Tuple{} ? IsInfinite() : source_trait(IteratorSize, zipped_size, T)

function zipped_size(a, b)
    (a isa SizeUnknown || b isa SizeUnknown) && return SizeUnknown()
    return a === b ? a : HasLength()
end

function length(z::Zip)
    IteratorSize(z) isa IsInfinite && throw(ArgumentError("iterator is of infinite length"))
    return min(map(length_or_most, z.is)..., typemax(Int))
end

length_or_most(items) = IteratorSize(items) isa IsInfinite ? typemax(Int) : Int(length(items))
last(z::Zip) = map(items -> first(drop(items, length(z) - 1)), z.is)
size(z::Zip) = map(length, axes(z))
axes(z::Zip) = fold_arguments(zipped_axes, map(axes, z.is)...)

# Vectors may differ in length, and the shortest decides.
zipped_axes(a::Tuple{OneTo}, b::Tuple{OneTo}) = (OneTo(min(length(a[1]), length(b[1]))),)
zipped_axes(a::Tuple, b::Tuple) = promote_shape(a, b)

show(io::IO, z::Zip) = (print(io, "zip("); join(io, map(repr, z.is), ", "); print(io, ")"))

# enumerate

struct Enumerate{I}
    itr::I
end

enumerate(items) = Enumerate(items)

@inline function iterate(e::Enumerate, state=(1, NoValue()))
    next = resume(e.itr, state[2])
    next === nothing && return nothing
    return (state[1], next[1]), (state[1] + 1, next[2])
end

IteratorSize(::Type{Enumerate{I}}) where {I} = IteratorSize(I)
IteratorEltype(::Type{Enumerate{I}}) where {I} = IteratorEltype(I)
eltype(::Type{Enumerate{I}}) where {I} = Tuple{Int,eltype(I)}
length(e::Enumerate) = length(e.itr)
size(e::Enumerate) = size(e.itr)
last(e::Enumerate) = (length(e.itr), last(e.itr))
axes(e::Enumerate) = axes(e.itr)
isdone(e::Enumerate) = isdone(e.itr)
isdone(e::Enumerate, state) = isdone(e.itr, state[2])
show(io::IO, e::Enumerate) = print(io, "enumerate(", repr(e.itr), ")")

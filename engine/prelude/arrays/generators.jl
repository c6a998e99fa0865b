# The iterators behind generator expressions, and `zip` and `enumerate`.
#
# All are immutable, and their states are tuples of their sources' states, so a loop over them
# allocates nothing.

export zip, enumerate

# A type used as a function. Unlike the type itself, it is known from the type of its holder.
struct Constructor{T} <: Function end

@inline (::Constructor{T})(arguments...) where {T} = T(arguments...)

as_function(f) = f
as_function(::Type{T}) where {T} = Constructor{T}()

# `f(x) for x in iter`

struct Generator{I,F}
    f::F
    iter::I

    @inline function Generator(f, items)
        callable = as_function(f)
        return new{typeof(items),typeof(callable)}(callable, items)
    end
end

Generator(f, a, b, rest...) = Generator(group -> f(group...), zip(a, b, rest...))

@inline function iterate(g::Generator, state=NoValue())
    next = resume(g.iter, state)
    next === nothing && return nothing
    return g.f(next[1]), next[2]
end

IteratorSize(::Type{<:Generator{I}}) where {I} = IteratorSize(I)
IteratorEltype(::Type{<:Generator}) = EltypeUnknown()
length(g::Generator) = length(g.iter)
size(g::Generator) = size(g.iter)
ndims(g::Generator) = ndims(g.iter)
keys(g::Generator) = keys(g.iter)
isempty(g::Generator) = isempty(g.iter)
last(g::Generator) = g.f(last(g.iter))

# `x for x in itr if flt(x)`

struct Filter{F,I}
    flt::F
    itr::I
end

@inline function iterate(f::Filter, state=NoValue())
    next = resume(f.itr, state)
    while next !== nothing
        f.flt(next[1]) && return next
        next = iterate(f.itr, next[2])
    end
    return nothing
end

IteratorSize(::Type{<:Filter}) = SizeUnknown()
IteratorEltype(::Type{Filter{F,I}}) where {F,I} = IteratorEltype(I)
eltype(::Type{Filter{F,I}}) where {F,I} = eltype(I)

# `y for x in it for y in x`

struct Flatten{I}
    it::I
end

@inline iterate(f::Flatten) = enter_next_group(f, iterate(f.it))

@inline function iterate(f::Flatten, state)
    outer_state, group, inner_state = state
    inner = iterate(group, inner_state)
    inner === nothing && return enter_next_group(f, iterate(f.it, outer_state))
    return inner[1], (outer_state, group, inner[2])
end

@inline function enter_next_group(f::Flatten, outer)
    while outer !== nothing
        group = outer[1]
        inner = iterate(group)
        inner === nothing || return inner[1], (outer[2], group, inner[2])
        outer = iterate(f.it, outer[2])
    end
    return nothing
end

IteratorSize(::Type{<:Flatten}) = SizeUnknown()
IteratorEltype(::Type{F}) where {F<:Flatten} = eltype(F) === Any ? EltypeUnknown() : HasEltype()
eltype(::Type{Flatten{I}}) where {I} = eltype(I) === Union{} ? Union{} : eltype(eltype(I))

# `(x, y) for x in a, y in b`. The state holds each source's latest item and state.

struct ProductIterator{T<:Tuple}
    iterators::T
end

product(sources...) = ProductIterator(sources)

@inline function iterate(p::ProductIterator)
    steps = start_each(p.iterators)
    steps === nothing && return nothing
    return items_of(steps), steps
end

@inline function iterate(p::ProductIterator, previous)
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

size(p::ProductIterator) = joined_shapes(p.iterators)
length(p::ProductIterator) = extent_product(size(p))
ndims(p::ProductIterator) = length(size(p))

joined_shapes(::Tuple{}) = ()
joined_shapes(sources::Tuple) = (shape_of_items(sources[1])..., joined_shapes(tail(sources))...)
shape_of_items(items) = IteratorSize(items) isa HasShape ? size(items) : (Int(length(items)),)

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
    steps = start_each(z.is)
    steps === nothing && return nothing
    return items_of(steps), map(last, steps)
end

@inline function iterate(z::Zip, states)
    steps = advance_each(z.is, states)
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

IteratorSize(::Type{Zip{T}}) where {T} =
    T === Tuple{} ? IsInfinite() : source_trait(IteratorSize, zipped_size, T)

function zipped_size(a, b)
    (a isa SizeUnknown || b isa SizeUnknown) && return SizeUnknown()
    return a === b ? a : HasLength()
end

last(z::Zip) = map(items -> items[length(z)], z.is)
length(z::Zip) = min(map(length_or_most, z.is)..., typemax(Int))
length_or_most(items) = IteratorSize(items) isa IsInfinite ? typemax(Int) : Int(length(items))

function size(z::Zip)
    leader = z.is[1]
    leader isa AbstractVector && return (length(z),)
    foreach(other -> require_same_shape(leader, other), tail(z.is))
    return size(leader)
end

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

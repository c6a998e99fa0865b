# The iterators behind generator expressions: mapping, filtering and flattening.
#
# All are immutable, and their states are tuples of their sources' states, so a loop over them
# allocates nothing.

public Iterators: Filter, Flatten, flatten, flatmap, lazy_map as map, lazy_filter as filter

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

Generator(f, a, b, rest...) = Generator(Splat(as_function(f)), zip(a, b, rest...))
lazy_map(f, sources...) = Generator(f, sources...)

@inline function iterate(g::Generator, state=NoValue())
    next = resume(g.iter, state)
    next === nothing && return nothing
    return g.f(next[1]), next[2]
end

IteratorSize(::Type{<:Generator{I}}) where {I} = IteratorSize(I)
IteratorEltype(::Type{<:Generator}) = EltypeUnknown()
length(g::Generator) = length(g.iter)
size(g::Generator) = size(g.iter)
axes(g::Generator) = axes(g.iter)
ndims(g::Generator) = ndims(g.iter)
keys(g::Generator) = keys(g.iter)
isempty(g::Generator) = isempty(g.iter)
isdone(g::Generator, state...) = isdone(g.iter, state...)
last(g::Generator) = g.f(last(g.iter))

# `x for x in itr if flt(x)`

struct Filter{F,I}
    flt::F
    itr::I
end

lazy_filter(keep, items) = Filter(keep, items)

@inline function iterate(f::Filter, state=NoValue())
    next = resume(f.itr, state)
    while next !== nothing
        f.flt(next[1]) && return next
        next = iterate(f.itr, next[2])
    end
    return nothing
end

last(f::Filter) = first(lazy_reverse(f))
IteratorSize(::Type{<:Filter}) = SizeUnknown()
IteratorEltype(::Type{Filter{F,I}}) where {F,I} = IteratorEltype(I)
eltype(::Type{Filter{F,I}}) where {F,I} = eltype(I)

# `y for x in it for y in x`

struct Flatten{I}
    it::I
end

flatten(groups) = Flatten(groups)
flatmap(f, sources...) = Flatten(Generator(f, sources...))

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

IteratorEltype(::Type{Flatten{I}}) where {I} = I === Tuple{} ? HasEltype() :
    IteratorEltype(I) isa HasEltype ? IteratorEltype(eltype(I)) : EltypeUnknown()
eltype(::Type{Flatten{I}}) where {I} = eltype(I) === Union{} ? Union{} : eltype(eltype(I))
last(f::Flatten) = last(last(f.it))

# The length is known where the type of the groups says theirs.
IteratorSize(::Type{Flatten{I}}) where {I} = I === Tuple{} ? HasLength() :
    IteratorEltype(I) isa HasEltype ? flatten_iteratorsize(IteratorSize(I), eltype(I)) : SizeUnknown()
length(f::Flatten{I}) where {I} = I === Tuple{} ? 0 : flatten_length(f, eltype(I))

has_length_by_type(::Type{G}) where {G} =
    G !== Union{} && (G <: Number || (G <: Tuple && G isa DataType && has_fixed_length(G)))

flatten_iteratorsize(size, ::Type{G}) where {G} =
    size isa Union{HasLength,HasShape} && has_length_by_type(G) ? HasLength() : SizeUnknown()

function flatten_length(f, ::Type{G}) where {G}
    has_length_by_type(G) || throw(ArgumentError("Iterates of the argument to Flatten are not known to have constant length"))
    return (G <: Number ? 1 : fieldcount(G)) * length(f.it)
end

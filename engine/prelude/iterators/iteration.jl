# What can be said of any iterable: its traits, its ends and its members.

export iterate, eltype, first, last, isempty, only, in, ∈, ∉, ∋, ∌, foreach

abstract type IteratorSize end
struct SizeUnknown <: IteratorSize end
struct HasLength <: IteratorSize end
struct HasShape{N} <: IteratorSize end
struct IsInfinite <: IteratorSize end

IteratorSize(items) = IteratorSize(typeof(items))
IteratorSize(::Type{T}) where {T} = T === Any ? SizeUnknown() : HasLength()
IteratorSize(::Type{<:AbstractArray{<:Any,N}}) where {N} = HasShape{N}()

haslength(items) = IteratorSize(items) isa Union{HasLength,HasShape}

abstract type IteratorEltype end
struct EltypeUnknown <: IteratorEltype end
struct HasEltype <: IteratorEltype end

IteratorEltype(items) = IteratorEltype(typeof(items))
IteratorEltype(::Type{T}) where {T} = T === Any ? EltypeUnknown() : HasEltype()

eltype(items) = eltype(typeof(items))
eltype(::Type) = Any
eltype(::Type{Union{}}) = throw(ArgumentError("Union{} does not have elements"))

# Stands for an argument that was not given, where `nothing` could be a value.
struct NoValue end

# Starts an iteration or continues it, for iterators that keep another's state.
@inline resume(items, ::NoValue) = iterate(items)
@inline resume(items, state) = iterate(items, state)

# An iterator that is used up by iterating can say here whether it has ended. `missing` means "try it".
isdone(items, state...) = missing
isiterable(T) = hasmethod(iterate, Tuple{T})

function isempty(items)
    known = isdone(items)
    return known === missing ? iterate(items) === nothing : known
end

function first(items)
    next = iterate(items)
    next === nothing && throw(ArgumentError("collection must be non-empty"))
    return next[1]
end

last(items) = items[lastindex(items)]

function first(items, count::Integer)
    check_wanted(count)
    if items isa AbstractVector
        available = items isa OrdinalRange ? checked_length(items) : length(items)
        return items[firstindex(items):firstindex(items)+min(count, available)-1]
    end
    return collect(take(items, count))
end

function last(items, count::Integer)
    check_wanted(count)
    items isa AbstractVector || return reverse!(collect(take(lazy_reverse(items), count)))
    return items[lastindex(items)-min(count, length(items))+1:lastindex(items)]
end

check_wanted(count::Integer) =
    count >= 0 || throw(ArgumentError("Number of elements must be nonnegative"))

function only(items)
    next = iterate(items)
    next === nothing && throw(ArgumentError("Collection is empty, must contain exactly 1 element"))
    iterate(items, next[2]) === nothing ||
        throw(ArgumentError("Collection has multiple elements, must contain exactly 1 element"))
    return next[1]
end

in(x, items) = any(item -> item == x, items)
in(items) = Fix2(in, items)
const ∈ = in
∉(x, items) = !in(x, items)
∉(items) = Fix2(∉, items)
∋(items, x) = in(x, items)
∋(x) = Fix2(∋, x)
∌(items, x) = !in(x, items)
∌(x) = Fix2(∌, x)

foreach(f) = (f(); nothing)
function foreach(f, items)
    for item in items
        f(item)
    end
end

foreach(f, a, b, rest...) = foreach(group -> f(group...), zip(a, b, rest...))

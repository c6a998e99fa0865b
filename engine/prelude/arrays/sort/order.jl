# Orderings: values that say which of two items comes first.

public Order: Ordering, Forward, Reverse, ForwardOrdering, ReverseOrdering, DirectOrdering
public Order: By, Lt, Perm, lt, ord

abstract type Ordering end

struct ForwardOrdering <: Ordering end

struct ReverseOrdering{O<:Ordering} <: Ordering
    fwd::O
end

struct By{F,O} <: Ordering
    by::F
    order::O
end

struct Lt{F} <: Ordering
    lt::F
end

# Of positions in `data`, with ties in the order of the positions.
struct Perm{O<:Ordering,V<:AbstractVector} <: Ordering
    order::O
    data::V
end

# An order or its reverse, as a flag says, so that `rev` leaves the type known.
struct Directed{O<:Ordering} <: Ordering
    order::O
    is_reversed::Bool
end

const Forward = ForwardOrdering()
const Reverse = ReverseOrdering{ForwardOrdering}(Forward)
const DirectOrdering = Union{ForwardOrdering,ReverseOrdering{ForwardOrdering}}

ReverseOrdering() = Reverse
ReverseOrdering(order::ReverseOrdering) = order.fwd
ReverseOrdering(order::By) = By(order.by, ReverseOrdering(order.order))
ReverseOrdering(order::Perm) = Perm(ReverseOrdering(order.order), order.data)
reverse(order::Ordering) = ReverseOrdering(order)
By(by) = By(by, Forward)

@inline lt(::ForwardOrdering, a, b) = isless(a, b)
@inline lt(order::ReverseOrdering, a, b) = lt(order.fwd, b, a)
@inline lt(order::By, a, b) = lt(order.order, order.by(a), order.by(b))
@inline lt(order::Lt, a, b) = order.lt(a, b)
@inline lt(order::Directed, a, b) = order.is_reversed ? lt(order.order, b, a) : lt(order.order, a, b)
@inline function lt(order::Perm, i::Integer, j::Integer)
    a, b = order.data[i], order.data[j]
    return lt(order.order, a, b)::Bool || (i < j && !lt(order.order, b, a))
end

function ord(less, by, rev::Union{Bool,Nothing}, order::Ordering=Forward)
    rev === true && return ReverseOrdering(ord(less, by, nothing, order))
    compared = less === isless ? order : order === Forward ? Lt(less) :
               order === Reverse ? ReverseOrdering(Lt(less)) : throw_two_orders()
    return by === identity ? compared : By(as_function(by), compared)
end

@noinline throw_two_orders() =
    error("Passing both lt= and order= arguments is ambiguous; please pass order=Forward or order=Reverse (or leave default)")

# What the keywords of the sorting functions stand for.
@inline function ordering(; lt=isless, by=identity, rev::Union{Bool,Nothing}=nothing,
                          order::Ordering=Forward)
    plain = ord(lt, by, nothing, order)
    return rev === nothing ? plain : Directed(plain, rev)
end

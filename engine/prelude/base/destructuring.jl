# What `a, b, rest... = x` calls. A type may extend `indexed_iterate`, `rest` and `split_rest`.
#
# `position` counts the targets from 1, and is a constant in the caller. Tuples, named tuples and
# pairs are read by it, so that each target gets its own field's type.

const Record = Union{Tuple,NamedTuple,Pair}

@inline indexed_iterate(x::Record, position::Int) = (getfield(x, position), __add(position, 1))
@inline indexed_iterate(x::Record, position::Int, state) =
    (getfield(x, position), __add(position, 1))
@inline indexed_iterate(x, position::Int) = unpacked(x, position, iterate(x))
@inline indexed_iterate(x, position::Int, state) = unpacked(x, position, iterate(x, state))
@inline unpacked(x, position, next) = next === nothing ? throw_too_few(x, position) : next
@noinline throw_too_few(x, position) = throw(BoundsError(x, position))

const unpack = indexed_iterate

@inline unpack_rest(x::Record, position::Int, state...) = rest(x, position)
@inline unpack_rest(x, position::Int, state...) = rest(x, state...)

@inline rest(t::Tuple, position::Int = 1) = t[position:nfields(t)]
@inline rest(pair::Pair, position::Int = 1) = rest((pair.first, pair.second), position)
@inline rest(record::NamedTuple, position::Int = 1) = record[rest(keys(record), position)]
rest(list::SimpleVector, position::Int = 1) = list[position:length(list)]
rest(s::Utf8, index::Int = 1) = SubString(s, index)
rest(s::AbstractString) = String(s)
rest(s::AbstractString, state) = join(Iterators.rest(s, state))
rest(A::AbstractArray{T}) where {T} = append!(T[], A)
rest(A::AbstractArray{T}, state) where {T} = append!(T[], Iterators.rest(A, state))
rest(items) = items
rest(items, state) = Iterators.rest(items, state)

# Parts the last `count` elements from those before them.
@inline function split_rest(items, count::Int)
    items isa Union{Tuple,NamedTuple,AbstractString,AbstractVector,SimpleVector} ||
        return split_rest(collect(items), count)
    kept = length(items) - count
    kept < 0 && throw(ArgumentError(
        "The iterator only contains $(length(items)) elements, but at least $count were requested."))
    items isa AbstractString && return (chop(items; tail = count), last(items, count))
    items isa NamedTuple && return (items[keys(items)[1:kept]], rest(items, kept + 1))
    return (items[1:kept], items[kept+1:kept+count])
end

split_rest(items, count::Int, state) = split_rest(rest(items, state), count)

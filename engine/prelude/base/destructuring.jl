# What `a, b, rest... = x` calls.
#
# `position` counts the targets from 1, and is a constant in the caller. Tuples, named tuples and
# pairs are read by it, so that each target gets its own field's type.

const Record = Union{Tuple,NamedTuple,Pair}

@inline unpack(x::Record, position::Int) = (getfield(x, position), nothing)
@inline unpack(x::Record, position::Int, state) = (getfield(x, position), nothing)
@inline unpack(x, position::Int) = unpacked(x, position, iterate(x))
@inline unpack(x, position::Int, state) = unpacked(x, position, iterate(x, state))
@inline unpacked(x, position, next) = next === nothing ? throw_too_few(x, position) : next
@noinline throw_too_few(x, position) = throw(BoundsError(x, position))

@inline unpack_rest(t::Tuple, position::Int, state...) = t[position:nfields(t)]
@inline unpack_rest(pair::Pair, position::Int, state...) =
    unpack_rest((pair.first, pair.second), position)
@inline unpack_rest(record::NamedTuple, position::Int, state...) =
    record[unpack_rest(keys(record), position)]
unpack_rest(s::Utf8, position::Int, index = 1) = SubString(s, index)

function unpack_rest(x, position::Int, state...)
    rest = eltype(x)[]
    next = iterate(x, state...)
    while next !== nothing
        push!(rest, next[1])
        next = iterate(x, next[2])
    end
    return eltype(x) === Any && !(x isa AbstractArray) ? map(identity, rest) : rest
end

# Parts the last `count` elements from those before them.
@inline function split_rest(rest, count::Int)
    kept = length(rest) - count
    kept < 0 && throw(ArgumentError(
        "The iterator only contains $(length(rest)) elements, but at least $count were requested."))
    rest isa AbstractString && return (chop(rest; tail = count), last(rest, count))
    rest isa NamedTuple && return (rest[keys(rest)[1:kept]], values(rest)[kept+1:kept+count])
    return (rest[1:kept], rest[kept+1:kept+count])
end

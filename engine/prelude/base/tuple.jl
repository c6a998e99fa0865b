# Tuples.
#
# A function of a short tuple recurses over its elements, so the compiler sees the type of each and
# leaves straight-line code. It follows a recursion only while the arguments shrink. A long tuple
# gets a loop, to bound the number of specializations.

export NTuple, ntuple

const NTuple{N,T} = Tuple{Vararg{T,N}}

const LONGEST_UNROLLED = 32
const LONGEST_COMPILED = 255 # a call has at most as many arguments in compiled code

@inline is_long(t::Tuple) = __less_signed(LONGEST_UNROLLED, nfields(t))

length(t::Tuple) = nfields(t)
isempty(t::Tuple) = t === ()
empty(::Tuple) = ()
firstindex(::Tuple) = 1
lastindex(t::Tuple) = nfields(t)
size(t::Tuple, dimension::Integer) =
    dimension == 1 ? nfields(t) : throw(ArgumentError("invalid tuple dimension $dimension"))
keys(t::Tuple) = OneTo(nfields(t))
eachindex(t::Tuple, others::Tuple...) = OneTo(max(nfields(t), 0, map(length, others)...))
getindex(t::Tuple, position::Int) = getfield(t, position)
getindex(t::Tuple, position::Integer) = getfield(t, Int(position))
getindex(t::Tuple, ::Colon) = t
function getindex(t::Tuple, positions::AbstractVector)
    require_one_based_indexing(positions)
    return ((t[position] for position in positions)...,)
end
getindex(t::Tuple, mask::AbstractVector{Bool}) =
    length(mask) == length(t) ? t[findall(mask)] : throw(BoundsError(t, mask))
@inline getindex(t::Tuple, range::Union{UnitRange{Int},OneTo{Int}}) =
    slice_tuple(t, Val(first(range)), Val(last(range)))
get(t::Tuple, position::Integer, default) = 1 <= position <= nfields(t) ? t[position] : default
get(default::Callable, t::Tuple, position::Integer) =
    1 <= position <= nfields(t) ? t[position] : default()

@inline function slice_tuple(t::Tuple, ::Val{from}, ::Val{to}) where {from,to}
    from > to && return ()
    1 <= from && to <= nfields(t) || throw(BoundsError(t, from:to))
    is_long(t) && return t[from:1:to]
    from > 1 && return slice_tuple(tail(t), Val{from - 1}(), Val{to - 1}())
    to === nfields(t) && return t
    return (getfield(t, 1), slice_tuple(tail(t), Val{1}(), Val{to - 1}())...)
end

@inline iterate(t::Tuple) = t === () ? nothing : (getfield(t, 1), 2)

@inline function iterate(t::Tuple, position::Int)
    __less_unsigned(__subtract(position, 1), nfields(t)) || return nothing
    return (getfield(t, position), __add(position, 1))
end

@inline after_first(_, rest...) = rest
@inline position_of_rest(whole::Tuple, rest::Tuple) =
    __add(__subtract(nfields(whole), nfields(rest)), 1)
@inline tail(t::Tuple) = after_first(t...)
tail(::Tuple{}) = throw(ArgumentError("Cannot call tail on an empty tuple."))
@inline front(t::Tuple) = slice_tuple(t, Val{1}(), Val{nfields(t) - 1}())
front(::Tuple{}) = throw(ArgumentError("Cannot call front on an empty tuple."))
first(t::Tuple) = t === () ? throw(ArgumentError("tuple must be non-empty")) : getfield(t, 1)
last(t::Tuple) = getfield(t, nfields(t))
@inline reverse(t::Tuple) =
    t === () ? () : is_long(t) ? t[end:-1:1] : (reverse(tail(t))..., getfield(t, 1))

function setindex(t::Tuple, x, position::Integer)
    1 <= position <= nfields(t) || throw(BoundsError(t, position))
    return ntuple(k -> k == position ? x : t[k], Val(nfields(t)))
end

@inline ntuple(f, count::Integer) =
    count > LONGEST_UNROLLED ? long_tuple(f, Int(count)) : ntuple(f, Val(Int(count)))

long_tuple(f, count::Int) = (Any[f(position) for position in 1:count]...,)

@inline function ntuple(f, ::Val{N}) where {N}
    N === 0 && return ()
    N === 1 && return (f(1),)
    N === 2 && return (f(1), f(2))
    N === 3 && return (f(1), f(2), f(3))
    N::Int < 0 && throw(ArgumentError("tuple length should be ≥ 0, got $N"))
    N > LONGEST_COMPILED && return long_tuple(f, N)
    N < 8 && return (ntuple(f, Val{N - 4}())..., f(N - 3), f(N - 2), f(N - 1), f(N))
    return (ntuple(f, Val{N - 8}())..., f(N - 7), f(N - 6), f(N - 5), f(N - 4), f(N - 3), f(N - 2),
            f(N - 1), f(N))
end

@inline function map(f, t::Tuple)
    nfields(t) === 0 && return ()
    nfields(t) === 1 && return (f(getfield(t, 1)),)
    nfields(t) === 2 && return (f(getfield(t, 1)), f(getfield(t, 2)))
    is_long(t) && return (Any[f(x) for x in t]...,)
    return (f(getfield(t, 1)), f(getfield(t, 2)), map(f, tail(tail(t)))...)
end

@inline function map(f, t::Tuple, u::Tuple)
    (t === () || u === ()) && return ()
    is_long(t) && return (Any[f(x, y) for (x, y) in zip(t, u)]...,)
    return (f(getfield(t, 1), getfield(u, 1)), map(f, tail(t), tail(u))...)
end

@inline function map(f, t::Tuple, u::Tuple, v::Tuple, more::Tuple...)
    all_tuples = (t, u, v, more...)
    any(isempty, all_tuples) && return ()
    return (f(map(first, all_tuples)...), map(f, map(tail, all_tuples)...)...)
end

@inline function filter(keep, t::Tuple)
    t === () && return ()
    is_long(t) && return (Filter(keep, t)...,)
    return keep(t[1]) ? (t[1], filter(keep, tail(t))...) : filter(keep, tail(t))
end

replace(t::Tuple, changes::Pair...) = map(x -> substituted(x, changes), t)

@inline function any(test, t::Tuple)
    t === () && return false
    is_long(t) && return any(test, Any[t...])
    holds = test(getfield(t, 1))
    return holds === missing ? any(test, tail(t)) | holds : holds || any(test, tail(t))
end

@inline function all(test, t::Tuple)
    t === () && return true
    is_long(t) && return all(test, Any[t...])
    holds = test(getfield(t, 1))
    return holds === missing ? all(test, tail(t)) & holds : holds && all(test, tail(t))
end

@inline any(t::Tuple) = any(identity, t)
@inline all(t::Tuple) = all(identity, t)
prod(::Tuple{}) = 1

@inline function findfirst(test::Function, t::Tuple)
    t === () && return nothing
    is_long(t) && return findfirst(test, Any[t...])
    test(getfield(t, 1)) && return 1
    later = findfirst(test, tail(t))
    return later === nothing ? nothing : later + 1
end

@inline function findlast(test::Function, t::Tuple)
    from_end = findfirst(test, reverse(t))
    return from_end === nothing ? nothing : nfields(t) + 1 - from_end
end

@inline accumulate(op, t::Tuple; options...) = accumulate_tuple(op, t, values(options))
@inline cumsum(t::Tuple) = accumulate(add_sum, t)
@inline cumprod(t::Tuple) = accumulate(mul_prod, t)

@inline accumulate_tuple(op, t::Tuple, options::NamedTuple{(:init,)}) =
    running_totals(op, options.init, t)

@inline function accumulate_tuple(op, t::Tuple, options::NamedTuple)
    options === (;) || throw(ArgumentError("accumulate over a tuple takes only the keyword `init`"))
    t === () && return ()
    total = reduce_first(op, getfield(t, 1))
    return (total, running_totals(op, total, tail(t))...)
end

@inline function running_totals(op, total, t::Tuple)
    t === () && return ()
    is_long(t) && return (accumulate(op, Any[t...]; init = total)...,)
    next = op(total, getfield(t, 1))
    return (next, running_totals(op, next, tail(t))...)
end

@inline in(x, t::Tuple) = any(element -> element == x, t)

# Compares elements in order. Gives the result of `decide` on the first pair that `same` tells
# apart, or else on the lengths.
@inline function compare_tuples(decide, same, left::Tuple, right::Tuple)
    (left === () || right === ()) && return decide(nfields(left), nfields(right))
    is_long(left) && return compare_long_tuples(decide, same, left, right)
    x, y = getfield(left, 1), getfield(right, 1)
    is_same = same(x, y)
    is_same === missing && return missing
    return is_same ? compare_tuples(decide, same, tail(left), tail(right)) : decide(x, y)
end

function compare_long_tuples(decide, same, left, right)
    for (x, y) in zip(left, right)
        is_same = same(x, y)
        is_same === true || return is_same === missing ? missing : decide(x, y)
    end
    return decide(nfields(left), nfields(right))
end

@inline function same_elements(same, left::Tuple, right::Tuple)
    nfields(left) === nfields(right) || return false
    left === () && return true
    is_long(left) && return all(splat(same), zip(left, right))
    first_is_same = same(getfield(left, 1), getfield(right, 1)) # may be `missing`
    return first_is_same !== false && first_is_same & same_elements(same, tail(left), tail(right))
end

==(left::Tuple, right::Tuple) = same_elements(==, left, right)
isequal(left::Tuple, right::Tuple) = same_elements(isequal, left, right)
<(left::Tuple, right::Tuple) = compare_tuples(<, ==, left, right)
isless(left::Tuple, right::Tuple) = compare_tuples(isless, isequal, left, right)

const tuplehash_seed = 0x9e3779b97f4a7c15

@inline function hash(t::Tuple, seed::UInt)
    t === () && return seed + tuplehash_seed
    is_long(t) && return foldr(hash, Any[t...]; init = hash((), seed))::UInt
    return hash(getfield(t, 1), hash(tail(t), seed))::UInt
end

# Tuples.
#
# A function of a short tuple recurses over its elements, so the compiler sees the type of each and
# leaves straight-line code. It follows a recursion only while the arguments shrink. A long tuple
# gets a loop, to bound the number of specializations.

export NTuple, ntuple

const NTuple{N,T} = Tuple{Vararg{T,N}}

const LONGEST_UNROLLED = 32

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
getindex(t::Tuple, positions::AbstractVector{<:Integer}) =
    ((t[position] for position in positions)...,)
getindex(t::Tuple, mask::AbstractVector{Bool}) =
    length(mask) == length(t) ? t[findall(mask)] : throw(BoundsError(t, mask))
@inline getindex(t::Tuple, range::UnitRange{Int}) =
    slice_tuple(t, Val(range.start), Val(range.stop))
get(t::Tuple, position::Integer, default) = 1 <= position <= nfields(t) ? t[position] : default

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

@inline ntuple(f, count::Integer) = ntuple(f, Val(Int(count)))

@inline function ntuple(f, ::Val{N}) where {N}
    N === 0 && return ()
    N === 1 && return (f(1),)
    N === 2 && return (f(1), f(2))
    N === 3 && return (f(1), f(2), f(3))
    N::Int < 0 && throw(ArgumentError("tuple length should be ≥ 0, got $N"))
    N > LONGEST_UNROLLED && return (Any[f(position) for position in 1:N]...,)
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

@inline any(test, t::Tuple) =
    t !== () && (is_long(t) ? any(test, Any[t...]) : test(t[1]) || any(test, tail(t)))
@inline all(test, t::Tuple) =
    t === () || (is_long(t) ? all(test, Any[t...]) : test(t[1]) && all(test, tail(t)))
@inline in(x, t::Tuple) = any(element -> element == x, t)

# Compares elements in order. Gives the result of `decide` on the first pair that `same` tells
# apart, or else on the lengths.
@inline function compare_tuples(decide, same, left::Tuple, right::Tuple)
    (left === () || right === ()) && return decide(nfields(left), nfields(right))
    is_long(left) && return compare_long_tuples(decide, same, left, right)
    x, y = getfield(left, 1), getfield(right, 1)
    return same(x, y) ? compare_tuples(decide, same, tail(left), tail(right)) : decide(x, y)
end

function compare_long_tuples(decide, same, left, right)
    for (x, y) in zip(left, right)
        same(x, y) || return decide(x, y)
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
hash(t::Tuple, seed::UInt) = fold_arguments((code, x) -> hash(x, code)::UInt, ~seed, t...)

# Tuple types.

function eltype(::Type{T}) where {T<:Tuple}
    T === Union{} && throw(ArgumentError("Union{} does not have elements"))
    T isa Union && return promote_typejoin(eltype(T.a), eltype(T.b))
    return joined_element_types(Union{}, __type_parameters(__unwrap(T))...)
end

@inline joined_element_types(Joined) = Joined

@inline function joined_element_types(Joined, Element, more...)
    Element isa TypeofVararg && return joined_element_types(Joined, __vararg_parts(Element)[1])
    Element isa TypeVar && return joined_element_types(Joined, Element.ub, more...)
    __has_free_variables(Element) && return Any
    is_long(more) && return foldl(joined_element_types, (Element, more...); init = Joined)
    return joined_element_types(promote_typejoin(Joined, Element), more...)
end

(::Type{T})(elements) where {T<:Tuple} =
    T === Tuple ? (elements...,) : convert(T, leading_elements(T, elements))

# A tuple type of fixed length takes only as many elements as it needs from a sequence.
function leading_elements(::Type{T}, elements) where {T}
    (elements isa Tuple || !has_fixed_length(T)) && return (elements...,)
    count = fieldcount(T)
    taken = (Iterators.take(elements, count)...,)
    length(taken) == count || throw(ArgumentError("too few elements for tuple type $T"))
    return taken
end

tuple_type_head(::Type{T}) where {T<:Tuple} = fieldtype(T, 1)
tuple_type_tail(::Type{T}) where {T<:Tuple} =
    has_fixed_length(T) || length(T.parameters) > 1 ? Tuple{T.parameters[2:end]...} : T
has_fixed_length(::Type{T}) where {T} =
    __unwrap(T) isa DataType && !any(isvarargtype, __type_parameters(__unwrap(T)))
isvarargtype(parameter) = parameter isa TypeofVararg

@inline function convert(::Type{T}, t::Tuple) where {T<:Tuple}
    t isa T && return t
    Fitted = typeintersect(T, NTuple{nfields(t),Any})
    Fitted === Union{} && throw(MethodError(convert, (T, t)))
    return converted_elements(Fitted, t, t)::T
end

convert(::Type{T}, t::T) where {T<:Tuple} = t

@inline function converted_elements(::Type{T}, whole::Tuple, rest::Tuple) where {T}
    rest === () && return ()
    is_long(rest) && return map(convert, fieldtypes(T), whole)
    return (convert(fieldtype(T, position_of_rest(whole, rest)), getfield(rest, 1)),
            converted_elements(T, whole, tail(rest))...)
end

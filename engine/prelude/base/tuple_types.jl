# Tuple types: their elements' types, and making a tuple of one from other values.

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
    is_long(more) && return joined_many_types(Joined, (Element, more...))
    return joined_element_types(promote_typejoin(Joined, Element), more...)
end

@pure joined_many_types(Joined, types::Tuple) = foldl(joined_element_types, types; init = Joined)

isvarargtype(parameter) = parameter isa TypeofVararg
has_fixed_length(::Type{T}) where {T} =
    __unwrap(T) isa DataType && !any(isvarargtype, __type_parameters(__unwrap(T)))

@inline (::Type{T})(elements) where {T<:Tuple} =
    T === Tuple ? all_elements(elements) :
    elements isa Tuple ? convert(T, elements) : convert(T, leading_elements(T, elements))::T

(::Type{Tuple{}})() = ()

@inline all_elements(elements) = (elements...,)
all_elements(x::Union{Number,Ref,AbstractArray{<:Any,0}}) = (x[],)
@inline all_elements(record::NamedTuple) = values(record)

# A tuple type of fixed length takes only as many elements as it needs from a sequence.
@inline function leading_elements(::Type{T}, elements) where {T}
    has_fixed_length(T) || return all_elements(elements)
    count = fieldcount(T)
    count <= LONGEST_UNROLLED && return one_for_each(T, fieldnames(T), elements)
    taken = (Iterators.take(elements, count)...,)
    return length(taken) == count ? taken : throw_too_few_elements(T)
end

@inline function one_for_each(::Type{T}, places::Tuple, elements, state...) where {T}
    places === () && return ()
    next = iterate(elements, state...)
    next === nothing && throw_too_few_elements(T)
    return (next[1], one_for_each(T, tail(places), elements, next[2])...)
end

@noinline throw_too_few_elements(@nospecialize(T)) =
    throw(ArgumentError("too few elements for tuple type $T"))

# As in Julia, each element is converted on its own, so the result need not obey a diagonal `where`.
@inline function convert(::Type{T}, t::Tuple) where {T<:Tuple}
    t isa T && return t
    Fitted = typeintersect(T, NTuple{nfields(t),Any})
    Fitted === Union{} && throw(MethodError(convert, (T, t)))
    converted = converted_elements(Fitted, t, t)
    return T isa UnionAll ? converted : converted::T
end

convert(::Type{T}, t::T) where {T<:Tuple} = t

@inline function converted_elements(::Type{T}, whole::Tuple, rest::Tuple) where {T}
    rest === () && return ()
    is_long(rest) && return map(convert, fieldtypes(T), whole)
    return (convert(fieldtype(T, position_of_rest(whole, rest)), getfield(rest, 1)),
            converted_elements(T, whole, tail(rest))...)
end

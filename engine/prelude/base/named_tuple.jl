# Named tuples, which also carry the keywords of a call.
#
# Names are computed by pure natives and fields are picked by recursion on the names, so
# with known types none of it is left at run time.

@inline named_tuple(::Val{names}, fields::Tuple) where {names} =
    __new(NamedTuple{names,typeof(fields)}, fields...)

NamedTuple() = (;)
NamedTuple(entries) = merge_keywords((;), entries)
NamedTuple{names}(record::NamedTuple) where {names} = pick_fields(Val{names}(), record, record)
NamedTuple{names,T}(record::NamedTuple) where {names,T<:Tuple} =
    NamedTuple{names,T}(values(NamedTuple{names}(record)))
NamedTuple{names}(elements) where {names} = named_tuple(Val{names}(), fields_for(names, elements))

# The fields are converted one by one, since no tuple has a type such as Tuple{Type{Int}}.
@inline function NamedTuple{names,T}(elements) where {names,T<:Tuple}
    fields = fields_for(names, elements)
    return __new(NamedTuple{names,T}, converted_elements(T, fields, fields)...)
end

@inline function fields_for(names, elements)
    fields = all_elements(elements)
    nfields(fields) === nfields(names) ||
        throw(ArgumentError("Wrong number of arguments to named tuple constructor."))
    return fields
end

convert(::Type{NamedTuple{names,T}}, record::NamedTuple{names}) where {names,T<:Tuple} =
    NamedTuple{names,T}(values(record))
convert(::Type{NamedTuple{names,T}}, record::NamedTuple{names,T}) where {names,T<:Tuple} = record

function convert(::Type{T}, record::NamedTuple{names}) where {names,T<:NamedTuple{names}}
    record isa T && return record
    return NamedTuple{names,Tuple{fieldtypes(T)...}}(values(record))
end

convert(::Type{T}, record::NamedTuple) where {T<:Tuple} = convert(T, values(record))

# The fields called `names`, each with its declared type, from `preferred` if it has one and
# otherwise from `fallback`.
@inline function pick_fields(::Val{names}, preferred::NamedTuple, fallback::NamedTuple) where {names}
    T = __picked_type(names, typeof(preferred), typeof(fallback))
    return __new(T, picked_values(Val{names}(), names, preferred, fallback)...)
end

@inline function picked_values(::Val{names}, rest::Tuple, preferred, fallback) where {names}
    rest === () && return ()
    name = getfield(names, position_of_rest(names, rest))
    value = isdefined(preferred, name) ? getfield(preferred, name) : getfield(fallback, name)
    return (value, picked_values(Val{names}(), tail(rest), preferred, fallback)...)
end

@inline keys(::NamedTuple{names}) where {names} = names
@inline values(record::NamedTuple) = (record...,)
length(record::NamedTuple) = nfields(record)
firstindex(::NamedTuple) = 1
lastindex(record::NamedTuple) = nfields(record)
isempty(record::NamedTuple) = nfields(record) === 0
empty(::NamedTuple) = (;)
nextind(::NamedTuple, position::Integer) = Int(position) + 1
prevind(::NamedTuple, position::Integer) = Int(position) - 1
eltype(::Type{<:NamedTuple{<:Any,T}}) where {T} = eltype(T)
keytype(::Union{NamedTuple,Type{<:NamedTuple}}) = Symbol
valtype(record::Union{NamedTuple,Type{<:NamedTuple}}) = eltype(record)
getindex(record::NamedTuple, ::Colon) = record
@inline haskey(record::NamedTuple, key::Union{Symbol,Integer}) = isdefined(record, key)
@inline getindex(record::NamedTuple, key::Union{Symbol,Int}) = getfield(record, key)
@inline getindex(record::NamedTuple, names::Tuple{Vararg{Symbol}}) = NamedTuple{names}(record)
getindex(record::NamedTuple, names::AbstractVector{Symbol}) = record[Tuple(names)]
@inline get(record::NamedTuple, key::Union{Symbol,Integer}, default) =
    haskey(record, key) ? record[key] : default
get(default::Callable, record::NamedTuple, key::Union{Symbol,Integer}) =
    haskey(record, key) ? record[key] : default()
@inline iterate(record::NamedTuple, position::Int = 1) = iterate(values(record), position)
first(record::NamedTuple) = first(values(record))
last(record::NamedTuple) = last(values(record))
tail(record::NamedTuple) = NamedTuple{tail(keys(record))}(record)
front(record::NamedTuple) = NamedTuple{front(keys(record))}(record)
reverse(record::NamedTuple) = NamedTuple{reverse(keys(record))}(record)
setindex(record::NamedTuple, x, name::Symbol) = merge(record, NamedTuple{(name,)}((x,)))

function map(f, record::NamedTuple{names}, others::NamedTuple...) where {names}
    all(other -> keys(other) === names, others) ||
        throw(ArgumentError("Named tuple names do not match."))
    return named_tuple(Val{names}(), map(f, values(record), map(values, others)...))
end

==(left::NamedTuple, right::NamedTuple) =
    keys(left) === keys(right) && values(left) == values(right)
isequal(left::NamedTuple, right::NamedTuple) =
    keys(left) === keys(right) && isequal(values(left), values(right))
<(left::NamedTuple{names}, right::NamedTuple{names}) where {names} = values(left) < values(right)
isless(left::NamedTuple{names}, right::NamedTuple{names}) where {names} =
    isless(values(left), values(right))
hash(record::NamedTuple, seed::UInt) = hash(values(record), hash(keys(record), seed))

merge(record::NamedTuple) = record
merge(record::NamedTuple, source) = merge_keywords(record, source)::NamedTuple
merge(record::NamedTuple, source, next, more...) = merge(merge(record, source), next, more...)
structdiff(record::NamedTuple, ::Union{NamedTuple{names},Type{<:NamedTuple{names}}}) where {names} =
    without_keywords(record, names)::NamedTuple

@inline merge_names(old::Tuple, added::Tuple) = (old..., __without_names(added, old)...)

@inline function merge_keywords(record::NamedTuple{old},
                                source::NamedTuple{added}) where {old,added}
    old === () && return source
    added === () && return record
    return pick_fields(Val{merge_names(old, added)}(), source, record)
end

@inline merge_keywords(record::NamedTuple, source::Pairs{Symbol,<:Any,<:Tuple,<:NamedTuple}) =
    merge_keywords(record, values(source))

# `(; name => value)`, whose type is known where the name is.
@inline merge_keywords(record::NamedTuple, (entry,)::Tuple{Pair{Symbol}}) =
    merge_keywords(record, named_tuple(Val{(entry.first,)}(), (entry.second,)))

function merge_keywords(record::NamedTuple, entries)
    names, fields = Symbol[keys(record)...], Any[record...]
    for (name, value) in entries
        position = findfirst(==(name::Symbol), names)
        position === nothing ? (push!(names, name); push!(fields, value)) :
            (fields[position] = value)
    end
    return named_tuple(Val((names...,)), (fields...,))
end

@inline function without_keywords(record::NamedTuple{names}, unwanted::Tuple) where {names}
    (names === () || unwanted === ()) && return record
    return pick_fields(Val{__without_names(names, unwanted)}(), record, record)
end

# Pairs: an indexable collection seen as a dictionary. Gathered keywords arrive as one.

export pairs

struct Pairs{K,V,I,A} <: AbstractDict{K,V}
    data::A
    itr::I
end

Pairs(data, indices) =
    Pairs{eltype(indices),eltype(data),typeof(indices),typeof(data)}(data, indices)
pairs(collection) = Generator(=>, keys(collection), values(collection))
pairs(items::Union{AbstractArray,Tuple}) = Pairs(items, keys(items))
pairs(items::SimpleVector) = Pairs(items, OneTo(length(items)))

@inline pairs(record::NamedTuple{names}) where {names} =
    __new(Pairs{Symbol,eltype(record),typeof(names),typeof(record)}, record, names)

values(entries::Pairs) = getfield(entries, :data)
keys(entries::Pairs) = getfield(entries, :itr)
@inline keys(entries::Pairs{Symbol,<:Any,<:Tuple,<:NamedTuple}) = keys(values(entries))
length(entries::Pairs) = length(keys(entries))
IteratorSize(::Type{<:Pairs{K,V,I,A}}) where {K,V,I,A} = A <: Tuple ? HasLength() : IteratorSize(I)
size(entries::Pairs) = size(keys(entries))
axes(entries::Pairs) = axes(keys(entries))
haskey(entries::Pairs, key) = key in keys(entries)
@inline haskey(entries::Pairs{Symbol,<:Any,<:Tuple,<:NamedTuple}, key) =
    key isa Symbol && haskey(values(entries), key)
@inline getindex(entries::Pairs, key) = values(entries)[key]
@inline get(entries::Pairs, key, default) = haskey(entries, key) ? entries[key] : default
last(entries::Pairs{K,V}) where {K,V} = (key = last(keys(entries)); Pair{K,V}(key, entries[key]))
getkey(entries::Pairs, key, default) = haskey(entries, key) ? key : default
setindex!(entries::Pairs, value, key) = (values(entries)[key] = value; entries)

@inline function iterate(entries::Pairs{K,V}, state...) where {K,V}
    next = iterate(keys(entries), state...)
    next === nothing && return nothing
    return (Pair{K,V}(next[1], entries[next[1]]), next[2])
end

# IdDict and IdSet, whose keys match by `===`.

export IdDict

# The default `isequal` and `hash` of a struct go by the identity of its fields.
struct ByIdentity
    key::Any
end

struct IdDict{K,V} <: AbstractDict{K,V}
    table::Dict{ByIdentity,V}

    IdDict{K,V}() where {K,V} = new{K,V}(Dict{ByIdentity,V}())
    IdDict{K,V}(source::IdDict{<:K}) where {K,V} = new{K,V}(Dict{ByIdentity,V}(source.table))
end

IdDict{K,V}(entries) where {K,V} = store_entries!(IdDict{K,V}(), entries)
IdDict{K,V}(entry::Pair, more::Pair...) where {K,V} =
    store_entries!(IdDict{K,V}(), (entry, more...))
IdDict() = IdDict{Any,Any}()
IdDict(entry::Pair, more::Pair...) = IdDict((entry, more...))
IdDict(entries) = dict_of(new_id_dict, entries, eltype(entries))

new_id_dict(::Type{K}, ::Type{V}) where {K,V} = IdDict{K,V}

length(dict::IdDict) = length(dict.table)
get(dict::IdDict, key, default) = get(dict.table, ByIdentity(key), default)
delete!(dict::IdDict, key) = (delete!(dict.table, ByIdentity(key)); dict)
sizehint!(dict::IdDict, count) = (sizehint!(dict.table, count); dict)
empty!(dict::IdDict) = (empty!(dict.table); dict)
empty(::IdDict, ::Type{K}, ::Type{V}) where {K,V} = IdDict{K,V}()

function setindex!(dict::IdDict{K}, value, key) where {K}
    key isa K || throw_unfit_key(key, K)
    dict.table[ByIdentity(key)] = value
    return dict
end

function iterate(dict::IdDict{K,V}, state...) where {K,V}
    next = iterate(dict.table, state...)
    next === nothing && return nothing
    return (Pair{K,V}(next[1].first.key, next[1].second), next[2])
end

struct IdSet{T} <: AbstractSet{T}
    dict::IdDict{T,Nothing}

    IdSet{T}() where {T} = new{T}(IdDict{T,Nothing}())
end

IdSet{T}(elements) where {T} = union!(IdSet{T}(), elements)
IdSet() = IdSet{Any}()
IdSet(elements) = IdSet{eltype(elements)}(elements)
empty(::IdSet{T}, ::Type{U} = T) where {T,U} = IdSet{U}()

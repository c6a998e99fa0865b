# ImmutableDict: a linked list of entries, in which a newer one hides an older one of its key.

struct ImmutableDict{K,V} <: AbstractDict{K,V}
    parent::ImmutableDict{K,V} # unset in the empty one, which ends every list
    key::K
    value::V

    ImmutableDict{K,V}() where {K,V} = new{K,V}()
    ImmutableDict{K,V}(older::ImmutableDict{K,V}, key, value) where {K,V} = new{K,V}(older, key, value)
end

ImmutableDict{K,V}(key, value) where {K,V} = ImmutableDict{K,V}(ImmutableDict{K,V}(), key, value)
ImmutableDict(entry::Pair{K,V}, more::Pair...) where {K,V} =
    ImmutableDict(ImmutableDict{K,V}(), entry, more...)
ImmutableDict(older::ImmutableDict{K,V}, entries::Pair...) where {K,V} =
    foldl((dict, entry) -> ImmutableDict{K,V}(dict, entry.first, entry.second), entries; init = older)

iterate(dict::ImmutableDict{K,V}, node = dict) where {K,V} =
    isdefined(node, :parent) ? (Pair{K,V}(node.key, node.value), node.parent) : nothing
length(dict::ImmutableDict) = count(Returns(true), dict)
isempty(dict::ImmutableDict) = !isdefined(dict, :parent)
empty(::ImmutableDict, ::Type{K}, ::Type{V}) where {K,V} = ImmutableDict{K,V}()

# Hidden entries count too.
in(entry::Pair, dict::ImmutableDict, same = (==)) =
    any(held -> isequal(held.first, entry.first) && same(entry.second, held.second), dict)

function get(dict::ImmutableDict, key, default)
    for entry in dict
        isequal(entry.first, key) && return entry.second
    end
    return default
end

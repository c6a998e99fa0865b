# Dict: a hash table with linear probing, whose keys match by isequal.
#
# Each slot has a tag: vacant, vacated, or a byte of its key's hash with the top bit set, so that a
# probe seldom reads a key that is not the one sought.
#
# Invariants:
#  - The number of slots is a power of two, and at least a third of them are vacant.
#  - No vacant slot lies between a key and the slot that its hash selects.
#  - Deleting moves nothing, so a loop may delete the entries that it has seen.

export Dict

const VACANT = 0x00
const VACATED = 0x01
const FILLED = 0x80
const FEWEST_SLOTS = 8
const SMALL_TABLE = 16384 # entries below which growing seldom matters more than saving room

mutable struct Dict{K,V} <: AbstractDict{K,V}
    tags::Vector{UInt8}
    entries::Vector{Pair{K,V}} # a value lies beside its key, so a lookup misses the cache once
    count::Int
    spent::Int  # slots that are not vacant
    lowest::Int # the first filled slot, if any, so that draining from the front takes linear time

    Dict{K,V}() where {K,V} =
        new{K,V}(vacant_tags(FEWEST_SLOTS), Vector{Pair{K,V}}(undef, FEWEST_SLOTS), 0, 0, 1)
end

Dict{K,V}(entries) where {K,V} = store_entries!(Dict{K,V}(), entries)
Dict{K,V}(entry::Pair, more::Pair...) where {K,V} = store_entries!(Dict{K,V}(), (entry, more...))
Dict() = Dict{Any,Any}()
Dict(entry::Pair, more::Pair...) = Dict((entry, more...))
Dict(entries) = dict_of(new_dict, entries, eltype(entries))

new_dict(::Type{K}, ::Type{V}) where {K,V} = Dict{K,V}

# A dictionary with the key and value types that the entries declare or, failing that, the
# narrowest that hold them. `family(K, V)` gives its type, or else an empty one.
function dict_of(family, entries, ::Type{E}) where {E}
    if isconcretetype(E) && E <: Union{Pair,Tuple{Any,Any}}
        return store_entries!(empty_of(family(fieldtype(E, 1), fieldtype(E, 2))), entries)
    end
    if entries isa Tuple{Pair,Vararg{Pair}} && !is_long(entries)
        K, V = joined_part(Val(1), entries), joined_part(Val(2), entries)
        return store_entries!(empty_of(family(K, V)), entries)
    end
    applicable(iterate, entries) || throw_not_entries(family)
    found = listed(entries)
    isconcretetype(eltype(found)) && eltype(found) <: Union{Pair,Tuple{Any,Any}} &&
        return dict_of(family, found, eltype(found))
    return dict_of_mixed(family, found)
end

joined_part(::Val, ::Tuple{}) = Union{}
@inline joined_part(part::Val{N}, entries::Tuple) where {N} =
    promote_typejoin(fieldtype(typeof(entries[1]), N), joined_part(part, tail(entries)))

function dict_of_mixed(family, entries::Vector)
    isempty(entries) && return empty_of(family(Any, Any))
    all(entry -> applicable(iterate, entry) && !(entry isa Number), entries) || throw_not_entries(family)
    K = V = Union{}
    for (key, value) in entries
        K = promote_typejoin(K, typeof(key))
        V = promote_typejoin(V, typeof(value))
    end
    return store_entries!(empty_of(family(K, V)), entries)
end

empty_of(dict) = dict isa Type ? dict() : dict

@noinline throw_not_entries(family) = throw(ArgumentError(
    "$(nameof(typeof(empty_of(family(Any, Any)))))(kv): kv needs to be an iterator of tuples or pairs"))

# New memory is zero, which is VACANT.
vacant_tags(count::Int) = Vector{UInt8}(undef, count)
hash_tag(code::UInt) = ((code >> 56) % UInt8) | FILLED

# Identity settles most matches at once. A tuple asks that of each element, which needs no box.
@inline same_key(key, held) = key === held || isequal(key, held)
@inline same_key(key::Utf8, held::Utf8) = same_text(key, held)
@inline same_key(key::T, held::T) where {T<:Tuple} = same_elements(same_key, key, held)

# The slot that holds `key`, or else minus the vacant slot that ended the search.
@inline function probe(dict::Dict, key, code::UInt)
    tags = dict.tags
    mask = length(tags) - 1
    wanted = hash_tag(code)
    slot = ((code % Int) & mask) + 1
    while true
        tag = tags[slot]
        if tag == wanted
            held = dict.entries[slot].first
            same_key(key, held) && return slot
        elseif tag == VACANT
            return -slot
        end
        slot = (slot & mask) + 1
    end
end

@inline find_slot(dict::Dict, key) = probe(dict, key, hash(key)::UInt)

function fill_slot!(dict::Dict, slot::Int, code::UInt, entry)
    dict.entries[slot] = entry
    dict.tags[slot] = hash_tag(code)
    dict.count += 1
    dict.spent += 1
    dict.lowest = dict.count == 1 ? slot : min(dict.lowest, slot)
    3 * dict.spent > 2 * length(dict.tags) &&
        rebuild!(dict, (dict.count < SMALL_TABLE ? 4 : 2) * dict.count)
    return nothing
end

# Moves the entries to a table of at least `least` slots. A `hash` that throws leaves the old one.
@noinline function rebuild!(dict::Dict{K,V}, least::Int) where {K,V}
    capacity = 1 << min(62, 64 - leading_zeros(max(least, FEWEST_SLOTS) - 1))
    mask = capacity - 1
    tags = vacant_tags(capacity)
    entries = Vector{Pair{K,V}}(undef, capacity)
    for old in 1:length(dict.tags)
        tag = dict.tags[old]
        tag < FILLED && continue
        entry = dict.entries[old]
        slot = ((hash(entry.first)::UInt % Int) & mask) + 1
        while tags[slot] != VACANT
            slot = (slot & mask) + 1
        end
        tags[slot] = tag
        entries[slot] = entry
    end
    dict.tags = tags
    dict.entries = entries
    dict.spent = dict.count
    dict.lowest = next_filled(tags, 1)
    return dict
end

# Lets the collector have what the slots held.
function release_entries!(dict::Dict, slots::UnitRange{Int})
    checkbounds(dict.entries, slots)
    __memory_clear(__memory_offset(getfield(dict.entries, :data), first(slots) - 1), length(slots))
end

function vacate!(dict::Dict, slot::Int)
    ends_run = dict.tags[(slot & (length(dict.tags) - 1)) + 1] == VACANT
    dict.tags[slot] = ends_run ? VACANT : VACATED
    dict.spent -= ends_run
    dict.count -= 1
    slot == dict.lowest && dict.count > 0 && (dict.lowest = next_filled(dict.tags, slot))
    release_entries!(dict, slot:slot)
    return nothing
end

@noinline throw_unfit_key(key, K) =
    throw(ArgumentError(string(repr(key), " is not a valid key for type ", K)))

@inline function stored_key(::Type{K}, key) where {K}
    key isa K && return key
    converted = convert(K, key)::K
    isequal(converted, key) || throw_unfit_key(key, K)
    return converted
end

length(dict::Dict) = dict.count
haskey(dict::Dict, key) = find_slot(dict, key) > 0

function getindex(dict::Dict, key)
    slot = find_slot(dict, key)
    slot > 0 || throw_missing_key(key)
    return dict.entries[slot].second
end

function get(dict::Dict, key, default)
    slot = find_slot(dict, key)
    return slot > 0 ? dict.entries[slot].second : default
end

function getkey(dict::Dict, key, default)
    slot = find_slot(dict, key)
    return slot > 0 ? dict.entries[slot].first : default
end

copy(dict::Dict{K,V}) where {K,V} =
    __new(Dict{K,V}, copy(dict.tags), copy(dict.entries), dict.count, dict.spent, dict.lowest)

# The keys keep their slots, and so their order.
function Dict{K,V}(source::Dict{K}) where {K,V}
    entries = Vector{Pair{K,V}}(undef, length(source.tags))
    for slot in eachindex(entries)
        source.tags[slot] < FILLED || (entries[slot] = source.entries[slot])
    end
    return __new(Dict{K,V}, copy(source.tags), entries, source.count, source.spent, source.lowest)
end

# For keys that have changed since they were stored.
rehash!(dict::Dict, count = 0) = rebuild!(dict, max(Int(count), length(dict.tags)))

function setindex!(dict::Dict{K,V}, given_value, given_key) where {K,V}
    key = stored_key(K, given_key)
    value = given_value isa V ? given_value : convert(V, given_value)::V
    code = hash(key)::UInt
    slot = probe(dict, key, code)
    entry = __new(Pair{K,V}, key, value)
    slot > 0 ? (dict.entries[slot] = entry) : fill_slot!(dict, -slot, code, entry)
    return dict
end

function delete!(dict::Dict, key)
    slot = find_slot(dict, key)
    slot > 0 && vacate!(dict, slot)
    return dict
end

function empty!(dict::Dict)
    fill!(dict.tags, VACANT)
    release_entries!(dict, 1:length(dict.entries))
    dict.count = dict.spent = 0
    return dict
end

sizehint!(dict::Dict, count) =
    3 * count > 2 * length(dict.tags) ? rebuild!(dict, 3 * Int(count) ÷ 2 + 1) : dict

@inline function next_filled(tags, slot)
    while slot <= length(tags) && tags[slot] < FILLED
        slot += 1
    end
    return slot
end

@inline iterate(dict::Dict) = iterate(dict, dict.lowest)

@inline function iterate(dict::Dict, from::Int)
    slot = next_filled(dict.tags, from)
    slot > length(dict.tags) && return nothing
    return (dict.entries[slot], slot + 1)
end

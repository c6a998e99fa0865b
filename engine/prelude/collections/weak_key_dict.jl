# WeakKeyDict, whose entries go once nothing else reaches their keys.

export WeakKeyDict

# The hash is kept, since an entry must be found again after its key has died.
struct WeakKey
    ref::WeakRef
    hash::UInt
end

struct SoughtKey{K}
    key::K
end

hash(key::WeakKey, seed::UInt) = hash(key.hash, seed)
hash(sought::SoughtKey, seed::UInt) = hash(hash(sought.key), seed)
isequal(left::WeakKey, right::WeakKey) = left.ref === right.ref
isequal(sought::SoughtKey, key::WeakKey) = (held = key.ref.value; held !== nothing && isequal(sought.key, held))
isequal(key::WeakKey, sought::SoughtKey) = isequal(sought, key)

mutable struct WeakKeyDict{K,V} <: AbstractDict{K,V}
    const table::Dict{WeakKey,Pair{WeakKey,V}}
    const lock::ReentrantLock
    sweep_at::Int # the number of entries at which to drop the dead ones
    WeakKeyDict{K,V}() where {K,V} = new{K,V}(Dict{WeakKey,Pair{WeakKey,V}}(), ReentrantLock(), 16)
end

WeakKeyDict{K,V}(entries) where {K,V} = store_entries!(WeakKeyDict{K,V}(), entries)
WeakKeyDict{K,V}(entry::Pair, more::Pair...) where {K,V} = WeakKeyDict{K,V}((entry, more...))
WeakKeyDict() = WeakKeyDict{Any,Any}()
WeakKeyDict(entry::Pair, more::Pair...) =
    WeakKeyDict{common_part(1, entry, more), common_part(2, entry, more)}(entry, more...)
WeakKeyDict(entries) = dict_of(new_weak_key_dict, entries, eltype(entries))

# Unlike a Dict's, types that differ are not joined.
function common_part(part::Int, entry::Pair, more::Tuple)
    T = fieldtype(typeof(entry), part)
    return all(other -> fieldtype(typeof(other), part) === T, more) ? T : Any
end

new_weak_key_dict(::Type{K}, ::Type{V}) where {K,V} = WeakKeyDict{K,V}

lock(dict::WeakKeyDict) = lock(dict.lock)
lock(f, dict::WeakKeyDict) = lock(f, dict.lock)
unlock(dict::WeakKeyDict) = unlock(dict.lock)
trylock(f, dict::WeakKeyDict) = trylock(f, dict.lock)
islocked(dict::WeakKeyDict) = islocked(dict.lock)

entry_of(dict::WeakKeyDict, key) = @lock dict.lock get(dict.table, SoughtKey(key), nothing)
drop_dead!(dict::WeakKeyDict) = @lock dict.lock filter!(entry -> entry.first.ref.value !== nothing, dict.table)

IteratorSize(::Type{<:WeakKeyDict}) = SizeUnknown()
length(dict::WeakKeyDict) = length(drop_dead!(dict))
empty(::WeakKeyDict, ::Type{K}, ::Type{V}) where {K,V} = WeakKeyDict{K,V}()
empty!(dict::WeakKeyDict) = (@lock dict.lock empty!(dict.table); dict)
sizehint!(dict::WeakKeyDict, count) = (@lock dict.lock sizehint!(dict.table, count); dict)
haskey(dict::WeakKeyDict, key) = entry_of(dict, key) !== nothing
getkey(dict::WeakKeyDict, key, default) =
    (entry = entry_of(dict, key); entry === nothing ? default : something(entry.first.ref.value, Some(default)))
delete!(dict::WeakKeyDict, key) = (@lock dict.lock delete!(dict.table, SoughtKey(key)); dict)

function get(dict::WeakKeyDict, key, default)
    key === nothing && throw_missing_key(key)
    entry = entry_of(dict, key)
    return entry === nothing ? default : entry.second
end

function setindex!(dict::WeakKeyDict{K,V}, value, key) where {K,V}
    key === nothing && throw(ArgumentError("`nothing` is not a valid WeakKeyDict key"))
    key isa K || throw_unfit_key(key, K)
    ismutable(key) || error("objects of type ", typeof(key), " cannot be finalized")
    weak = WeakKey(WeakRef(key), hash(key))
    entry = Pair{WeakKey,V}(weak, value)
    @lock dict.lock begin
        length(dict.table) >= dict.sweep_at && (dict.sweep_at = 16 + 2 * length(dict))
        delete!(dict.table, SoughtKey(key))
        dict.table[weak] = entry
    end
    return dict
end

function iterate(dict::WeakKeyDict{K,V}, state...) where {K,V}
    @lock dict.lock begin
        next = iterate(dict.table, state...)
        while next !== nothing
            entry = next[1].second
            key = entry.first.ref.value
            key === nothing || return (Pair{K,V}(key, entry.second), next[2])
            next = iterate(dict.table, next[2])
        end
    end
    return nothing
end

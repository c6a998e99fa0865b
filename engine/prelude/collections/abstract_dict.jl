# What every dictionary can do, given iterate, length, get(dict, key, default) and, if it can
# change, setindex! and delete!.

export AbstractDict, haskey, get, get!, getkey, keys, values, keytype, valtype, delete!, empty
export merge, merge!, mergewith, mergewith!

abstract type AbstractDict{K,V} end

# The default that no dictionary holds.
struct Absent end

@noinline throw_missing_key(key) = throw(KeyError(key))

eltype(::Type{<:AbstractDict{K,V}}) where {K,V} =
    @isdefined(K) ? (@isdefined(V) ? Pair{K,V} : Pair{K}) : @isdefined(V) ? Pair{<:Any,V} : Pair
keytype(::Type{<:AbstractDict{K}}) where {K} = K
keytype(dict::AbstractDict) = keytype(typeof(dict))
valtype(::Type{<:AbstractDict{<:Any,V}}) where {V} = V
valtype(dict::AbstractDict) = valtype(typeof(dict))
isempty(dict::AbstractDict) = length(dict) == 0
haskey(dict::AbstractDict, key) = key in keys(dict)
pairs(dict::AbstractDict) = dict

function getindex(dict::AbstractDict, key)
    value = get(dict, key, Absent())
    value isa Absent && throw_missing_key(key)
    return value
end

getindex(dict::AbstractDict, key, next, more...) = dict[(key, next, more...)]
setindex!(dict::AbstractDict, value, key, next, more...) =
    setindex!(dict, value, (key, next, more...))
push!(dict::AbstractDict, entry::Pair) = setindex!(dict, entry.second, entry.first)
get!(dict::AbstractDict, key, default) = get!(Returns(default), dict, key)

function get(default::Callable, dict::AbstractDict, key)
    value = get(dict, key, Absent())
    return value isa Absent ? default() : value
end

function get!(default::Callable, dict::AbstractDict{K,V}, key) where {K,V}
    value = get(dict, key, Absent())
    value isa Absent || return value
    made = convert(V, default())::V
    dict[key] = made
    return made
end

function pop!(dict::AbstractDict, key)
    value = dict[key]
    delete!(dict, key)
    return value
end

pop!(dict::AbstractDict, key, default) = haskey(dict, key) ? pop!(dict, key) : default

function pop!(dict::AbstractDict)
    isempty(dict) && throw(ArgumentError("dict must be non-empty"))
    entry = first(dict)
    delete!(dict, entry.first)
    return entry
end

function in(entry, dict::AbstractDict, same = (==))
    entry isa Pair || error("AbstractDict collections only contain Pairs;\n",
                            "Either look for e.g. A=>B instead, or use the `keys` or `values`\n",
                            "function if you are looking for a key or value respectively.")
    value = get(dict, entry.first, Absent())
    return !(value isa Absent) && same(value, entry.second)
end

# Views of the keys and of the values.

struct KeySet{K,T<:AbstractDict{K}} <: AbstractSet{K}
    dict::T
end

KeySet(dict::AbstractDict{K}) where {K} = KeySet{K,typeof(dict)}(dict)

struct ValueIterator{T<:AbstractDict}
    dict::T
end

keys(dict::AbstractDict) = KeySet(dict)
values(dict::AbstractDict) = ValueIterator(dict)
values(collection) = collection
length(part::Union{KeySet,ValueIterator}) = length(part.dict)
eltype(::Type{ValueIterator{T}}) where {T} = valtype(T)
in(key, part::KeySet) = get(part.dict, key, Absent()) !== Absent()
isempty(part::Union{KeySet,ValueIterator}) = isempty(part.dict)
copy(part::KeySet) = copymutable(part)

@inline function iterate(part::Union{KeySet,ValueIterator}, state...)
    next = iterate(part.dict, state...)
    next === nothing && return nothing
    return (part isa KeySet ? next[1].first : next[1].second, next[2])
end

function map!(f, part::ValueIterator)
    for (key, value) in pairs(part.dict)
        part.dict[key] = f(value)
    end
    return part
end

# Whole dictionaries.

empty(dict::AbstractDict) = empty(dict, keytype(dict), valtype(dict))
empty(dict::AbstractDict, ::Type{V}) where {V} = empty(dict, keytype(dict), V)
empty(::AbstractDict, ::Type{K}, ::Type{V}) where {K,V} = Dict{K,V}()
copy(dict::AbstractDict) = merge!(empty(dict), dict)
copy!(target::AbstractDict, source::AbstractDict) =
    target === source ? target : merge!(empty!(target), source)
sizehint!(collection::Union{AbstractDict,AbstractSet}, count) = collection
map(f, ::AbstractDict) = error("map is not defined on dictionaries")
convert(::Type{T}, dict::T) where {T<:AbstractDict} = dict

function convert(::Type{T}, dict::AbstractDict) where {T<:AbstractDict}
    dict isa T && return dict
    converted = T(dict)::T
    length(converted) == length(dict) || error("key collision during dictionary conversion")
    return converted
end

function store_entries!(dict, entries)
    for (key, value) in entries
        dict[key] = value
    end
    return dict
end

merge!(dict::AbstractDict, others::AbstractDict...) = foldl(store_entries!, others; init = dict)

function mergewith!(combine, dict::AbstractDict, others::AbstractDict...)
    for other in others, (key, value) in other
        dict[key] = haskey(dict, key) ? combine(dict[key], value) : value
    end
    return dict
end

promoted_dict(dicts) =
    Dict{promote_type(map(keytype, dicts)...),promote_type(map(valtype, dicts)...)}(dicts[1])
merge(dict::AbstractDict, others::AbstractDict...) =
    merge!(promoted_dict((dict, others...)), others...)
mergewith(combine, dict::AbstractDict, others::AbstractDict...) =
    mergewith!(combine, promoted_dict((dict, others...)), others...)
mergewith(combine) = (dicts...) -> mergewith(combine, dicts...)
mergewith!(combine) = (dicts...) -> mergewith!(combine, dicts...)
merge(combine::Callable, dict::AbstractDict, others::AbstractDict...) =
    mergewith(combine, dict, others...)
merge!(combine::Callable, dict::AbstractDict, others::AbstractDict...) =
    mergewith!(combine, dict, others...)
filter(keep, dict::AbstractDict) = store_entries!(empty(dict), Filter(keep, dict))

function filter!(keep, dict::AbstractDict)
    for entry in collect(dict)
        keep(entry) || delete!(dict, entry.first)
    end
    return dict
end

same_entries(same, left, right) =
    (left isa IdDict) == (right isa IdDict) && length(left) == length(right) &&
    all(entry -> in(entry, right, same), left)

==(left::AbstractDict, right::AbstractDict) = same_entries(==, left, right)
isequal(left::AbstractDict, right::AbstractDict) =
    left === right || same_entries(isequal, left, right)
hash(dict::AbstractDict, seed::UInt) = unordered_hash(dict, seed)

function unordered_hash(collection, seed)
    total = UInt(0)
    for element in collection
        total += hash(element)
    end
    return hash_word(total, seed)
end

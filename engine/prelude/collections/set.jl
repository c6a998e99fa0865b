# Set, and the algebra of sets on any collections.

export AbstractSet, Set, union, union!, intersect, intersect!, setdiff, setdiff!, symdiff, symdiff!
export issubset, issetequal, isdisjoint, ∪, ∩, ⊆, ⊇, ⊈, ⊉, ⊊, ⊋

abstract type AbstractSet{T} end

struct Set{T} <: AbstractSet{T}
    dict::Dict{T,Nothing}

    Set{T}() where {T} = new{T}(Dict{T,Nothing}())
end

Set{T}(elements) where {T} = union!(Set{T}(), elements)
Set() = Set{Any}()
Set(elements) =
    IteratorEltype(elements) isa HasEltype ? Set{eltype(elements)}(elements) : Set(listed(elements))

eltype(::Type{<:AbstractSet{T}}) where {T} = T

const KeyedSet = Union{Set,IdSet}

length(set::KeyedSet) = length(set.dict)
isempty(set::KeyedSet) = length(set) == 0
in(element, set::KeyedSet) = haskey(set.dict, element)
push!(set::KeyedSet, element) = (set.dict[element] = nothing; set)
delete!(set::KeyedSet, element) = (delete!(set.dict, element); set)
empty!(set::KeyedSet) = (empty!(set.dict); set)
sizehint!(set::KeyedSet, count) = (sizehint!(set.dict, count); set)
@inline iterate(set::KeyedSet, state...) = iterate(keys(set.dict), state...)
pop!(set::AbstractSet, element, default) = element in set ? pop!(set, element) : default

function pop!(set::AbstractSet, element)
    element in set || throw_missing_key(element)
    held = set isa Set ? getkey(set.dict, element, element) : element
    delete!(set, element)
    return convert(eltype(set), held)
end

function pop!(set::AbstractSet)
    isempty(set) && throw(ArgumentError("set must be non-empty"))
    return pop!(set, first(set))
end

empty(set::AbstractSet, ::Type{T} = eltype(set)) where {T} = Set{T}()
emptymutable(set::AbstractSet, ::Type{T} = eltype(set)) where {T} = empty(set, T)
emptymutable(items, ::Type{T} = eltype(items)) where {T} = Vector{T}()
copy(set::AbstractSet) = copymutable(set)
copy(set::Set{T}) where {T} = __new(Set{T}, copy(set.dict))
copymutable(set::AbstractSet) = set isa Set ? copy(set) : union!(emptymutable(set), set)
rehash!(set::Set) = (rehash!(set.dict); set)
copy!(target::AbstractSet, source::AbstractSet) =
    target === source ? target : union!(empty!(target), source)
convert(::Type{T}, set::AbstractSet) where {T<:AbstractSet} = set isa T ? set : T(set)::T
convert(::Type{T}, set::T) where {T<:AbstractSet} = set
map(f, ::AbstractSet) = error("map is not defined on sets")
filter(keep, set::AbstractSet) = union!(emptymutable(set), Filter(keep, set))
filter!(keep, set::AbstractSet) = setdiff!(set, collect(Filter(element -> !keep(element), set)))

function union!(set::AbstractSet, collections...)
    for collection in collections, element in collection
        push!(set, element)
    end
    return set
end

function setdiff!(set::AbstractSet, collections...)
    for collection in collections, element in (collection === set ? collect(set) : collection)
        delete!(set, element)
    end
    return set
end

function intersect!(set::AbstractSet, collections...)
    for collection in collections
        filter!(in(searchable(collection, set)), set)
    end
    return set
end

function symdiff!(set::AbstractSet, collections...)
    for collection in collections, element in unique(collection)
        element in set ? delete!(set, element) : push!(set, element)
    end
    return set
end

# Whether `in` is quick on a collection of a type.
hasfastin(collection) = hasfastin(typeof(collection))
hasfastin(::Type{T}) where {T} = T <: Union{AbstractSet,AbstractDict,AbstractRange}

# A collection with the same elements, for which `in` is quick.
searchable(collection, model = nothing) = hasfastin(collection) ? collection :
    model isa IdSet ? IdSet(collection) : Set(collection)

# Below this length, looking through a collection beats making a set of it.
const SHORT_COLLECTION = 70

contains_each(reducer, whole, part) =
    !hasfastin(whole) && haslength(whole) && length(whole) > SHORT_COLLECTION ?
    reducer(in(Set(whole)), part) : reducer(in(whole), part)

# The first collection chooses the container. For any but a set it is a vector, in the order met.
widened_copy(collections...) =
    union!(emptymutable(collections[1], promote_over(eltype, collections)), collections[1])

union(collection, others...) = union!(widened_copy(collection, others...), others...)
intersect(collection, others...) = intersect!(widened_copy(collection, others...), others...)
setdiff(collection, others...) = setdiff!(widened_copy(collection), others...)
symdiff(collection, others...) = symdiff!(widened_copy(collection, others...), others...)

issubset(part, whole) = contains_each(all, whole, part)
issetequal(left, right) = issubset(left, right) && issubset(right, left)
isdisjoint(left, right) = hasfastin(left) && !hasfastin(right) ? isdisjoint(right, left) :
    !contains_each(any, right, left)

const ∪ = union
const ∩ = intersect
const ⊆ = issubset
⊇(whole, part) = issubset(part, whole)
⊈(part, whole) = !issubset(part, whole)
⊉(whole, part) = !issubset(part, whole)
⊊(part, whole) = issubset(part, whole) && !issubset(whole, part)
⊋(whole, part) = ⊊(part, whole)

==(left::AbstractSet, right::AbstractSet) = length(left) == length(right) && issubset(left, right)
<(left::AbstractSet, right::AbstractSet) = ⊊(left, right)
<=(left::AbstractSet, right::AbstractSet) = issubset(left, right)
hash(set::AbstractSet, seed::UInt) = unordered_hash(set, ~seed)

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
length(set::Set) = length(set.dict)
isempty(set::Set) = length(set) == 0
in(element, set::Set) = haskey(set.dict, element)
push!(set::Set, element) = (set.dict[element] = nothing; set)
delete!(set::Set, element) = (delete!(set.dict, element); set)
empty!(set::Set) = (empty!(set.dict); set)
sizehint!(set::Set, count) = (sizehint!(set.dict, count); set)
@inline iterate(set::Set, state...) = iterate(keys(set.dict), state...)
pop!(set::AbstractSet, element, default) = element in set ? pop!(set, element) : default

function pop!(set::AbstractSet, element)
    element in set || throw_missing_key(element)
    delete!(set, element)
    return convert(eltype(set), element)
end

function pop!(set::AbstractSet)
    isempty(set) && throw(ArgumentError("set must be non-empty"))
    return pop!(set, first(set))
end

empty(set::AbstractSet, ::Type{T} = eltype(set)) where {T} = Set{T}()
emptymutable(set::AbstractSet, ::Type{T} = eltype(set)) where {T} = empty(set, T)
emptymutable(items, ::Type{T} = eltype(items)) where {T} = Vector{T}()
copy(set::AbstractSet) = union!(empty(set), set)
copy!(target::AbstractSet, source::AbstractSet) =
    target === source ? target : union!(empty!(target), source)
convert(::Type{T}, set::AbstractSet) where {T<:AbstractSet} = set isa T ? set : T(set)::T
convert(::Type{T}, set::T) where {T<:AbstractSet} = set
map(f, ::AbstractSet) = error("map is not defined on sets")
filter(keep, set::AbstractSet) = union!(empty(set), Filter(keep, set))
filter!(keep, set::AbstractSet) = setdiff!(set, collect(Filter(!keep, set)))

function union!(set::AbstractSet, collections...)
    for collection in collections, element in collection
        push!(set, element)
    end
    return set
end

function setdiff!(set::AbstractSet, collections...)
    for collection in collections, element in collection
        delete!(set, element)
    end
    return set
end

function intersect!(set::AbstractSet, collections...)
    for collection in collections
        filter!(in(searchable(collection)), set)
    end
    return set
end

function symdiff!(set::AbstractSet, collections...)
    for collection in collections, element in Set(collection)
        element in set ? delete!(set, element) : push!(set, element)
    end
    return set
end

# A collection with the same elements, for which `in` is quick.
searchable(collection) =
    collection isa Union{AbstractSet,AbstractDict,AbstractRange} ? collection : Set(collection)
promoted_set(collections...) = Set{promote_type(map(eltype, collections)...)}(collections[1])

union(set::AbstractSet, others...) = union!(promoted_set(set, others...), others...)
intersect(set::AbstractSet, others...) = intersect!(promoted_set(set, others...), others...)
setdiff(set::AbstractSet, others...) = setdiff!(copy(set), others...)
symdiff(set::AbstractSet, others...) = symdiff!(promoted_set(set, others...), others...)

# When the first collection is no set, the result is a vector that keeps its order.
union(collection, others...) = union(vec(collect(collection)), others...)
intersect(collection, others...) = intersect(vec(collect(collection)), others...)
setdiff(collection, others...) = setdiff(vec(collect(collection)), others...)
symdiff(collection, others...) = symdiff(vec(collect(collection)), others...)

issubset(part, whole) = all(in(searchable(whole)), part)
issetequal(left, right) = issubset(left, right) && issubset(right, left)
isdisjoint(left, right) = !any(in(searchable(right)), left)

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

# Vectors as ordered sets: each result keeps the first of equal items, in the order met.

export unique, unique!, allunique, allequal

# A test that passes each key only once.
first_sighting(key_of, seen::AbstractSet) =
    item -> (known = length(seen); length(push!(seen, key_of(item))) > known)

function set_for_keys(key_of, ::Type{T}) where {T}
    K = key_of === identity ? T : promote_op(key_of, T)
    return Set{isconcretetype(K) ? K : Any}()
end

unique!(v::AbstractVector) = unique!(identity, v)
unique!(set::Union{AbstractSet,AbstractDict}) = set
unique!(key_of, v::AbstractVector; seen=set_for_keys(key_of, eltype(v))) =
    filter!(first_sighting(key_of, seen), v)
unique(items) = unique(identity, items)
unique(key_of, items; options...) = unique!(key_of, listed(items); options...)
unique(r::AbstractRange) = allunique(r) ? r : r[begin:begin]

function unique(A::AbstractArray; dims=:)
    dims isa Colon && return unique(identity, A)
    dims > ndims(A) && return copy(A)
    return copy(selectdim(A, dims, unique(i -> selectdim(A, dims, i), axes(A, dims))))
end

allunique(items) = all(first_sighting(identity, set_for_keys(identity, eltype(items))), items)
allunique(::Union{AbstractSet,AbstractDict}) = true
allunique(r::AbstractRange) = length(r) <= 1 || !iszero(step(r))
allequal(r::AbstractRange) = length(r) <= 1 || iszero(step(r))

function allequal(items)
    start = peel(items)
    return start === nothing || all(isequal(start[1]), start[2])
end

function union!(v::AbstractVector, others...)
    foreach(other -> append!(v, other), others)
    return unique!(v)
end

function intersect!(v::AbstractVector, others...)
    foreach(other -> filter!(in(searchable(other)), v), others)
    return unique!(v)
end

function setdiff!(v::AbstractVector, others...)
    foreach(other -> filter!(!in(searchable(other)), v), others)
    return unique!(v)
end

function symdiff!(v::AbstractVector, others...)
    kept = symdiff!(Set{eltype(v)}(v), others...)
    return filter!(in(kept), union!(v, others...))
end

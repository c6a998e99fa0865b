# Vectors as ordered sets: each result keeps the first of equal items, in the order met.

export unique, unique!, allunique, allequal, union, union!, intersect, intersect!, setdiff, setdiff!
export symdiff

# A test that passes each key only once.
function first_sighting(key_of, ::Type{T}) where {T}
    seen = Set{key_of === identity ? T : Any}()
    return item -> (known = length(seen); length(push!(seen, key_of(item))) > known)
end

unique!(v::AbstractVector) = unique!(identity, v)
unique!(key_of, v::AbstractVector) = filter!(first_sighting(key_of, eltype(v)), v)
unique(items) = unique(identity, items)
unique(key_of, items) = unique!(key_of, listed(items))

function unique(A::AbstractArray; dims=:)
    dims isa Colon && return unique(identity, A)
    return copy(selectdim(A, dims, unique(i -> selectdim(A, dims, i), axes(A, dims))))
end

allunique(items) = all(first_sighting(identity, eltype(items)), items)
allequal(items) = isempty(items) || all(isequal(first(items)), items)

common_eltype(collections::Tuple) = promote_over(eltype, collections)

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

union(v::AbstractVector, others...) = union!(common_eltype((v, others...))[], v, others...)
intersect(v::AbstractVector, others...) =
    intersect!(collect(common_eltype((v, others...)), v), others...)
setdiff(v::AbstractVector, others...) = setdiff!(collect(v), others...)
symdiff(v::AbstractVector, others...) = intersect!(union(v, others...), symdiff(Set(v), others...))

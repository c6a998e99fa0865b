# Replacing some items of an array, a tuple, a set or a dictionary.

export replace, replace!

function checked_count(count::Integer)
    count >= 0 || throw(DomainError(count, "`count` must not be negative (got $count)"))
    return Int(min(count, typemax(Int)))
end

replace!(substitute::Callable, items; count::Integer=typemax(Int)) =
    replace_into!(substitute, items, items, checked_count(count))
replace!(items, changes::Pair...; count::Integer=typemax(Int)) =
    replace_into!(item -> substituted(item, changes), items, items, checked_count(count))
replace(substitute::Callable, items; count::Integer=typemax(Int)) = items isa Tuple ?
    replace_in_tuple(substitute, items, checked_count(count)) :
    replace_into!(substitute, blank_like(items, eltype(items)), items, checked_count(count))

function replace(items, changes::Pair...; count::Union{Integer,Nothing}=nothing)
    limit = checked_count(something(count, typemax(Int)))
    items isa Tuple && return replace_in_tuple(item -> substituted(item, changes), items, limit)
    # Replacing every instance of a singleton, such as `missing`, takes it out of the element type.
    kept = count === nothing ? foldl(without_singleton, changes; init=eltype(items)) : eltype(items)
    T = promote_type(kept, promote_over(change -> typeof(change.second), changes))
    return replace_into!(item -> substituted(item, changes), blank_like(items, T), items, limit)
end

replace!(substitute::Callable, change::Pair; count::Integer=-1) =
    throw(MethodError(replace!, (substitute, change)))
replace(substitute::Callable, change::Pair; count::Integer=-1) =
    throw(MethodError(replace, (substitute, change)))

without_singleton(::Type{T}, ::Pair{K}) where {T,K} = issingletontype(K) ? typesplit(T, K) : T

function substituted(item, changes::Tuple)
    for change in changes
        isequal(change.first, item) && return change.second
    end
    return item
end

blank_like(A::AbstractArray, ::Type{T}) where {T} = similar(A, T)
blank_like(set::AbstractSet, ::Type{T}) where {T} = emptymutable(set, T)
blank_like(dict::AbstractDict, ::Type{T}) where {T} =
    T <: Pair && isconcretetype(T) ? empty(dict, fieldtype(T, 1), fieldtype(T, 2)) : empty(dict)

# `result` is either `A` itself, or blank.
function replace_into!(substitute, result::AbstractArray, A::AbstractArray, count::Int)
    for i in eachindex(A)
        item = A[i]
        changed = count > 0 ? substitute(item) : item
        count -= changed !== item
        result[i] = changed
    end
    return result
end

# Every old item leaves before any new one comes, so that a new one is never taken for an old.
function replace_into!(substitute, result::Union{AbstractSet,AbstractDict},
                       items::Union{AbstractSet,AbstractDict}, count::Int)
    changes = Pair{Any,Any}[]
    for item in items
        changed = length(changes) < count ? substitute(item) : item
        changed !== item ? push!(changes, item => changed) : result === items || push!(result, item)
    end
    result === items && foreach(change -> delete!(result, items isa AbstractDict ? change.first.first : change.first), changes)
    foreach(change -> push!(result, change.second), changes)
    return result
end

replace_in_tuple(substitute, ::Tuple{}, count::Int) = ()
function replace_in_tuple(substitute, items::Tuple, count::Int)
    count == 0 && return items
    changed = substitute(items[1])
    return (changed, replace_in_tuple(substitute, tail(items), count - (changed !== items[1]))...)
end

# Finding items by a test, by rank, or by bisection.

export findfirst, findlast, findnext, findprev, findall, findmax, findmin, argmax, argmin, indexin
export searchsorted, searchsortedfirst, searchsortedlast, insorted

function first_key_where(test, collection, candidates)
    for key in candidates
        test(collection[key]) && return key
    end
    return nothing
end

function findfirst(test::Function, collection)
    for (key, item) in zip(keys(collection), values(collection))
        test(item) && return key
    end
    return nothing
end

findlast(test::Function, collection) = first_key_where(test, collection, Reverse(keys(collection)))
findfirst(flags) = findfirst(identity, flags)
findlast(flags) = findlast(identity, flags)

function findnext(test::Function, collection, start)
    positions = position_of(collection, start):lastindex(collection)
    return first_key_where(test, collection, keys_at(collection, positions))
end

function findprev(test::Function, collection, start)
    positions = position_of(collection, start):-1:firstindex(collection)
    return first_key_where(test, collection, keys_at(collection, positions))
end

findnext(flags, start) = findnext(identity, flags, start)
findprev(flags, start) = findprev(identity, flags, start)

nextind(::Union{AbstractArray,Tuple}, i::Integer) = Int(i) + 1
prevind(::Union{AbstractArray,Tuple}, i::Integer) = Int(i) - 1

position_of(collection, key) = key isa CartesianIndex ? linear_position(collection, key.I) : Int(key)
keys_at(collection, positions::AbstractRange) =
    collection isa Union{AbstractVector,Tuple} ? positions : view(keys(collection), positions)

findall(flags) = findall(identity, flags)
function findall(test::Function, collection)
    found = eltype(keys(collection))[]
    for (key, item) in zip(keys(collection), values(collection))
        test(item) && push!(found, key)
    end
    return found
end

function indexin(items, pool::AbstractArray)
    Key = eltype(keys(pool))
    places = Dict{eltype(pool),Key}()
    for (key, item) in zip(keys(pool), pool)
        get!(places, item, key)
    end
    return Union{Nothing,Key}[get(places, item, nothing) for item in items]
end

# Of two (score, label) pairs, the later wins only if it is strictly better. NaN beats everything.
higher_ranked(a, b) = isless(a[1], b[1]) ? b : a
lower_ranked(a, b) =
    (isunordered(a[1]) || isunordered(b[1]) ? isless(a[1], b[1]) : isless(b[1], a[1])) ? b : a

isunordered(x) = x isa Missing || (x isa AbstractFloat && isnan(x))

function find_best(better, f, collection, dims)
    dims isa Colon && return fold_left(pair -> (f(pair[1]), pair[2]), better,
                                       zip(values(collection), keys(collection)), NoValue())
    best = reduction(key -> (f(collection[key]), key), better, keys(collection), dims, NoValue())
    return map(first, best), map(last, best)
end

findmax(f, collection; dims=:) = find_best(higher_ranked, f, collection, dims)
findmin(f, collection; dims=:) = find_best(lower_ranked, f, collection, dims)
findmax(collection; dims=:) = find_best(higher_ranked, identity, collection, dims)
findmin(collection; dims=:) = find_best(lower_ranked, identity, collection, dims)
argmax(collection; dims=:) = findmax(collection; dims)[2]
argmin(collection; dims=:) = findmin(collection; dims)[2]
argmax(f, items) = mapfoldl(item -> (f(item), item), higher_ranked, items)[2]
argmin(f, items) = mapfoldl(item -> (f(item), item), lower_ranked, items)[2]

# The first position whose element fails `test`, which holds for a prefix of the vector.
@inline function end_of_prefix(test, v::AbstractVector)
    low, high = firstindex(v), lastindex(v) + 1
    while low < high
        middle = low + (high - low) >> 1
        if test(v[middle])
            low = middle + 1
        else
            high = middle
        end
    end
    return low
end

function searchsortedfirst(v::AbstractVector, x; options...)
    before = ordering(; options...)
    return end_of_prefix(item -> before(item, x), v)
end

function searchsortedlast(v::AbstractVector, x; options...)
    before = ordering(; options...)
    return end_of_prefix(item -> !before(x, item), v) - 1
end

searchsorted(v::AbstractVector, x; options...) =
    searchsortedfirst(v, x; options...):searchsortedlast(v, x; options...)
insorted(x, v::AbstractVector; options...) = !isempty(searchsorted(v, x; options...))

# Finding items by a test or by rank.

export findfirst, findlast, findnext, findprev, findall, findmax, findmin, findmax!, findmin!
export argmax, argmin, indexin

function findfirst(test::Function, collection)
    for (key, item) in pairs(collection)
        test(item) && return key
    end
    return nothing
end

function findlast(test::Function, collection)
    for (key, item) in lazy_reverse(pairs(collection))
        test(item) && return key
    end
    return nothing
end

findfirst(test::Function, A::AbstractArray) = isempty(A) ? nothing : findnext(test, A, first(keys(A)))
findlast(test::Function, A::AbstractArray) = isempty(A) ? nothing : findprev(test, A, last(keys(A)))
findfirst(flags) = findfirst(identity, flags)
findlast(flags) = findlast(identity, flags)
findnext(flags, start) = findnext(identity, flags, start)
findprev(flags, start) = findprev(identity, flags, start)

function findnext(test::Function, collection, start)
    stop = last(keys(collection))
    key = as_key(stop, start)
    key > stop && return nothing
    while !test(collection[key])
        key == stop && return nothing
        key = nextind(collection, key)
    end
    return key
end

function findprev(test::Function, collection, start)
    stop = first(keys(collection))
    key = as_key(stop, start)
    key < stop && return nothing
    while !test(collection[key])
        key == stop && return nothing
        key = prevind(collection, key)
    end
    return key
end

as_key(model, key) = model isa Integer ? oftype(model, key) : key

nextind(::Union{AbstractArray,Tuple}, i::Integer) = Int(i) + 1
prevind(::Union{AbstractArray,Tuple,NamedTuple}, i::Integer) = Int(i) - 1

findall(flags) = findall(identity, flags)
function findall(test::Function, collection)
    if !(collection isa AbstractArray)
        chosen = (first(entry) for entry in pairs(collection) if test(last(entry)))
        Key = eltype(keys(collection))
        return isconcretetype(Key) ? collect(Key, chosen) : collect(chosen)
    end
    found = keytype(collection)[]
    for key in keys(collection)
        test(collection[key]) && push!(found, key)
    end
    return found
end

findall(test::Fix2{typeof(in)}, A::Union{AbstractArray,Tuple}) = positions_in(A, test.x)

# A vector is not looked through once for each element.
function positions_in(A, members)
    pool = members isa Union{AbstractArray,Tuple,Number} ? searchable(members) : members
    return findall(item -> item in pool, A)
end

function indexin(items, pool::AbstractArray)
    Key = keytype(pool)
    places = Dict{eltype(pool),Key}()
    for (key, item) in zip(keys(pool), pool)
        get!(places, item, key)
    end
    return Union{Nothing,Key}[get(places, item, nothing) for item in items]
end

# Of two (score, label) pairs, the later wins only if it is strictly better. NaN beats everything.
higher_ranked(a, b) = isless(a[1], b[1]) ? b : a
lower_ranked(a, b) = isgreater(a[1], b[1]) ? b : a

function find_best(better, f, collection, dims)
    if dims isa Colon
        entries = collection isa AbstractArray ? zip(keys(collection), collection) : pairs(collection)
        return fold_left(entry -> (f(entry[2]), entry[1]), better, NoValue(), entries)
    end
    check_lanes_have_elements(collection, dims)
    best = reduction(key -> (f(collection[key]), key), better, keys(collection), dims, NoValue())
    return map(first, best), map(last, best)
end

findmax(f, collection; dims=:) = find_best(higher_ranked, f, collection, dims)
findmin(f, collection; dims=:) = find_best(lower_ranked, f, collection, dims)
findmax(collection; dims=:) = find_best(higher_ranked, identity, collection, dims)
findmin(collection; dims=:) = find_best(lower_ranked, identity, collection, dims)
argmax(collection; dims=:) = (dims isa Colon ? findmax(collection) : findmax(collection; dims))[2]
argmin(collection; dims=:) = (dims isa Colon ? findmin(collection) : findmin(collection; dims))[2]
argmax(f, items) = mapfoldl(item -> (f(item), item), higher_ranked, items)[2]
argmin(f, items) = mapfoldl(item -> (f(item), item), lower_ranked, items)[2]

findmax!(scores::AbstractArray, positions::AbstractArray, A::AbstractArray; init::Bool=true) =
    find_best!(higher_ranked, scores, positions, A, init)
findmin!(scores::AbstractArray, positions::AbstractArray, A::AbstractArray; init::Bool=true) =
    find_best!(lower_ranked, scores, positions, A, init)

function find_best!(better, scores::AbstractArray, positions::AbstractArray, A::AbstractArray, init::Bool)
    check_totals(scores, A)
    require_same_shape(scores, positions)
    isempty(A) && return scores, positions
    found = find_best(better, identity, A, filter(d -> size(scores, d) == 1, 1:ndims(A)))
    for (i, rival) in zip(eachindex(scores), zip(found...))
        scores[i], positions[i] = init ? rival : better((scores[i], positions[i]), rival)
    end
    return scores, positions
end

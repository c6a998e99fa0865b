# Making an array from an iterable: `collect`, comprehensions, `map` and `filter`.
#
# The element type of a result depends on the values alone, unless there are none. Inference only
# lets the common case, in which all have one type, go straight to the right array.

export collect, map, filter

function collect(items)
    IteratorEltype(items) isa HasEltype && return collect(eltype(items), items)
    return collect_like(nothing, items)
end

collect(A::AbstractArray{T,N}) where {T,N} = copyto!(Array{T,N}(undef, size(A)), A)
collect(::Type{T}, items) where {T} = collect_as(T, nothing, items)

# The result is `similar` to `model`, or an Array if that is nothing.
@inline function collect_like(model, items)
    T = promote_op(some_item, typeof(items))
    isconcretetype(T) && return collect_as(T, model, items)
    model === nothing && IteratorSize(items) isa HasShape{0} && return fill(first(items))
    values = collect_widening(items, T)
    IteratorSize(items) isa HasShape || return values
    shape = to_shape(axes(items))
    model isa Union{Nothing,Array} && shape isa Dims{1} && return values
    model isa Union{Nothing,Array} && shape isa Dims && return reshaped(values, shape)::Array{<:Any,nfields(shape)}
    return copyto!(similar_to(model, eltype(values), shape), values)
end

# Never called: its inferred type covers every item, the first and the later ones.
function some_item(items)
    local found
    for item in items
        found = item
    end
    return found
end

function collect_as(::Type{T}, model, items) where {T}
    IteratorSize(items) isa IsInfinite && throw(ArgumentError("cannot collect an infinite iterator"))
    haslength(items) || return append!(Array{T,1}(), items)
    result = similar_to(model, T, IteratorSize(items) isa HasShape ? axes(items) : (length(items),))
    i = Int(firstindex(result)) - 1
    for item in items
        result[i+=1] = item
    end
    return result
end

function collect_widening(items, ::Type{Inferred}) where {Inferred}
    next = iterate(items)
    next === nothing && return Array{eltype_when_empty(items, Inferred),1}()
    return collect_rest!(vector_of(typeof(next[1]), (next[1],)), items, next[2])::widened_vector(Inferred)
end

eltype_when_empty(items, Inferred) = join_members(Inferred)
eltype_when_empty(::Generator{<:Any,Constructor{T}}, Inferred) where {T} =
    Inferred === Any ? T : join_members(Inferred)

# What can come of items of a type, for inference: after a union of two, one of three vectors.
function widened_vector(::Type{T}) where {T}
    members = item_types(T)
    nfields(members) === 2 && isconcretetype(members[1]) && isconcretetype(members[2]) || return Vector
    return Union{Vector{members[1]},Vector{members[2]},Vector{promote_typejoin(members...)}}
end

# The members of a union, also of one that a tuple type holds.
@pure function item_types(@nospecialize(T))
    T isa DataType && T <: Tuple && !isvatuple(T) || return __union_members(T)
    place = findfirst(Field -> Field isa Union, fieldtypes(T))
    place === nothing && return (T,)
    return map(Member -> Tuple{setindex(fieldtypes(T), Member, place)...}, __union_members(fieldtype(T, place)))
end

function collect_rest!(values::Vector{T}, items, state) where {T}
    next = iterate(items, state)
    while next !== nothing
        item = next[1]
        # This seldom happens, so it is not inferred and compiled along with the loop.
        item isa T || return inferencebarrier(collect_wider)(values, item, items, next[2])
        push!(values, item)
        next = iterate(items, next[2])
    end
    return values
end

collect_wider(values::Vector{T}, item, items, state) where {T} =
    collect_rest!(push!(Array{promote_typejoin(T, typeof(item)),1}(values), item), items, state)

# Like typejoin, but Nothing and Missing stay apart in a Union.
@inline promote_typejoin(::Type{A}, ::Type{B}) where {A,B} =
    Union{typejoin(typesplit(A, Absence), typesplit(B, Absence)),typeintersect(Union{A,B}, Absence)}

join_members(T::Type) = fold_arguments(promote_typejoin, Union{}, item_types(T)...)

# The items in a vector, without asking for their number: an iterable need not define `length`.
function listed(items)
    IteratorEltype(items) isa HasEltype && return append!(Array{eltype(items),1}(), items)
    T = promote_op(some_item, typeof(items))
    return isconcretetype(T) ? append!(Array{T,1}(), items) : collect_widening(items, T)
end

map(f) = f()
map(f, x::Number, others::Number...) = f(x, others...)
map(f, items) = collect(Generator(f, items))
map(f, A::AbstractArray) = collect_like(A, Generator(f, A))
map(f, a, b, rest...) = collect(Generator(f, a, b, rest...))

# Whether an item is kept can seldom be predicted, so each is stored, and only the count depends on it.
function filter_array(keep, A::Array{T}) where {T}
    cells = pinned(A)
    kept, count = Array{T,1}(undef, (length(cells),)), 0
    for item in cells
        __memory_store(kept.data, count, item)
        count += (keep(item) ? 1 : 0)
    end
    shrink_end!(kept, length(cells) - count)
    length(cells) > 4 * count + 64 && relocate!(kept, 0, count)
    return kept
end

function filter(keep, A::AbstractArray{T}) where {T}
    A isa Array && return filter_array(keep, A)
    kept = Array{T,1}()
    for item in A
        keep(item) && push!(kept, item)
    end
    return copyto!(similar(A, T, (length(kept),)), kept)
end

filter(keep) = Fix1(filter, keep)

# Copying and filling arrays. A copy behaves as if its source were read whole before any write.

export copy, copy!, copyto!, fill!, map!, clamp!, conj!

copy(A::AbstractArray) = copymutable(A)
copy(A::Array{T,N}) where {T,N} = copyto!(unfilled_array(T, size(A)), 1, A, 1, length(A))
copymutable(A::AbstractArray) = is_unpadded(A) ? copy(A) : copyto!(similar(A), A)
copymutable(items) = collect(items)

function copy!(destination::AbstractArray, source::AbstractArray)
    if destination isa AbstractVector && source isa AbstractVector &&
       firstindex(destination) == firstindex(source)
        length(destination) == length(source) || resize!(destination, length(source))
    elseif !same_axes(axes(destination), axes(source))
        throw(ArgumentError("arrays must have the same axes for copy! (consider using `copyto!`)"))
    end
    return copyto!(destination, source)
end

function copyto!(destination::AbstractArray, source::AbstractArray)
    count = Int(length(source))
    count <= length(destination) || throw_bounds(destination, (1:count,))
    if destination isa Array && source isa Array{eltype(destination)}
        return copyto!(destination, 1, source, 1, count)
    end
    mightalias(destination, source) || return copy_elements!(destination, source)
    return copy_through_snapshot!(destination, source)
end

@noinline copy_through_snapshot!(destination::AbstractArray, source::AbstractArray{T,N}) where {T,N} =
    copy_elements!(destination, copy_elements!(Array{T,N}(undef, size(source)), source))

# The destination has room, and does not overlap the source.
function copy_elements!(destination::AbstractArray, source::AbstractArray)
    to, from = pinned(destination), pinned(source)
    if is_linear(to) && is_linear(from)
        copy_evenly!(flattened(to), flattened(from))
    elseif ndims(to) == ndims(from) && size(to) == size(from)
        isempty(from) && return destination
        for later in column_starts(from)
            copy_evenly!(column_at(to, later.I), column_at(from, later.I))
        end
    else
        copy_items!(to, 1, from)
    end
    return destination
end

copy_evenly!(to::PinnedArray{T}, from::PinnedArray{T}) where {T} =
    __memory_move(to.data, from.data, length(from))

function copy_evenly!(to::AbstractArray, from::AbstractArray)
    for i in 1:Int(length(from))
        @inbounds to[i] = from[i]
    end
end

function copyto!(destination::AbstractArray, items)
    i = firstindex(destination)
    for item in items
        i <= lastindex(destination) ||
            throw(ArgumentError("destination has fewer elements than required"))
        destination[i] = item
        i += 1
    end
    return destination
end

copyto!(destination::AbstractArray, start::Integer, items) =
    copy_items!(destination, Int(start), items)
copyto!(destination::AbstractArray, start::Integer, source::AbstractArray) =
    copyto!(destination, start, source, firstindex(source), length(source))

function copyto!(destination::AbstractArray, start::Integer, items, from::Integer)
    from >= 1 || throw(ArgumentError("source start offset ($from) is < 1"))
    next = peel(drop(items, from - 1)) # one pass, since reading may use the source up
    next === nothing && throw_source_too_short()
    destination[start] = next[1]
    return copy_items!(destination, Int(start) + 1, next[2])
end

function copyto!(destination::AbstractArray, start::Integer, items, from::Integer, count::Integer)
    count == 0 && return destination
    count > 0 || throw_negative_count(count)
    from >= 1 || throw(ArgumentError("source start offset ($from) is < 1"))
    check_span(destination, Int(start), Int(count))
    wanted = collect(Any, take(drop(items, from - 1), count))
    isempty(wanted) && throw_source_too_short()
    length(wanted) == count || throw_bounds(destination, (start + length(wanted),))
    return copy_items!(destination, Int(start), wanted)
end

@noinline throw_source_too_short() = throw(ArgumentError("source has fewer elements than required"))

function copy_items!(destination::AbstractArray, i::Int, items)
    for item in items
        destination[i] = item
        i += 1
    end
    return destination
end

function copyto!(destination::AbstractArray, to::Integer, source::AbstractArray, from::Integer)
    checkbounds(Bool, source, from) || throw_bounds(source, (from,))
    return copyto!(destination, to, source, from, lastindex(source) - from + 1)
end

function copyto!(destination::AbstractArray, to::Integer, source::AbstractArray, from::Integer,
                 count::Integer)
    count == 0 && return destination
    count > 0 || throw_negative_count(count)
    check_span(destination, Int(to), Int(count))
    check_span(source, Int(from), Int(count))
    if destination isa Array && source isa Array{eltype(destination)}
        __memory_move(__memory_offset(destination.data, Int(to) - 1),
                      __memory_offset(source.data, Int(from) - 1), Int(count))
    else
        copyto!(subarray(destination, (Int(to):Int(to + count - 1),)),
                subarray(source, (Int(from):Int(from + count - 1),)))
    end
    return destination
end

function copyto!(destination::AbstractVecOrMat, rows::AbstractRange{Int}, columns::AbstractRange{Int},
                 source::AbstractVecOrMat, from_rows::AbstractRange{Int}, from_columns::AbstractRange{Int})
    return copyto!(destination, CartesianIndices((rows, columns)), source, CartesianIndices((from_rows, from_columns)))
end

function copyto!(destination::AbstractArray, to::CartesianIndices, source::AbstractArray,
                 from::CartesianIndices)
    size(to) == size(from) || throw(ArgumentError(
        "source and destination must have same size (got $(size(from)) and $(size(to)))"))
    isempty(from) || copyto!(view(destination, to), view(source, from))
    return destination
end

@noinline throw_negative_count(count) =
    throw(ArgumentError("tried to copy n=$count elements, but n should be nonnegative"))

function fill!(A::AbstractArray{T}, x) where {T}
    value = convert(T, x)
    cells = pinned(A)
    if is_linear(cells)
        fill_evenly!(flattened(cells), value)
    elseif !isempty(cells)
        for later in column_starts(cells)
            fill_evenly!(column_at(cells, later.I), value)
        end
    end
    return A
end

function fill_evenly!(cells::AbstractArray, value)
    for i in 1:Int(length(cells))
        @inbounds cells[i] = value
    end
end

map!(f, ::AbstractArray) = throw(ArgumentError("map! requires at least one \"source\" argument"))

function map!(f, destination::AbstractArray, source::AbstractArray, others::AbstractArray...)
    items = others isa Tuple{} ? Generator(f, source) : Generator(f, source, others...)
    for (i, value) in zip(eachindex(destination), items)
        destination[i] = value
    end
    return destination
end

clamp!(A::AbstractArray, low, high) = map!(x -> clamp(x, low, high), A, A)
conj!(A::AbstractArray) = eltype(A) <: Real ? A : map!(conj, A, A)

# Copying and filling arrays. A copy behaves as if its source were read whole before any write.

export copy, copy!, copyto!, fill!, map!, clamp!, conj!

copy(A::AbstractArray) = copymutable(A)
copy(A::Array{T,N}) where {T,N} = copyto!(Array{T,N}(undef, size(A)), 1, A, 1, length(A))
copymutable(A::AbstractArray) = copyto!(similar(A), A)
copymutable(items) = collect(items)

function copy!(destination::AbstractArray, source::AbstractArray)
    if destination isa AbstractVector && source isa AbstractVector
        length(destination) == length(source) || resize!(destination, length(source))
    elseif size(destination) != size(source)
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
    snapshot = copy_elements!(Array{eltype(source)}(undef, size(source)), source)
    return copy_elements!(destination, snapshot)
end

# The destination has room, and does not overlap the source.
function copy_elements!(destination::AbstractArray, source::AbstractArray)
    to, from = pinned(destination), pinned(source)
    if is_linear(to) && is_linear(from)
        for i in 1:Int(length(from))
            @inbounds to[i] = from[i]
        end
    elseif ndims(to) == ndims(from) && size(to) == size(from)
        each_position(copy_element!, size(from), to, from)
    else
        copy_items!(to, 1, from)
    end
    return destination
end

@inline copy_element!(index::Dims, to, from) = @inbounds to[index...] = from[index...]

copyto!(destination::AbstractArray, items) = copyto!(destination, firstindex(destination), items)
copyto!(destination::AbstractArray, start::Integer, items) =
    copy_items!(destination, Int(start), items)
copyto!(destination::AbstractArray, start::Integer, source::AbstractArray) =
    copyto!(destination, start, source, firstindex(source), length(source))

function copy_items!(destination::AbstractArray, i::Int, items)
    for item in items
        i <= lastindex(destination) ||
            throw(ArgumentError("destination has fewer elements than required"))
        destination[i] = item
        i += 1
    end
    return destination
end

function copyto!(destination::AbstractArray, to::Integer, source::AbstractArray, from::Integer,
                 count::Integer=lastindex(source) - from + 1)
    count == 0 && return destination
    count > 0 || throw_negative_count(count)
    check_span(destination, Int(to), Int(count))
    check_span(source, Int(from), Int(count))
    if destination isa Array && source isa Array{eltype(destination)}
        __memory_move(__memory_offset(destination.data, Int(to) - 1),
                      __memory_offset(source.data, Int(from) - 1), Int(count))
    else
        copyto!(view(destination, to:to+count-1), view(source, from:from+count-1))
    end
    return destination
end

function copyto!(destination::AbstractArray, to::CartesianIndices, source::AbstractArray,
                 from::CartesianIndices)
    size(to) == size(from) || throw(ArgumentError(
        "source and destination must have same size (got $(size(from)) and $(size(to)))"))
    copyto!(view(destination, to), view(source, from))
    return destination
end

@inline check_span(A::AbstractArray, start::Int, count::Int) =
    start >= firstindex(A) && count <= lastindex(A) - start + 1 ? nothing :
    throw_bounds(A, (start:start+count-1,))

@noinline throw_negative_count(count) =
    throw(ArgumentError("tried to copy n=$count elements, but n should be nonnegative"))

function fill!(A::AbstractArray{T}, x) where {T}
    value = convert(T, x)
    cells = pinned(A)
    each_position(fill_element!, is_linear(cells) ? (length(cells),) : size(cells), cells, value)
    return A
end

@inline fill_element!(index::Dims, cells, value) = @inbounds cells[index...] = value

function map!(f, destination::AbstractArray, source::AbstractArray, others::AbstractArray...)
    items = others isa Tuple{} ? Generator(f, source) : Generator(f, source, others...)
    for (i, value) in zip(eachindex(destination), items)
        destination[i] = value
    end
    return destination
end

clamp!(A::AbstractArray, low, high) = map!(x -> clamp(x, low, high), A, A)
conj!(A::AbstractArray) = map!(conj, A, A)

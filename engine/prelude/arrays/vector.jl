# Growing and shrinking a Vector, at either end in constant amortized time.
#
# Invariants:
#  - A Vector has no use for `dimensions`, so a negative value there counts the free slots that
#    lie before `data`.
#  - `data` points into its block, never just past it, so it keeps the block alive.
#  - Slots outside the elements hold no references.

export push!, pop!, pushfirst!, popfirst!, popat!, append!, prepend!, insert!, deleteat!, keepat!
export splice!, resize!, sizehint!, empty!, filter!

headroom(v::Vector) = max(0, -v.dimensions[1])

@inline require_resizable(v::Vector) = v.capacity < 0 ? stop_sharing!(v) : nothing

@noinline function stop_sharing!(v::Vector)
    v.capacity == FIXED_CAPACITY && throw_not_resizable()
    return relocate!(v, 0, v.length)
end

@noinline throw_not_resizable() = error("cannot resize array with shared data")
@noinline throw_empty_vector() = throw(ArgumentError("array must be non-empty"))

# Moves the elements to a new block, with `front` free slots before them.
function relocate!(v::Vector{T}, front::Int, capacity::Int) where {T}
    data = __memory_offset(allocate_elements(T, front + capacity), front)
    __memory_move(data, v.data, v.length)
    __store_field(v, :data, data)
    __store_field(v, :capacity, capacity)
    __store_field(v, :dimensions, (-front,))
    return nothing
end

# A block has a byte to spare after its elements, so 7, 15 or 31 words fill one of the heap's sizes.
@noinline function make_room_at_end!(v::Vector{T}, needed::Int) where {T}
    require_resizable(v)
    relocate!(v, min(headroom(v), v.length), max(needed, 2 * v.length + 1, __element_size(T)::Int <= 8 ? 7 : 3))
end

# Moves the start of the vector by `count` slots, leaving its end where it is.
@inline function shift_start!(v::Vector, count::Int)
    __store_field(v, :dimensions, (-(headroom(v) + count),))
    __store_field(v, :data, __memory_offset(v.data, count))
    __store_field(v, :capacity, v.capacity - count)
    __store_field(v, :length, v.length - count)
    return nothing
end

@inline clear_slots!(v::Array{T}, offset::Int, count::Int) where {T} =
    isbitstype(T) ? nothing : __memory_clear(__memory_offset(v.data, offset), count)

move_slots!(v::Vector, to::Int, from::Int, count::Int) =
    __memory_move(__memory_offset(v.data, to), __memory_offset(v.data, from), count)

@inline function grow_end!(v::Vector, count::Int)
    needed = v.length + count
    needed > v.capacity && make_room_at_end!(v, needed)
    __store_field(v, :length, needed)
    return nothing
end

function grow_start!(v::Vector, count::Int)
    require_resizable(v)
    if count > headroom(v)
        relocate!(v, count + max(v.length, 4), max(min(v.capacity, 2 * v.length), 1))
    end
    shift_start!(v, -count)
end

@inline function shrink_end!(v::Vector, count::Int)
    require_resizable(v)
    remaining = v.length - count
    clear_slots!(v, remaining, count)
    __store_field(v, :length, remaining)
    return nothing
end

@inline function shrink_start!(v::Vector, count::Int)
    count == v.length && return shrink_end!(v, count)
    require_resizable(v)
    clear_slots!(v, 0, count)
    shift_start!(v, count)
end

# Makes `count` unset slots after the first `offset` elements, moving the shorter side.
function open_gap!(v::Vector, offset::Int, count::Int)
    after = v.length - offset
    if offset < after
        grow_start!(v, count)
        move_slots!(v, 0, count, offset)
    else
        grow_end!(v, count)
        move_slots!(v, offset + count, offset, after)
    end
    clear_slots!(v, offset, count)
end

function close_gap!(v::Vector, offset::Int, count::Int)
    require_resizable(v)
    after = v.length - offset - count
    if offset < after
        move_slots!(v, count, 0, offset)
        shrink_start!(v, count)
    else
        move_slots!(v, offset, offset + count, after)
        shrink_end!(v, count)
    end
end

# Adding.

@inline function push!(v::Array{T,1}, x) where {T}
    value = x isa T ? x : convert(T, x)::T
    offset = __getfield(v, :length)
    needed = __add(offset, 1)
    __less_signed(offset, __getfield(v, :capacity)) || make_room_at_end!(v, needed)
    __memory_store(__getfield(v, :data), offset, value)
    __store_field(v, :length, needed)
    return v
end

push!(v::AbstractVector) = v
push!(collection, a, b, rest...) = push!(push!(collection, a), b, rest...)

function pushfirst!(v::Array{T,1}, x) where {T}
    value = convert(T, x)::T
    grow_start!(v, 1)
    return setindex!(v, value, 1)
end

pushfirst!(v::AbstractVector) = v
pushfirst!(collection, a, b, rest...) = pushfirst!(pushfirst!(collection, b, rest...), a)

function append!(v::AbstractVector, items)
    for item in (items isa AbstractArray ? unalias(v, items) : items)
        push!(v, item)
    end
    return v
end

function append!(v::Array{T,1}, items::Array{T}) where {T}
    offset, count = length(v), length(items)
    grow_end!(v, count)
    return copyto!(v, offset + 1, items, 1, count)
end

append!(v::AbstractVector) = v
append!(v::AbstractVector, a, b, rest...) = append!(append!(v, a), b, rest...)

function prepend!(v::Array{T,1}, items) where {T}
    values = append!(T[], items)
    grow_start!(v, length(values))
    return copyto!(v, values)
end

prepend!(v::AbstractVector, items) = foldl(pushfirst!, reverse!(collect(items)); init=v)
prepend!(v::AbstractVector) = v
prepend!(v::AbstractVector, a, b, rest...) = prepend!(prepend!(v, b, rest...), a)

function insert!(v::Array{T,1}, i::Integer, x) where {T}
    value = convert(T, x)::T
    1 <= i <= length(v) + 1 || throw_bounds(v, (i,))
    open_gap!(v, Int(i) - 1, 1)
    return setindex!(v, value, i)
end

# Removing.

@inline function pop!(v::Vector)
    isempty(v) && throw_empty_vector()
    item = @inbounds v[length(v)]
    shrink_end!(v, 1)
    return item
end

@inline function popfirst!(v::Vector)
    isempty(v) && throw_empty_vector()
    item = @inbounds v[1]
    shrink_start!(v, 1)
    return item
end

function popat!(v::AbstractVector, i::Integer)
    item = v[i]
    deleteat!(v, i)
    return item
end

popat!(v::AbstractVector, i::Integer, default) = checkbounds(Bool, v, i) ? popat!(v, i) : default

function deleteat!(v::Vector, positions::Union{Integer,AbstractUnitRange{<:Integer}})
    positions isa AbstractVector{Bool} && return keep_marked!(v, map(!, marks_at(v, positions)))
    positions isa Bool && throw_invalid_index(positions)
    checkbounds(v, positions)
    isempty(positions) || close_gap!(v, Int(first(positions)) - 1, Int(length(positions)))
    return v
end

deleteat!(v::Vector, positions) = keep_marked!(v, map(!, marks_at(v, positions)))
keepat!(v::AbstractVector, positions) = keep_marked!(v, marks_at(v, positions))

function marks_at(v::AbstractVector, positions)
    if positions isa AbstractVector{Bool}
        length(positions) == length(v) || throw_bounds(v, (positions,))
        return Array(positions)
    end
    marks, previous = fill(false, length(v)), firstindex(v) - 1
    for i in positions
        checkbounds(v, to_index(i))
        i > previous || throw(ArgumentError("indices must be unique and sorted"))
        marks[i-firstindex(v)+1], previous = true, i
    end
    return marks
end

keep_marked!(v::AbstractVector, marks::Vector{Bool}) = keep_where!(i -> marks[i-firstindex(v)+1], v)
filter!(keep, v::AbstractVector) = keep_where!(i -> keep(v[i]), v)

function keep_where!(keep, v::AbstractVector)
    place = firstindex(v)
    for i in linear_axis(v)
        keep(i) || continue
        move_element!(v, place, i)
        place += 1
    end
    place > lastindex(v) && return v
    return v isa Vector || applicable(resize!, v, 0) ? resize!(v, place - firstindex(v)) :
           deleteat!(v, place:lastindex(v))
end

@inline move_element!(v::AbstractVector, to::Integer, from::Integer) = v[to] = v[from]

# An element that is unset stays so.
@inline function move_element!(v::Vector{T}, to::Int, from::Int) where {T}
    checkbounds(v, from)
    isbitstype(T) || __memory_is_set(v.data, from - 1) ? (v[to] = v[from]) : clear_slots!(v, to - 1, 1)
end

function splice!(v::Vector, positions)
    removed = eltype(v)[v[i] for i in positions]
    deleteat!(v, positions)
    return removed
end

splice!(v::Vector, positions::Union{Integer,AbstractUnitRange}) = splice!(v, positions, ())

function splice!(v::Array{T,1}, positions::Union{Integer,AbstractUnitRange}, items) where {T}
    removed, values = v[positions], append!(T[], items)
    start = Int(first(positions))
    1 <= start <= length(v) + 1 || throw_bounds(v, (positions,))
    deleteat!(v, positions)
    open_gap!(v, start - 1, length(values))
    copyto!(v, start, values)
    return removed
end

function resize!(v::Vector, count::Integer)
    count < 0 && throw(ArgumentError("new length must be ≥ 0"))
    change = Int(count) - length(v)
    change > 0 && grow_end!(v, change)
    change > 0 && eltype(v) isa Union && renew_slots!(v, length(v) - change, change)
    change < 0 && shrink_end!(v, -change)
    return v
end

# Clearing leaves a member of a union of plain types in its slot.
@noinline renew_slots!(v::Vector{T}, offset::Int, count::Int) where {T} =
    isbitsunion(T) && __memory_move(__memory_offset(v.data, offset), allocate_elements(T, count), count)

empty!(v::AbstractVector) = resize!(v, 0)

function sizehint!(v::Vector, count::Integer)
    0 <= v.capacity < count && relocate!(v, 0, Int(count))
    return v
end

# `sizeof` and `fieldoffset`, as Julia lays values out.
#
# For a bits type the engine's own layout answers. It gives other fields a different amount of room,
# so for the types that have them the answers are worked out here.

export sizeof, fieldoffset

sizeof(x) = sizeof(typeof(x))
sizeof(name::Symbol) = sizeof(String(name))
sizeof(T::Type) = isbitstype(T) ? __type_size(T)::Int : size_with_references(T)

function fieldoffset(T::DataType, position::Integer)
    offset = __field_offset(T, Int(position)) # refuses what has no such field
    return UInt(isbitstype(T) ? offset : lay_out_fields(T).offsets[position])
end

isbitsunion(T) = T isa Union && all(isbitstype, __union_members(T))

const REFERENCE_SIZE = 8

# What an array gives each element, not counting the byte that tells a union's members apart.
aligned_sizeof(T::Type) = isbitstype(T) ? sizeof(T) : aligned_size_with_references(T)
datatype_alignment(T::DataType) =
    isprimitivetype(T) ? sizeof(T) :
    isbitstype(T) ? maximum(datatype_alignment, fieldtypes(T); init = 1) : lay_out_fields(T).alignment

@noinline function aligned_size_with_references(@nospecialize(T))
    room, boundary = room_for_field(T)
    return cld(room - isbitsunion(T), boundary) * boundary
end

@noinline function size_with_references(@nospecialize(T))
    isbitsunion(T) && return maximum(sizeof, uniontypes(T))
    T <: Array && error("Type $T does not have a definite size.")
    # Parameters that no field uses leave the size alone.
    body = __unwrap(T)
    if T isa UnionAll && body isa DataType && !isabstracttype(body) && !(T <: Union{Tuple,NamedTuple})
        isprimitivetype(body) && return sizeof(T{map(variable -> variable.ub, body.parameters)...})
        any(has_free_typevars, body.types) || return lay_out_fields(T).size
    end
    __type_size(T) # refuses what has no definite size
    return lay_out_fields(T).size
end

@noinline function lay_out_fields(@nospecialize(T))
    offsets, size, alignment = Int[], 0, 1
    for Field in fieldtypes(T)
        room, boundary = room_for_field(Field)
        push!(offsets, cld(size, boundary) * boundary)
        size, alignment = last(offsets) + room, max(alignment, boundary)
    end
    return (; offsets, size = cld(size, alignment) * alignment, alignment)
end

# The size and alignment of a field. A union of bits types is held in place, with a byte to say which.
@noinline function room_for_field(@nospecialize(T))::Tuple{Int,Int}
    isprimitivetype(T) && return (sizeof(T), min(sizeof(T), REFERENCE_SIZE))
    isbitsunion(T) && return (sizeof(T) + 1, maximum(last ∘ room_for_field, uniontypes(T)))
    is_held_in_place(T) || return (REFERENCE_SIZE, REFERENCE_SIZE)
    layout = lay_out_fields(T)
    return (layout.size, layout.alignment)
end

is_held_in_place(T) = isconcretetype(T) && !ismutabletype(T) && !holds_itself(T, T, Any[])

function holds_itself(@nospecialize(T), @nospecialize(Holder), seen::Vector{Any})
    (Holder in seen || !isconcretetype(Holder) || ismutabletype(Holder)) && return false
    push!(seen, Holder)
    return any(Field -> Field === T || holds_itself(T, Field, seen), fieldtypes(Holder))
end

# The bytes of an object and of all that it leads to, each counted once. Types and modules count as none.
@noinline function summarysize(@nospecialize(object))
    seen, waiting, total = IdDict{Any,Nothing}(), Any[object], 0
    while !isempty(waiting)
        x = pop!(waiting)
        (x isa Union{Type,Module,Symbol} || haskey(seen, x)) && continue
        ismutable(x) && (seen[x] = nothing)
        total += x isa Array ? ARRAY_HEAD_SIZE + sizeof(x) : x isa String ? REFERENCE_SIZE + sizeof(x) : sizeof(typeof(x))
        x isa String || add_referents!(waiting, x)
    end
    return total
end

const ARRAY_HEAD_SIZE = 40

# What is held in place has been counted with its holder, so only what it refers to is added.
function add_referents!(waiting::Vector{Any}, @nospecialize(x))
    add(T, part) = is_held_in_place(T) ? add_referents!(waiting, part) : push!(waiting, part)
    is_flat(T) = isbitstype(T) || isbitsunion(T)
    if x isa Array
        is_flat(eltype(x)) || foreach(i -> isassigned(x, i) && add(eltype(x), x[i]), eachindex(x))
    else
        for (i, T) in enumerate(fieldtypes(typeof(x)))
            !is_flat(T) && isdefined(x, i) && add(T, getfield(x, i))
        end
    end
end

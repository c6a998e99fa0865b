# Reading and writing memory through pointers, which the host must have allowed.

export unsafe_load, unsafe_store!, unsafe_wrap, unsafe_string, unsafe_copyto!, unsafe_read, unsafe_write
export unsafe_pointer_to_objref

# What `pointer_from_objref` gives where the host allows no raw pointers. It keeps its object, and
# the builtins let it reach only that object's plain data.
struct InnerPointer{T,O} <: Ref{T}
    object::O
    offset::Int
    InnerPointer{T}(object::O, offset::Int) where {T,O} = new{T,O}(object, offset)
end

Ptr{T}(p::InnerPointer) where {T} = InnerPointer{T}(p.object, p.offset)
unsafe_convert(::Type{Ptr{T}}, p::InnerPointer) where {T} = Ptr{T}(p)
convert(::Type{Ptr{T}}, p::InnerPointer) where {T} = Ptr{T}(p)
UInt64(p::InnerPointer) = __address_of(p.object) + p.offset % UInt
+(p::InnerPointer{T}, bytes::Integer) where {T} = InnerPointer{T}(p.object, p.offset + Int(bytes))
-(p::InnerPointer, bytes::Integer) = p + -Int(bytes)

const AnyPointer{T} = Union{Ptr{T},InnerPointer{T}}

raw_base(p::Ptr) = UInt(p)
raw_base(p::InnerPointer) = ismutable(p.object) ? p.object : nothing
raw_offset(p::Ptr{T}, index::Integer) where {T} = (Int(index) - 1) * c_size(T)
raw_offset(p::InnerPointer{T}, index::Integer) where {T} = p.offset + (Int(index) - 1) * c_size(T)
c_size(::Type{T}) where {T} = ismutabletype(T) && fieldcount(T) > 0 ? sizeof(T) : __element_size(T)::Int

@inline unsafe_load(p::AnyPointer{T}, index::Integer = 1) where {T} =
    with_clear_padding(__raw_load(T, raw_base(p), raw_offset(p, index))::T)

# `===` and `objectid` take a plain value's bytes, so what lies between its fields must be zero.
@inline function with_clear_padding(x::T) where {T}
    isbitstype(T) && !isprimitivetype(T) && is_padded(T) || return x
    fields = cleared_fields(x, Val(nfields(x)))
    return (x isa Tuple ? fields : __new(T, fields...))::T
end

@inline cleared_fields(x, ::Val{N}) where {N} =
    N == 0 ? () : (cleared_fields(x, Val(N - 1))..., with_clear_padding(getfield(x, N)))

@pure is_padded(T::DataType) = datatype_haspadding(T)::Bool

@inline function unsafe_store!(p::AnyPointer{T}, value, index::Integer = 1) where {T}
    __raw_store(T, raw_base(p), raw_offset(p, index), convert(T, value))
    return p
end

# A value that is not mutable has no address, so C is given that of a box.
mutable struct ExposedValue
    value::Any
end

unsafe_pointer_to_objref(p::InnerPointer) = p.object
function unsafe_pointer_to_objref(p::Ptr)
    object = __object_at(UInt(p))
    return object isa ExposedValue ? object.value : object
end

memory_at(p::Ptr{T}) where {T} = __memory_at(T, UInt(p))::Memory{T}

function unsafe_wrap(::Union{Type{Array},Type{Array{T}},Type{Array{T,N}}}, p::Ptr{T},
                     extents::NTuple{N,Integer}; own::Bool = false) where {T,N}
    isbitsunion(T) && throw(ArgumentError("unsafe_wrap: unspecified layout for union element type"))
    alignment = room_for_field(T)[2]
    UInt(p) % alignment == 0 ||
        throw(ArgumentError("unsafe_wrap: pointer $(repr(UInt(p))) is not properly aligned to $alignment bytes"))
    dimensions = map(Int, extents)
    count = element_count(dimensions)
    data = own ? __memory_at(T, UInt(p), count * c_size(T))::Memory{T} : memory_at(p)
    return __new(Array{T,N}, data, count, FIXED_CAPACITY, dimensions)
end
unsafe_wrap(A::Union{Type{Array},Type{Array{T}},Type{Array{T,1}}}, p::Ptr{T}, count::Integer; own::Bool = false) where {T} =
    unsafe_wrap(A, p, (count,); own)
unsafe_wrap(::Type{Vector{UInt8}}, text::String) = unsafe_wrap(Array, pointer(text), ncodeunits(text))

function text_address(p::Ptr)
    p == C_NULL && throw(ArgumentError("cannot convert NULL to string"))
    return UInt(p)
end

unsafe_string(p::Union{Ptr{UInt8},Ptr{Int8}}) = __string_at(text_address(p))::String
unsafe_string(p::Union{Ptr{UInt8},Ptr{Int8}}, size::Integer) = __string_at(text_address(p), UInt(size))::String
unsafe_string(text::Cstring) = unsafe_string(pointer(text))

function unsafe_copyto!(to::Ptr{T}, from::Ptr{T}, count) where {T}
    __memory_move(memory_at(to), memory_at(from), Int(count))
    return to
end
unsafe_copyto!(to::Array, to_start, from::Array, from_start, count) =
    copyto!(to, to_start, from, from_start, count)

unsafe_write(io::IO, p::Ptr{UInt8}, size::UInt) = write(io, unsafe_wrap(Array, p, size))
unsafe_write(io::IO, p::Ptr, size::Integer) = unsafe_write(io, Ptr{UInt8}(p), UInt(size))
unsafe_write(io::IO, ref::Ref, size::Integer) = GC.@preserve ref unsafe_write(io, unsafe_convert(Ptr{Cvoid}, ref), size)
unsafe_read(io::IO, p::Ptr{UInt8}, size::UInt) = (read!(io, unsafe_wrap(Array, p, size)); nothing)
unsafe_read(io::IO, p::Ptr, size::Integer) = unsafe_read(io, Ptr{UInt8}(p), UInt(size))
unsafe_read(io::IO, ref::Ref, size::Integer) = GC.@preserve ref unsafe_read(io, unsafe_convert(Ptr{Cvoid}, ref), size)

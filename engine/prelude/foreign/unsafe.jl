# Reading and writing memory through pointers, which the host must have allowed.

export unsafe_load, unsafe_store!, unsafe_wrap, unsafe_string, unsafe_copyto!, unsafe_read, unsafe_write

@inline unsafe_load(p::Ptr{T}, index::Integer = 1) where {T} =
    __raw_load(T, UInt(p), (Int(index) - 1) * aligned_sizeof(T))::T

@inline function unsafe_store!(p::Ptr{T}, value, index::Integer = 1) where {T}
    __raw_store(UInt(p), (Int(index) - 1) * aligned_sizeof(T), convert(T, value)::T)
    return p
end

memory_at(p::Ptr{T}) where {T} = __memory_at(T, UInt(p))::Memory{T}

function unsafe_wrap(::Union{Type{Array},Type{Array{T}},Type{Array{T,N}}}, p::Ptr{T},
                     extents::NTuple{N,Integer}; own::Bool = false) where {T,N}
    UInt(p) % datatype_alignment(T) == 0 ||
        throw(ArgumentError("unsafe_wrap: pointer $(repr(UInt(p))) is not properly aligned to $(datatype_alignment(T)) bytes"))
    dimensions = map(Int, extents)
    return __new(Array{T,N}, memory_at(p), element_count(dimensions), -1, dimensions)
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

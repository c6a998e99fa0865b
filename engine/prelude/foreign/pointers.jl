# Ptr, the names of C's types, and the addresses of objects.

export Ptr, C_NULL, pointer, pointer_from_objref, Cstring, Cwstring, Cvoid
export Cchar, Cuchar, Cshort, Cushort, Cint, Cuint, Clong, Culong, Clonglong, Culonglong
export Cintmax_t, Cuintmax_t, Csize_t, Cssize_t, Cptrdiff_t, Cwchar_t, Cfloat, Cdouble

const Cvoid = Nothing
const Cchar = Int8
const Cuchar = UInt8
const Cshort = Int16
const Cushort = UInt16
const Cint = Int32
const Cuint = UInt32
const Clong = Int64
const Culong = UInt64
const Clonglong = Int64
const Culonglong = UInt64
const Cintmax_t = Int64
const Cuintmax_t = UInt64
const Csize_t = UInt64
const Cssize_t = Int64
const Cptrdiff_t = Int64
const Cwchar_t = Int32
const Cfloat = Float32
const Cdouble = Float64

primitive type Ptr{T} <: Ref{T} 64 end
primitive type Cstring 64 end
primitive type Cwstring 64 end

const C_NULL = Ptr{Cvoid}(0)

Ptr{T}(address::Union{Int,UInt,Ptr}) where {T} = __bitcast(Ptr{T}, address)
Ptr{T}() where {T} = Ptr{T}(0)
UInt64(p::Ptr) = __bitcast(UInt64, p)
Int64(p::Ptr) = __bitcast(Int64, p)
convert(::Type{Ptr{T}}, address::Union{Int,UInt,Ptr}) where {T} = Ptr{T}(address)
convert(::Type{Ptr{T}}, p::Ptr{T}) where {T} = p
convert(::Type{T}, p::Ptr) where {T<:Integer} = T(UInt(p))::T
unsigned(p::Ptr) = UInt(p)
signed(p::Ptr) = Int(p)

==(p::Ptr, q::Ptr) = UInt(p) == UInt(q)
<(p::Ptr, q::Ptr) = UInt(p) < UInt(q)
isequal(p::Ptr, q::Ptr) = p === q
hash(p::Ptr, seed::UInt) = hash(UInt(p), seed ⊻ objectid(typeof(p)))
isless(p::Ptr{T}, q::Ptr{T}) where {T} = p < q
+(p::Ptr{T}, bytes::Integer) where {T} = Ptr{T}(UInt(p) + bytes % UInt)
+(bytes::Integer, p::Ptr) = p + bytes
-(p::Ptr{T}, bytes::Integer) where {T} = Ptr{T}(UInt(p) - bytes % UInt)
-(p::Ptr, q::Ptr) = UInt(p) - UInt(q)
show(io::IO, p::Ptr) = print(io, typeof(p), " @0x", string(UInt(p); base = 16, pad = 16))

Cstring(p::Union{Ptr{Int8},Ptr{UInt8},Ptr{Cvoid}}) = __bitcast(Cstring, p)
Cwstring(p::Union{Ptr{Cwchar_t},Ptr{Cvoid}}) = __bitcast(Cwstring, p)
Ptr{T}(text::Union{Cstring,Cwstring}) where {T} = __bitcast(Ptr{T}, text)
convert(::Type{Cstring}, p::Union{Ptr{Int8},Ptr{UInt8},Ptr{Cvoid}}) = Cstring(p)
convert(::Type{Cwstring}, p::Union{Ptr{Cwchar_t},Ptr{Cvoid}}) = Cwstring(p)
convert(::Type{Ptr{T}}, text::Union{Cstring,Cwstring}) where {T} = Ptr{T}(text)
eltype(::Type{Cstring}) = Cchar
eltype(::Type{Cwstring}) = Cwchar_t
pointer(text::Cstring) = Ptr{Cchar}(text)
pointer(text::Cwstring) = Ptr{Cwchar_t}(text)
==(text::Union{Cstring,Cwstring}, p::Ptr) = pointer(text) == p
==(p::Ptr, text::Union{Cstring,Cwstring}) = pointer(text) == p

address_of_object(x) = Ptr{Cvoid}(__address_of(x))

@inline function pointer_from_objref(x)
    ismutable(x) || error("pointer_from_objref cannot be used on immutable objects")
    return __allows_native()::Bool ? Ptr{Cvoid}(__expose(x)) : InnerPointer{Cvoid}(x, 0)
end

pointer(A::AbstractArray{T}) where {T} = unsafe_convert(Ptr{T}, A)
pointer(A::AbstractArray, index::Integer) = pointer(A) + byte_offset(A, index)
pointer(::PermutedDimsArray, ::Integer) =
    throw(ArgumentError("pointer(A, i) is deliberately unsupported for PermutedDimsArray"))
pointer(A::AbstractArray, indices::Union{Integer,CartesianIndex}...) =
    pointer(A, LinearIndices(A)[indices...])
pointer(text::String) = Ptr{UInt8}(__address_of(text) + sizeof(Int)) # past the length
pointer(text::SubString{String}) = pointer(text.string) + text.offset
pointer(text::Union{String,SubString{String}}, index::Integer) = pointer(text) + (index - 1)

byte_offset(A::DenseArray, index::Integer) = (index - firstindex(A)) * elsize(A)
function byte_offset(A::AbstractArray, index::Integer)
    place = Tuple(@inbounds CartesianIndices(A)[index])
    return sum(map((i, axis, step) -> (i - first(axis)) * step, place, axes(A), strides(A)); init = 0) * elsize(A)
end

# How a value becomes an argument of a C function. `cconvert` gives an object, which is kept alive
# during the call, and `unsafe_convert` gives what C sees of that object.

cconvert(::Type{T}, x) where {T} = x isa T ? x : convert(T, x)
cconvert(::Type{<:Ptr}, x) = x
cconvert(::Type{Any}, x) = ismutable(x) ? x : ExposedValue(x)
unsafe_convert(::Type{T}, x::T) where {T} = x
unsafe_convert(::Type{P}, p::Ptr) where {P<:Ptr} = convert(P, p)
unsafe_convert(::Type{P}, p::P) where {P<:Ptr} = p
unsafe_convert(::Type{Ptr{T}}, text::Union{Cstring,Cwstring}) where {T} = Ptr{T}(text)

# Text

cconvert(::Type{Ptr{T}}, text::AbstractString) where {T<:Union{Int8,UInt8}} = String(text)
cconvert(::Type{Cstring}, text::AbstractString) = String(text)
cconvert(::Type{Cstring}, name::Symbol) = name
cconvert(::Type{Cwstring}, text::AbstractString) = Cwchar_t[without_nul(String(text))..., 0]
unsafe_convert(::Type{Ptr{T}}, name::Symbol) where {T<:Union{Int8,UInt8}} = Ptr{T}(__address_of_name(name)::UInt)
unsafe_convert(::Type{Ptr{T}}, text::Union{String,SubString{String}}) where {T<:Union{Int8,UInt8}} = Ptr{T}(pointer(text))
unsafe_convert(::Type{Cstring}, text::String) = Cstring(pointer(without_nul(text)))
unsafe_convert(::Type{Cstring}, name::Symbol) = Cstring(unsafe_convert(Ptr{UInt8}, name))
unsafe_convert(::Type{Cwstring}, text::Vector{Cwchar_t}) = Cwstring(pointer(text))

without_nul(text::String) = '\0' in text ? throw_embedded_nul(text) : text
@noinline throw_embedded_nul(text::String) =
    throw(ArgumentError("embedded NULs are not allowed in C strings: $(repr(text))"))

# Arrays

unsafe_convert(::Type{Ptr{T}}, A::Array{T}) where {T} = isbitsunion(T) ?
    throw(ArgumentError("the elements of an array of $T have no layout that C can use")) :
    Ptr{T}(address_of(A))
unsafe_convert(::Type{Ptr{T}}, A::Union{Transpose{T},Adjoint{T}}) where {T<:Real} =
    unsafe_convert(Ptr{T}, parent(A))
unsafe_convert(::Type{Ptr{S}}, A::AbstractArray{T}) where {S,T} = Ptr{S}(unsafe_convert(Ptr{T}, A))
unsafe_convert(::Type{Ptr{T}}, A::AbstractArray{T}) where {T} =
    error("conversion to pointer not defined for $(typeof(A))")
unsafe_convert(::Type{Ptr{T}}, A::ReshapedArray{T}) where {T} = unsafe_convert(Ptr{T}, parent(A))
unsafe_convert(::Type{Ptr{T}}, A::ReinterpretArray{T}) where {T} = Ptr{T}(pointer(parent(A)))
unsafe_convert(::Type{Ptr{T}}, A::Union{PermutedDimsArray{T},Transpose{T},Adjoint{T}}) where {T} =
    A isa Adjoint && !(T <: Real) ? error("conversion to pointer not defined for $(typeof(A))") : unsafe_convert(Ptr{T}, parent(A))
unsafe_convert(::Type{Ptr{T}}, A::CodeUnits{T}) where {T} = unsafe_convert(Ptr{T}, A.s)

function unsafe_convert(::Type{Ptr{T}}, V::SubArray{T,N,P,<:Tuple{Vararg{Union{Int,AbstractRange{Int}}}}}) where {T,N,P}
    A = parent(V)
    starts = map(first, V.indices)
    length(starts) == 1 && return pointer(A, starts[1])
    skipped = ntuple(d -> (starts[d] - first(axes(A, d))) * stride(A, d), Val(length(starts)))
    return pointer(A) + sum(skipped; init = 0) * elsize(A)
end

# References

struct RefArray{T,A<:AbstractArray{T},R} <: Ref{T}
    x::A
    i::Int
    roots::R # what the elements of `x` point to
end

RefArray(A::AbstractArray{T}, index::Int = 1, roots = nothing) where {T} =
    RefArray{T,typeof(A),typeof(roots)}(A, index, roots)
Ref(A::AbstractArray, index::Integer) = RefArray(A, Int(index))
Ref(p::Ptr{T}, index::Integer) where {T} = p + (index - 1) * aligned_sizeof(T)
getindex(ref::RefArray) = ref.x[ref.i]
setindex!(ref::RefArray, value) = (ref.x[ref.i] = value; ref)
isassigned(ref::RefArray) = isassigned(ref.x, ref.i)
convert(::Type{Ref{T}}, A::AbstractArray{T}) where {T} = RefArray(A)

# An array of strings or of arrays, as `char **` and its like.
function cconvert(::Union{Type{Ptr{P}},Type{Ref{P}}}, A::Array) where {P<:Union{Ptr,Cstring,Cwstring}}
    eltype(A) <: Union{Ptr,Cstring,Cwstring} && return RefArray(reinterpret(P, vec(A)))
    roots = Any[cconvert(P, item) for item in A]
    return RefArray(push!(P[unsafe_convert(P, root) for root in roots], C_NULL), 1, roots)
end

unsafe_convert(::Type{Ref{T}}, p::Ptr{T}) where {T} = p
unsafe_convert(::Type{Ref{T}}, ref::RefArray{T}) where {T} =
    ismutabletype(T) ? Ptr{T}(__expose(ref[])) : pointer(ref.x, ref.i)
unsafe_convert(::Type{Ref{T}}, ref::RefValue{T}) where {T} =
    Ptr{T}(ismutabletype(T) ? __expose(ref[]) :
           T === Any || isconcretetype(T) ? __address_of(ref) : UInt(pointer_from_objref(ref[])))

# A pointer to the value, to nothing in particular, or to the first element of a tuple.
function unsafe_convert(::Type{Ptr{P}}, ref::Union{RefValue{T},RefArray{T}}) where {P,T}
    (P === T || P === Cvoid) && return Ptr{P}(unsafe_convert(Ref{T}, ref))
    ref isa RefValue{NTuple{N,P}} where {N} || throw(MethodError(unsafe_convert, (Ptr{P}, ref)))
    return Ptr{P}(address_of_object(ref))
end

# Wrappers that have only the methods which their abstract type requires, to test fall-backs with.

public Test: GenericArray, GenericDict, GenericOrder, GenericSet, GenericString

struct GenericString <: AbstractString
    string::AbstractString
end

ncodeunits(s::GenericString) = ncodeunits(s.string)
codeunit(s::GenericString) = codeunit(s.string)
codeunit(s::GenericString, index::Integer) = codeunit(s.string, index)
isvalid(s::GenericString, index::Integer) = isvalid(s.string, index)
iterate(s::GenericString, index::Integer = 1) = iterate(s.string, index)

struct GenericSet{T} <: AbstractSet{T}
    s::AbstractSet{T}
end

struct GenericDict{K,V} <: AbstractDict{K,V}
    s::AbstractDict{K,V}
end

length(wrapper::Union{GenericSet,GenericDict}) = length(wrapper.s)
iterate(wrapper::Union{GenericSet,GenericDict}, state...) = iterate(wrapper.s, state...)
get(wrapper::GenericDict, key, default) = get(wrapper.s, key, default)

struct GenericArray{T,N} <: AbstractArray{T,N}
    a::Array{T,N}
end

GenericArray{T}(::UndefInitializer, sizes...) where {T} = GenericArray(Array{T}(undef, sizes...))
GenericArray{T,N}(::UndefInitializer, sizes...) where {T,N} = GenericArray(Array{T,N}(undef, sizes...))
size(wrapper::GenericArray) = size(wrapper.a)
IndexStyle(::Type{<:GenericArray}) = IndexLinear()
getindex(wrapper::GenericArray, index::Int) = wrapper.a[index]
setindex!(wrapper::GenericArray, value, index::Int) = setindex!(wrapper.a, value, index)
similar(::GenericArray, ::Type{T}, sizes::Dims) where {T} = GenericArray{T}(undef, sizes)

struct GenericOrder{T}
    val::T
end

isless(a::GenericOrder, b::GenericOrder) = isless(a.val, b.val)

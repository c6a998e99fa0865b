# BitArray: the type of Boolean broadcasts. It keeps each element in a byte of an Array.

export BitArray, BitVector, BitMatrix, trues, falses

struct BitArray{N} <: AbstractArray{Bool,N}
    flags::Array{Bool,N}

    BitArray{N}(::UndefInitializer, extents::NTuple{N,Integer}) where {N} =
        new{N}(Array{Bool,N}(undef, extents))
end

const BitVector = BitArray{1}
const BitMatrix = BitArray{2}

BitArray{N}(::UndefInitializer, extents::Integer...) where {N} = BitArray{N}(undef, extents)
BitArray(::UndefInitializer, extents::NTuple{N,Integer}) where {N} = BitArray{N}(undef, extents)
BitArray(::UndefInitializer, extents::Integer...) = BitArray(undef, extents)
BitArray{1}() = BitArray{1}(undef, (0,))
function BitArray{N}(items) where {N}
    B = BitArray(items)
    ndims(B) == N || throw(DimensionMismatch("cannot create a BitArray{$N} from a $(ndims(B))-dimensional iterator"))
    return B::BitArray{N}
end
BitArray(items) = as_bits(items isa AbstractArray ? Array{Bool}(items) : collect(Bool, items))

as_bits(flags::Array{Bool,N}) where {N} = __new(BitArray{N}, flags)

convert(::Type{T}, A::AbstractArray) where {T<:BitArray} = A isa T ? A : T(A)::T

trues(extents::Extent...) = trues(extents)
falses(extents::Extent...) = falses(extents)
trues(extents::NTuple{N,PlainExtent}) where {N} = as_bits(fill(true, extents))
falses(extents::NTuple{N,PlainExtent}) where {N} = as_bits(fill(false, extents))

IndexStyle(::Type{<:BitArray}) = IndexLinear()
@inline size(B::BitArray) = size(B.flags)
@inline length(B::BitArray) = length(B.flags)
sizeof(B::BitArray) = 8 * cld(length(B), 64)
similar(::BitArray, ::Type{Bool}, extents::Dims{N}) where {N} = BitArray{N}(undef, extents)
reshaped(B::BitArray, extents::Dims) = as_bits(reshaped(B.flags, extents))
pinned(B::BitArray) = pinned(B.flags)
owner_of(B::BitArray) = B.flags
dataids(B::BitArray) = dataids(B.flags)

@inline function getindex(B::BitArray, i::Int)
    @boundscheck __less_unsigned(i - 1, length(B)) || throw_bounds(B, (i,))
    return @inbounds B.flags[i]
end

@inline function setindex!(B::BitArray, x, i::Int)
    value = convert(Bool, x)::Bool
    @boundscheck __less_unsigned(i - 1, length(B)) || throw_bounds(B, (i,))
    @inbounds B.flags[i] = value
    return B
end

push!(B::BitArray{1}, x) = (push!(B.flags, x); B)
pushfirst!(B::BitArray{1}, x) = (pushfirst!(B.flags, x); B)
insert!(B::BitArray{1}, i::Integer, x) = (insert!(B.flags, i, x); B)
deleteat!(B::BitArray{1}, positions) = (deleteat!(B.flags, positions); B)
resize!(B::BitArray{1}, count::Integer) =
    count < 0 ? throw_bounds(B, (count,)) : (resize!(B.flags, count); B)
sizehint!(B::BitArray{1}, count::Integer) = (sizehint!(B.flags, count); B)
append!(B::BitArray{1}, items) = (append!(B.flags, items === B ? B.flags : items); B)
prepend!(B::BitArray{1}, items) = (prepend!(B.flags, items); B)
splice!(B::BitArray{1}, positions, items=()) =
    (removed = splice!(B.flags, positions, items); removed isa Bool ? removed : as_bits(removed))
empty(::BitArray{1}, ::Type{T}=Bool) where {T} = T === Bool ? BitArray{1}() : T[]
pop!(B::BitArray{1}) = pop!(B.flags)
popfirst!(B::BitArray{1}) = popfirst!(B.flags)

# Shifting moves the elements towards the end for `>>`, and brings in `false`.
function >>(B::BitArray{1}, count::Integer)
    kept = max(0, length(B) - Int(min(abs(widen(count)), length(B))))
    skipped = length(B) - kept
    return count >= 0 ? copyto!(falses(length(B)), skipped + 1, B, 1, kept) :
           copyto!(falses(length(B)), 1, B, skipped + 1, kept)
end

>>>(B::BitArray{1}, count::Integer) = B >> count
<<(B::BitArray{1}, count::Integer) = B >> -signed(widen(count))

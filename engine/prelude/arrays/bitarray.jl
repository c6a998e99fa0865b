# BitArray: the type of Boolean broadcasts, which keeps each element in one bit.
#
# Element i is bit (i - 1) % 64 of chunk (i - 1) ÷ 64 + 1. The bits past the last element are zero.

export BitArray, BitVector, BitMatrix, trues, falses

mutable struct BitArray{N} <: AbstractArray{Bool,N}
    chunks::Vector{UInt64}
    len::Int
    dims::NTuple{N,Int} # unused in a vector

    function BitArray{N}(::UndefInitializer, extents::NTuple{N,Integer}) where {N}
        dims = map(Int, extents)
        count = element_count(dims)
        return new{N}(zeros(UInt64, chunk_count(count)), count, dims)
    end
end

chunk_count(bits::Int) = (bits + 63) >>> 6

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

as_bits(flags::Array{Bool,N}) where {N} = pack_bits!(BitArray{N}(undef, size(flags)), flags)

# `flags` has the length of `B`.
function pack_bits!(B::BitArray, flags::Array{Bool})
    for chunk in eachindex(B.chunks)
        word, before = zero(UInt64), 64 * (chunk - 1)
        for bit in 0:min(63, B.len - before - 1)
            word |= UInt64(@inbounds flags[before+bit+1]) << (bit & 63)
        end
        B.chunks[chunk] = word
    end
    return B
end

function clear_padding!(B::BitArray)
    isempty(B) || (B.chunks[end] &= typemax(UInt64) >>> (-B.len & 63))
    return B
end

fill!(B::BitArray, x) = (fill!(B.chunks, convert(Bool, x) ? typemax(UInt64) : zero(UInt64)); clear_padding!(B))
copy(B::BitArray{N}) where {N} = __new(BitArray{N}, copy(B.chunks), B.len, B.dims)

convert(::Type{T}, A::AbstractArray) where {T<:BitArray} = A isa T ? A : T(A)::T

trues(extents::Extent...) = trues(extents)
falses(extents::Extent...) = falses(extents)
trues(extents::NTuple{N,PlainExtent}) where {N} = fill!(falses(extents), true)
falses(extents::NTuple{N,PlainExtent}) where {N} = BitArray{N}(undef, map(extent_of, extents))

IndexStyle(::Type{<:BitArray}) = IndexLinear()
@inline size(B::BitArray{N}) where {N} = N == 1 ? (B.len,) : B.dims
@inline length(B::BitArray) = B.len
sizeof(B::BitArray) = sizeof(B.chunks)
similar(::BitArray, ::Type{Bool}, extents::Dims{N}) where {N} = BitArray{N}(undef, extents)
owner_of(B::BitArray) = B.chunks
dataids(B::BitArray) = dataids(B.chunks)

# The result has a vector of its own over the same words, which resizing `B` cannot shorten.
function reshaped(B::BitArray, extents::Dims{N}) where {N}
    B isa BitArray{N} && size(B) == extents && return B
    return __new(BitArray{N}, borrowing(B.chunks, size(B.chunks)), B.len, extents)
end

# Elements.

@inline function load_bit(words::Memory{UInt64}, offset::Int)
    word = __memory_load(words, __shift_right_unsigned(offset, 0x0000000000000006))
    return __not(__equal(__and(word, bit_at(offset)), 0x0000000000000000))
end

@inline function store_bit!(words::Memory{UInt64}, offset::Int, value::Bool)
    place, bit = __shift_right_unsigned(offset, 0x0000000000000006), bit_at(offset)
    word = __memory_load(words, place)
    __memory_store(words, place, __ifelse(value, __or(word, bit), __and(word, __not(bit))))
    return nothing
end

@inline bit_at(offset::Int) = __shift_left(0x0000000000000001, __bitcast(UInt64, __and(offset, 63)))

@inline function getindex(B::BitArray, i::Int)
    @boundscheck __less_unsigned(i - 1, B.len) || throw_bounds(B, (i,))
    return load_bit(B.chunks.data, i - 1)
end

@inline function setindex!(B::BitArray, x, i::Int)
    value = convert(Bool, x)::Bool
    @boundscheck __less_unsigned(i - 1, B.len) || throw_bounds(B, (i,))
    store_bit!(B.chunks.data, i - 1, value)
    return B
end

# See pinned.jl.
struct PinnedBits{N} <: AbstractArray{Bool,N}
    words::Memory{UInt64}
    extents::NTuple{N,Int}
end

pinned(B::BitArray{N}) where {N} = PinnedBits{N}(B.chunks.data, size(B))
IndexStyle(::Type{<:PinnedBits}) = IndexLinear()
@inline size(P::PinnedBits) = P.extents
@inline getindex(P::PinnedBits, i::Int) = load_bit(P.words, __subtract(i, 1))
@inline setindex!(P::PinnedBits, x, i::Int) = (store_bit!(P.words, __subtract(i, 1), convert(Bool, x)::Bool); P)
@inline iterate(P::PinnedBits, i::Int=1) = __less_signed(length(P), i) ? nothing : (P[i], __add(i, 1))

# Growing and shrinking a vector.

function resize!(B::BitArray{1}, count::Integer)
    count < 0 && throw_bounds(B, (count,))
    before = length(B.chunks)
    resize!(B.chunks, chunk_count(Int(count)))
    for chunk in before+1:length(B.chunks)
        B.chunks[chunk] = 0
    end
    B.len = count
    return clear_padding!(B)
end

function push!(B::BitArray{1}, x)
    value = convert(Bool, x)::Bool
    B.len & 63 == 0 && push!(B.chunks, 0)
    return setindex!(B, value, B.len += 1)
end

function pop!(B::BitArray{1})
    isempty(B) && throw_empty_vector()
    item = B[B.len]
    resize!(B, B.len - 1)
    return item
end

# Any other change is made to the elements as bytes.
function edit_as_bytes!(change::F, B::BitArray{1}) where {F}
    flags = Vector{Bool}(B)
    outcome = change(flags)
    pack_bits!(resize!(B, length(flags)), flags)
    return outcome === flags ? B : outcome isa Vector{Bool} ? as_bits(outcome) : outcome
end

sizehint!(B::BitArray{1}, count::Integer) = (sizehint!(B.chunks, chunk_count(Int(count))); B)
append!(B::BitArray{1}, items) = foldl(push!, append!(Bool[], items); init=B)
prepend!(B::BitArray{1}, items) = edit_as_bytes!(flags -> prepend!(flags, items), B)
pushfirst!(B::BitArray{1}, x) = edit_as_bytes!(flags -> pushfirst!(flags, x), B)
popfirst!(B::BitArray{1}) = edit_as_bytes!(popfirst!, B)
insert!(B::BitArray{1}, i::Integer, x) = edit_as_bytes!(flags -> insert!(flags, i, x), B)
deleteat!(B::BitArray{1}, positions) = edit_as_bytes!(flags -> deleteat!(flags, positions), B)
splice!(B::BitArray{1}, positions, items=()) = edit_as_bytes!(flags -> splice!(flags, positions, items), B)
empty(::BitArray{1}, ::Type{T}=Bool) where {T} = T === Bool ? BitArray{1}() : T[]

# A stream holds the chunks.
write(io::IO, B::BitArray) = write(io, B.chunks)

function read!(io::IO, B::BitArray)
    read!(io, B.chunks)
    isempty(B) && return B
    last_read = B.chunks[end]
    clear_padding!(B).chunks[end] == last_read ||
        throw(DimensionMismatch("read mismatch, found non-zero bits after BitArray length"))
    return B
end

# Shifting moves the elements towards the end for `>>`, and brings in `false`.
function >>(B::BitArray{1}, count::Integer)
    kept = max(0, length(B) - Int(min(abs(widen(count)), length(B))))
    skipped = length(B) - kept
    return count >= 0 ? copyto!(falses(length(B)), skipped + 1, B, 1, kept) :
           copyto!(falses(length(B)), 1, B, skipped + 1, kept)
end

>>>(B::BitArray{1}, count::Integer) = B >> count
<<(B::BitArray{1}, count::Integer) = B >> -signed(widen(count))

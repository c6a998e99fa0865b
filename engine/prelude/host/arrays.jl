# HostArray: a host's memory that an Array cannot stand for, because it is lent, read-only or
# strided. api/array.c makes them too.
#
# Invariants:
#  - The loan has ended once its cell differs from `serial`. Every use checks that, also under
#    @inbounds; the compiler moves the check out of loops that call nothing.
#  - `Order` is :packed for the layout of an Array, :columns or :rows if the first or the last step
#    is one element, and otherwise :strided.

export HostArray

struct HostArray{T,N,Order,IsWritable} <: AbstractArray{T,N}
    memory::Memory{T}
    loan::Memory{UInt64}
    serial::UInt64
    extents::NTuple{N,Int}
    steps::NTuple{N,Int} # in bytes
end

@inline check_loan(A::HostArray) = __memory_load(A.loan, 0) === A.serial || throw_loan_ended()
@noinline throw_loan_ended() = error("the host lent this array, and the loan has ended")
@noinline throw_read_only() = error("the host gave this array to be read only")

IndexStyle(::Type{<:HostArray{T,N,Order}}) where {T,N,Order} =
    Order === :packed || N == 1 ? IndexLinear() : IndexCartesian()
@inline size(A::HostArray) = (check_loan(A); A.extents)
is_one_based(::HostArray) = true
resize!(A::HostArray{T,1}, count::Integer) where {T} = error("cannot resize array with shared data")
sizeof(A::HostArray) = length(A) * elsize(A)

# An error's message may be made after the loan.
summary(io::IO, A::HostArray) = print(io, dims2string(A.extents), " ", typeof(A))

@inline function byte_steps(A::HostArray{T,N,Order}) where {T,N,Order}
    unit = __element_size(T)::Int
    Order === :packed && return packed_strides(unit, A.extents...)
    return Order === :columns ? (unit, tail(A.steps)...) : Order === :rows ? (front(A.steps)..., unit) : A.steps
end

@inline byte_place(A::HostArray{T,N}, index::Dims{N}) where {T,N} = stepped_offset(byte_steps(A), index)
@inline byte_place(A::HostArray{T,N,Order}, index::Int) where {T,N,Order} =
    (index - 1) * (Order === :packed ? __element_size(T)::Int : A.steps[1])

@inline function load_from_host(A::HostArray{T}, index) where {T}
    check_loan(A)
    return __raw_load(T, A.memory, byte_place(A, index))
end

@inline function store_for_host!(A::HostArray{T,N,Order,IsWritable}, x, index) where {T,N,Order,IsWritable}
    IsWritable || throw_read_only()
    value = x isa T ? x : convert(T, x)::T
    check_loan(A)
    __raw_store(T, A.memory, byte_place(A, index), value)
    return A
end

@inline function getindex(A::HostArray{T,N}, index::Vararg{Int,N}) where {T,N}
    @boundscheck checkbounds(A, index...)
    return load_from_host(A, index)
end

@inline function setindex!(A::HostArray{T,N}, x, index::Vararg{Int,N}) where {T,N}
    @boundscheck checkbounds(A, index...)
    return store_for_host!(A, x, index)
end

@inline function getindex(A::HostArray{T,N,Order}, index::Int) where {T,N,Order}
    @boundscheck checkbounds(A, index)
    return load_from_host(A, Order === :packed || N == 1 ? index : full_index(A, (index,)))
end

@inline function setindex!(A::HostArray{T,N,Order}, x, index::Int) where {T,N,Order}
    @boundscheck checkbounds(A, index)
    return store_for_host!(A, x, Order === :packed || N == 1 ? index : full_index(A, (index,)))
end

strides(A::HostArray) = map(step -> step % elsize(A) == 0 ? step ÷ elsize(A) :
    throw(ArgumentError("the array's elements are not whole elements apart")), byte_steps(A))
unsafe_convert(::Type{Ptr{T}}, A::HostArray{T}) where {T} = (check_loan(A); Ptr{T}(__address_of(A.memory)))
dataids(A::HostArray) = (__address_of(A.memory),)

# The copy has the same type, on memory of the engine's, and no loan that could end.
function deepcopy_internal(A::HostArray{T,N,Order}, copies::IdDict) where {T,N,Order}
    ordered = Order === :rows ? reverse : identity
    steps = ordered(packed_strides(elsize(A), ordered(size(A))...))
    memory, loan = allocate_elements(T, length(A)), allocate_elements(UInt64, 1)
    copyto!(__new(HostArray{T,N,Order,true}, memory, loan, UInt64(0), size(A), steps), A)
    return __new(typeof(A), memory, loan, UInt64(0), size(A), steps)
end

@inline function spans_of(A::HostArray)
    reaches = map((extent, step) -> (extent - 1) * step, A.extents, byte_steps(A))
    before, across = +(0, map(reach -> min(reach, 0), reaches)...), +(0, map(abs, reaches)...)
    return ((__address_of(A.memory) + before % UInt, (isempty(A) ? 0 : across + elsize(A)) % UInt),)
end

# Where an array's elements lie: the Array or HostArray that holds them, the distance in bytes from
# that one's first element to its own, and its steps in bytes. Nothing if they lie in no such way.

memory_layout(A) = nothing
@inline memory_layout(A::Array{T}) where {T} = (A, 0, packed_strides(__element_size(T)::Int, size(A)...))
@inline memory_layout(A::HostArray) = (check_loan(A); (A, 0, byte_steps(A)))

@inline function memory_layout(V::SubArray{T,N,P,<:Tuple{Vararg{Union{Int,AbstractRange{Int}}}}}) where {T,N,P}
    whole = memory_layout(V.parent)
    (whole === nothing || length(V.indices) != ndims(P)) && return nothing
    checkbounds(V.parent, V.indices...)
    owner, offset, steps = whole
    skipped = isempty(V) ? 0 : stepped_offset(steps, map(first, V.indices))
    return (owner, offset + skipped, selected_strides(steps, V.indices))
end

@inline function memory_layout(A::Union{ReshapedArray,ReinterpretArray})
    whole = memory_layout(A.parent)
    whole === nothing && return nothing
    size(A) == size(A.parent) && elsize(A) == elsize(A.parent) && ndims(A) == ndims(A.parent) && return whole
    are_packed(elsize(A.parent), size(A.parent), whole[3]) || return nothing
    return (whole[1], whole[2], packed_strides(elsize(A), size(A)...))
end

@inline function memory_layout(A::Union{Transpose{<:Number},Adjoint{<:Real}})
    whole = memory_layout(A.parent)
    return whole === nothing ? nothing : (whole[1], whole[2], (last(whole[3]), first(whole[3])))
end

@inline function memory_layout(A::PermutedDimsArray{T,N,permutation}) where {T,N,permutation}
    whole = memory_layout(A.parent)
    return whole === nothing ? nothing : (whole[1], whole[2], map(d -> whole[3][d], permutation))
end

are_packed(unit::Int, ::Tuple{}, ::Tuple{}) = true
@inline are_packed(unit::Int, extents::Tuple, steps::Tuple) =
    (extents[1] <= 1 || steps[1] == unit) && are_packed(unit * extents[1], tail(extents), tail(steps))

# For sy_array_access, which checks the answer: the layout, then the size and the element type.
layout_for_host(A, ::Nothing) = (layout = memory_layout(A); layout === nothing ? nothing : (layout..., size(A), eltype(A)))

# Array: elements in one block of memory, column after column.
#
# Invariants:
#  - `data` has room for `length` elements, and for `capacity` of them unless that is negative,
#    which marks shared memory: see `FIXED_CAPACITY` and `BORROWED_CAPACITY`.
#  - A Vector's size is its `length`. Its `dimensions` are left to vector.jl.

export Array, Vector, Matrix, VecOrMat, UndefInitializer, undef, zeros, ones, fill

mutable struct Array{T,N} <: DenseArray{T,N}
    data::Memory{T}
    length::Int
    capacity::Int
    dimensions::NTuple{N,Int}

    @inline function Array{T,N}(::UndefInitializer, extents::NTuple{N,Int}) where {T,N}
        count = element_count(extents)
        return __new(Array{T,N}, allocate_elements(T, count), count, count, extents)
    end
end

const FIXED_CAPACITY = -1    # wraps memory, and so may not be resized
const BORROWED_CAPACITY = -2 # shares memory with another array, and takes a copy before it is resized

const Vector{T} = Array{T,1}
const Matrix{T} = Array{T,2}
const VecOrMat{T} = Union{Array{T,1},Array{T,2}}

struct UndefInitializer end
const undef = UndefInitializer()

element_count(::Tuple{}) = 1
@inline function element_count(extents::Dims)
    extent, rest = extents[1], element_count(tail(extents))
    if extent < 0 || extent == typemax(Int) || __multiply_overflows_signed(extent, rest)
        throw_bad_array("dimensions")
    end
    return extent * rest
end

@inline function allocate_elements(::Type{T}, count::Int) where {T}
    __multiply_overflows_signed(count, __element_size(T)::Int) && throw_bad_array("size")
    return __memory_new(T, count)
end

# The types that have no padding, and whose arrays only the prelude's own methods copy and fill.
const Unpadded = Union{Float64,Int64,Float32,Int32,UInt8,UInt32,UInt64,Complex{Float64}}

# An Array whose every element the caller writes before anything else sees it. That spares the
# zeroing, which keeps what dead arrays held from showing in one that is `undef`.
@inline function unfilled_array(::Type{T}, extents::Dims{N}) where {T,N}
    count = element_count(extents)
    __multiply_overflows_signed(count, __element_size(T)::Int) && throw_bad_array("size")
    return __new(Array{T,N}, __memory_new(T, count, T <: Unpadded), count, count, extents)
end

# Whether the elements of an array are simply read from memory, so that a copy gets them all.
is_unpadded(A) = A isa Array && eltype(A) <: Unpadded

@noinline throw_bad_array(what::String) = throw(ArgumentError("invalid Array " * what))

# Construction.

Array{T,N}(::UndefInitializer, extents::Vararg{Integer,N}) where {T,N} =
    Array{T,N}(undef, to_shape(extents))
Array{T,N}(::UndefInitializer, extents::NTuple{N,Integer}) where {T,N} =
    Array{T,N}(undef, to_shape(extents))
Array{T}(::UndefInitializer, extents::Vararg{Integer,N}) where {T,N} =
    Array{T,N}(undef, to_shape(extents))
Array{T}(::UndefInitializer, extents::NTuple{N,Integer}) where {T,N} =
    Array{T,N}(undef, to_shape(extents))
Array{T,1}() where {T} = Array{T,1}(undef, (0,))
Array{T,N}(absent::Absence, extents...) where {T,N} = fill!(Array{T,N}(undef, extents...), absent)
Array{T}(absent::Absence, extents...) where {T} = fill!(Array{T}(undef, extents...), absent)

function Array{T,N}(A::AbstractArray{S,N}) where {T,N,S}
    has_offset_axes(A) && throw(DimensionMismatch("axes must start at 1, got $(axes(A))"))
    return copyto!(is_unpadded(A) ? unfilled_array(T, size(A)) : Array{T,N}(undef, size(A)), A)
end
Array{T}(A::AbstractArray{S,N}) where {T,N,S} = Array{T,N}(A)
Array(A::AbstractArray{T,N}) where {T,N} = Array{T,N}(A)

(::Type{Array{T,N} where T})(A::AbstractArray{S,N}) where {S,N} = Array{S,N}(A)
(::Type{Array{T,N} where T})(::UndefInitializer, extents...) where {N} =
    Array{Any,N}(undef, extents...)
(::Type{Array{T,1} where T})() = Array{Any,1}()

AbstractArray(A::AbstractArray{T,N}) where {T,N} = AbstractArray{T,N}(A)
AbstractArray{T}(A::AbstractArray{S,N}) where {T,S,N} = AbstractArray{T,N}(A)
AbstractArray{T,N}(A::AbstractArray{S,N}) where {T,N,S} = copyto!(similar(A, T), A)

convert(::Type{T}, A::AbstractArray) where {T<:Array} = A isa T ? A : T(A)::T
convert(::Type{AbstractArray{T}}, A::AbstractArray) where {T} = with_eltype(T, A)
convert(::Type{AbstractArray{T,N}}, A::AbstractArray{<:Any,N}) where {T,N} =
    A isa AbstractArray{T} ? A : AbstractArray{T,N}(A)

with_eltype(::Type{T}, A::AbstractArray) where {T} = A isa AbstractArray{T} ? A : AbstractArray{T}(A)

# Arrays promote only if the elements of one promote to those of the other.
function promote_rule(::Type{Array{A,N}}, ::Type{Array{B,N}}) where {A,B,N}
    T = promote_type(A, B)
    return T === A || T === B || isconcretetype(T) ? Array{T,N} : Array{<:Any,N}
end

fill(value, extents::Extent...) = fill(value, extents)
fill(value, extents::NTuple{N,PlainExtent}) where {N} =
    fill!(unfilled_array(typeof(value), to_shape(extents)), value)

zeros(extents::Extent...) = zeros(Float64, extents)
zeros(extents::Tuple) = zeros(Float64, extents)
zeros(::Type{T}, extents::Extent...) where {T} = zeros(T, extents)
function zeros(::Type{T}, extents::NTuple{N,PlainExtent}) where {T,N}
    A = Array{T,N}(undef, to_shape(extents))
    # New memory is zeroed, which is all that the commonest types need.
    return T === Float64 || T === Int ? A : fill!(A, zero(T))
end

ones(extents::Extent...) = ones(Float64, extents)
ones(extents::Tuple) = ones(Float64, extents)
ones(::Type{T}, extents::Extent...) where {T} = ones(T, extents)
ones(::Type{T}, extents::NTuple{N,PlainExtent}) where {T,N} =
    fill!(unfilled_array(T, to_shape(extents)), one(T))

# Size.

IndexStyle(::Type{<:Array}) = IndexLinear()
@inline length(A::Array) = __getfield(A, :length)
@inline size(A::Array) = __getfield(A, :dimensions)
@inline size(v::Array{T,1}) where {T} = (__getfield(v, :length),)
@inline axes(v::Array{T,1}) where {T} = (__new(OneTo{Int}, __getfield(v, :length)),)
@inline linear_axis(A::Array) = __new(OneTo{Int}, __getfield(A, :length))
@inline linear_axis(v::Array{T,1}) where {T} = __new(OneTo{Int}, __getfield(v, :length))
@inline firstindex(A::Array) = 1
@inline lastindex(A::Array) = __getfield(A, :length)
@inline eachindex(A::Array) = __new(OneTo{Int}, __getfield(A, :length))
@inline isempty(A::Array) = __equal(__getfield(A, :length), 0)
sizeof(A::Union{Array,SubArray,ReshapedArray,ReinterpretArray}) = length(A) * elsize(A)
similar(A::Array{S,N}, ::Type{T}) where {S,N,T} = Array{T,N}(undef, size(A))

# Elements. An offset counts from 0, so one unsigned comparison checks both of its ends.

@inline function getindex(A::Array, i::Int)
    offset = __subtract(i, 1)
    @boundscheck __less_unsigned(offset, __getfield(A, :length)) || throw_bounds(A, (i,))
    return __memory_load(__getfield(A, :data), offset)
end

@inline function setindex!(A::Array{T}, x, i::Int) where {T}
    value = x isa T ? x : convert(T, x)::T
    offset = __subtract(i, 1)
    @boundscheck __less_unsigned(offset, __getfield(A, :length)) || throw_bounds(A, (i,))
    __memory_store(__getfield(A, :data), offset, value)
    return A
end

@propagate_inbounds function matrix_offset(A::Array, i::Int, j::Int)
    extents = __getfield(A, :dimensions)
    rows, row, column = __getfield(extents, 1), __subtract(i, 1), __subtract(j, 1)
    @boundscheck begin
        __less_unsigned(row, rows) || throw_bounds(A, (i, j))
        __less_unsigned(column, __getfield(extents, 2)) || throw_bounds(A, (i, j))
    end
    return __add(row, __multiply(column, rows))
end

@propagate_inbounds getindex(A::Array{T,2}, i::Int, j::Int) where {T} =
    __memory_load(__getfield(A, :data), matrix_offset(A, i, j))

@propagate_inbounds function setindex!(A::Array{T,2}, x, i::Int, j::Int) where {T}
    value = x isa T ? x : convert(T, x)::T
    __memory_store(__getfield(A, :data), matrix_offset(A, i, j), value)
    return A
end

@propagate_inbounds function cube_offset(A::Array, i::Int, j::Int, k::Int)
    extents = __getfield(A, :dimensions)
    @boundscheck begin
        __less_unsigned(__subtract(i, 1), __getfield(extents, 1)) &&
        __less_unsigned(__subtract(j, 1), __getfield(extents, 2)) &&
        __less_unsigned(__subtract(k, 1), __getfield(extents, 3)) || throw_bounds(A, (i, j, k))
    end
    return linear_offset(extents, (i, j, k))
end

@propagate_inbounds getindex(A::Array{T,3}, i::Int, j::Int, k::Int) where {T} =
    __memory_load(__getfield(A, :data), cube_offset(A, i, j, k))

@propagate_inbounds function setindex!(A::Array{T,3}, x, i::Int, j::Int, k::Int) where {T}
    value = x isa T ? x : convert(T, x)::T
    __memory_store(__getfield(A, :data), cube_offset(A, i, j, k), value)
    return A
end

function getindex(A::Array{T}, r::UnitRange{Int}) where {T}
    checkbounds(A, r)
    return copyto!(unfilled_array(T, (length(r),)), 1, A, first(r), length(r))
end

is_element_set(A::Array, index::Dims) = __memory_is_set(A.data, linear_position(A, index) - 1)

@inline function iterate(A::Array)
    __equal(__getfield(A, :length), 0) && return nothing
    return __memory_load(__getfield(A, :data), 0), 2
end

@inline function iterate(A::Array, i::Int)
    offset = __subtract(i, 1)
    __less_unsigned(offset, __getfield(A, :length)) || return nothing
    return __memory_load(__getfield(A, :data), offset), __add(i, 1)
end

# Literals: `[a, b]` and `T[a, b]`.

vect() = Array{Any,1}()
@inline vect(items::T...) where {T} = vector_of(T, items)
vect(items...) = vector_of(promote_over(typeof, items), items)
@inline getindex(::Type{T}, items...) where {T} = vector_of(T, items)

@inline function vector_of(::Type{T}, items::Tuple) where {T}
    v = Array{T,1}(undef, (nfields(items),))
    for i in 1:nfields(items)
        v[i] = __getfield(items, i)
    end
    return v
end

# The promotion of `type_of(item)` over the items. Recursion folds at compile time, but would take
# quadratic time over a long literal.
promote_over(type_of, ::Tuple{}) = Union{}
function promote_over(type_of, items::Tuple)
    is_long(items) || return promote_type(type_of(items[1]), promote_over(type_of, tail(items)))
    T = Union{}
    for i in nfields(items):-1:1
        T = promote_type(type_of(items[i]), T)
    end
    return T
end

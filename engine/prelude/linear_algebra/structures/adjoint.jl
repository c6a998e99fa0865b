# Adjoint and Transpose: a vector or matrix seen on its side, sharing its elements.

public LinearAlgebra: Adjoint, Transpose, adjoint, transpose, adjoint!, transpose!

struct Adjoint{T,S} <: AbstractArray{T,2}
    parent::S
end

struct Transpose{T,S} <: AbstractArray{T,2}
    parent::S
end

const Flipped{T,S} = Union{Adjoint{T,S},Transpose{T,S}}
const RowVector{T} = Flipped{T,<:AbstractVector}

# Elements that are arrays are flipped too.
flipped_eltype(flip, ::Type{T}) where {T} = T <: Number ? T : promote_op(flip, T)

Adjoint(A) = Adjoint{flipped_eltype(adjoint, eltype(A)),typeof(A)}(A)
Transpose(A) = Transpose{flipped_eltype(transpose, eltype(A)),typeof(A)}(A)

adjoint(A::AbstractVecOrMat) = Adjoint(A)
adjoint(A::Adjoint) = A.parent
adjoint(A::Transpose{<:Real}) = A.parent
transpose(A::AbstractVecOrMat) = Transpose(A)
transpose(A::Transpose) = A.parent
transpose(A::Adjoint{<:Real}) = A.parent

flip_function(::Adjoint) = adjoint
flip_function(::Transpose) = transpose
flipped_like(A::Flipped, parent) = A isa Adjoint ? Adjoint(parent) : Transpose(parent)

@inline size(A::Flipped) = (size(A.parent, 2), size(A.parent, 1))
@inline axes(A::Flipped) = (axes(A.parent, 2), axes(A.parent, 1))
parent(A::Flipped) = A.parent
IndexStyle(::Type{<:RowVector}) = IndexLinear()

function strides(A::Union{Adjoint{<:Real},Transpose})
    steps = strides(A.parent)
    return A isa RowVector ? (length(A) * steps[1], steps[1]) : (steps[2], steps[1])
end

@inline function pinned(A::Flipped{T}) where {T}
    cells = pinned(A.parent)
    return A isa Adjoint ? Adjoint{T,typeof(cells)}(cells) : Transpose{T,typeof(cells)}(cells)
end

@propagate_inbounds function getindex(A::Flipped, i::Int, j::Int)
    @boundscheck checkbounds(A, i, j)
    return flip_function(A)(A.parent isa AbstractVector ? A.parent[j] : A.parent[j, i])
end

@propagate_inbounds function setindex!(A::Flipped, x, i::Int, j::Int)
    @boundscheck checkbounds(A, i, j)
    A.parent[j, i] = flip_function(A)(x)
    return A
end

@propagate_inbounds function getindex(row::RowVector, i::Int)
    @boundscheck checkbounds(row, i)
    return flip_function(row)(row.parent[i-1+firstindex(row.parent)])
end

@propagate_inbounds function setindex!(row::RowVector, x, i::Int)
    @boundscheck checkbounds(row, i)
    row.parent[i-1+firstindex(row.parent)] = flip_function(row)(x)
    return row
end

is_structural_zero(A::Flipped, i::Int, j::Int) = is_structural_zero(A.parent, j, i)

similar(A::Flipped, ::Type{T}, extents::Dims) where {T} = similar(A.parent, T, extents)
conj(A::Flipped{<:Complex}) = A isa Adjoint ? transpose(A.parent) : adjoint(A.parent)

convert(::Type{Adjoint{T,S}}, A::Adjoint) where {T,S} = Adjoint{T,S}(convert(S, A.parent))
convert(::Type{Transpose{T,S}}, A::Transpose) where {T,S} = Transpose{T,S}(convert(S, A.parent))
AbstractArray{T,2}(A::Flipped) where {T} =
    T <: Number ? flipped_like(A, AbstractArray{T}(A.parent)) : copyto!(similar(A, T, size(A)), A)

adjoint!(B::AbstractVecOrMat, A::AbstractVecOrMat) = copy_flipped!(B, Adjoint(A))
transpose!(B::AbstractVecOrMat, A::AbstractVecOrMat) = copy_flipped!(B, Transpose(A))

function copy_flipped!(B::AbstractVecOrMat, A::Flipped)
    (axes(B, 1), axes(B, 2)) == axes(A) || throw(DimensionMismatch("transpose"))
    return copyto!(B, A)
end

# A row vector stays one, so that its product with a vector stays a scalar.

similar(row::RowVector, ::Type{T}) where {T} =
    flipped_like(row, similar(row.parent, flipped_eltype(flip_function(row), T)))
copy(row::RowVector) = flip_function(row)(copy(row.parent))
vec(row::RowVector) = eltype(row) <: Real || (row isa Transpose && eltype(row) <: Number) ? row.parent :
                      reshape(row, length(row))
getindex(row::RowVector, ::Colon, columns::Union{Colon,AbstractVector{Int}}) = flipped_like(row, row.parent[columns])

-(A::Flipped) = flip_function(A)(-A.parent)
+(a::Adjoint, b::Adjoint) = adjoint(a.parent + b.parent)
-(a::Adjoint, b::Adjoint) = adjoint(a.parent - b.parent)
+(a::Transpose, b::Transpose) = transpose(a.parent + b.parent)
-(a::Transpose, b::Transpose) = transpose(a.parent - b.parent)

# Calls `apply`, which is `map` or `broadcast`, on the columns that numbers and rows stand for.
through_columns(apply, flip, f, operands) = flip(apply((xs...) -> flip(f(map(flip, xs)...)), map(flip, operands)...))

map(f, row::Adjoint{<:Any,<:AbstractVector}, rows::Adjoint{<:Any,<:AbstractVector}...) =
    through_columns(map, adjoint, f, (row, rows...))
map(f, row::Transpose{<:Any,<:AbstractVector}, rows::Transpose{<:Any,<:AbstractVector}...) =
    through_columns(map, transpose, f, (row, rows...))

*(x::Number, row::Adjoint{<:Any,<:AbstractVector}) = adjoint(row.parent * adjoint(x))
*(row::Adjoint{<:Any,<:AbstractVector}, x::Number) = adjoint(adjoint(x) * row.parent)
/(row::Adjoint{<:Any,<:AbstractVector}, x::Number) = adjoint(adjoint(x) \ row.parent)
*(x::Number, row::Transpose{<:Any,<:AbstractVector}) = map(item -> x * item, row)
*(row::Transpose{<:Any,<:AbstractVector}, x::Number) = map(item -> item * x, row)
/(row::Transpose{<:Any,<:AbstractVector}, x::Number) = map(item -> item / x, row)

hcat(row::Adjoint{<:Any,<:AbstractVector}, rest::Union{Number,Adjoint{<:Any,<:AbstractVector}}...) =
    adjoint(vcat(row.parent, map(adjoint, rest)...))
hcat(row::Transpose{<:Any,<:AbstractVector}, rest::Union{Number,Transpose{<:Any,<:AbstractVector}}...) =
    transpose(vcat(row.parent, map(transpose, rest)...))

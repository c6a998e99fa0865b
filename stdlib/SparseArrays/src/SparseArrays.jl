# Vectors and matrices that store only some elements, by columns. The others are zero.
#
# Sums, products and transposes keep that form. Everything else treats them as any other array.
module SparseArrays

import Base: +, -, *, /
using LinearAlgebra: UniformScaling

export AbstractSparseArray, AbstractSparseVector, AbstractSparseMatrix, SparseVector, SparseMatrixCSC
export sparse, sparsevec, spzeros, spdiagm, sprand, issparse, nnz, nonzeros, rowvals, nzrange, findnz
export dropzeros, dropzeros!, droptol!

abstract type AbstractSparseArray{Tv,Ti,N} <: AbstractArray{Tv,N} end

const AbstractSparseVector{Tv,Ti} = AbstractSparseArray{Tv,Ti,1}
const AbstractSparseMatrix{Tv,Ti} = AbstractSparseArray{Tv,Ti,2}

struct SparseVector{Tv,Ti<:Integer} <: AbstractSparseVector{Tv,Ti}
    n::Ti
    nzind::Vector{Ti}
    nzval::Vector{Tv}
end

struct SparseMatrixCSC{Tv,Ti<:Integer} <: AbstractSparseMatrix{Tv,Ti}
    m::Int
    n::Int
    colptr::Vector{Ti} # where each column starts in the next two, and where the last one ends
    rowval::Vector{Ti}
    nzval::Vector{Tv}
end

const Sparse{Tv,Ti} = Union{SparseVector{Tv,Ti},SparseMatrixCSC{Tv,Ti}}
const SparseVectorUnion{Tv,Ti} = Union{SparseVector{Tv,Ti},SubArray{Tv,1,<:Sparse{Tv,Ti}}}

issparse(x) = x isa AbstractSparseArray
Base.size(x::SparseVector) = (Int(x.n),)
Base.size(x::SparseMatrixCSC) = (x.m, x.n)
nonzeros(x::Sparse) = x.nzval
nonzeroinds(x::SparseVector) = x.nzind
nnz(x::Sparse) = length(x.nzval)
rowvals(x::SparseVector) = x.nzind
rowvals(x::SparseMatrixCSC) = x.rowval
nzrange(x::SparseVector, column::Integer) = column == 1 ? (1:nnz(x)) : throw(BoundsError(x, (:, column)))
nzrange(x::SparseMatrixCSC, column::Integer) = x.colptr[column]:x.colptr[column+1]-1
findnz(x::SparseVector) = (copy(x.nzind), copy(x.nzval))
findnz(x::SparseMatrixCSC{Tv,Ti}) where {Tv,Ti} = (copy(x.rowval), Ti[j for j in 1:x.n for _ in nzrange(x, j)], copy(x.nzval))

# Elements

# Where an element is stored, or would be; and whether it is.
function locate(x::Sparse, row::Int, column::Int)
    stored = nzrange(x, column)
    place = Int(first(stored)) - 1 + searchsortedfirst(view(rowvals(x), stored), row)
    return place, place in stored && rowvals(x)[place] == row
end

function Base.getindex(x::Sparse{Tv}, row::Int, column::Int) where {Tv}
    checkbounds(x, row, column)
    place, is_stored = locate(x, row, column)
    return is_stored ? x.nzval[place] : zero(Tv)
end

function Base.setindex!(x::Sparse{Tv}, given, row::Int, column::Int) where {Tv}
    checkbounds(x, row, column)
    element = convert(Tv, given)
    place, is_stored = locate(x, row, column)
    if is_stored
        x.nzval[place] = element
    elseif !isequal(element, zero(Tv))
        insert!(rowvals(x), place, row)
        insert!(x.nzval, place, element)
        x isa SparseMatrixCSC && (x.colptr[column+1:end] .+= 1)
    end
    return x
end

Base.getindex(x::SparseVector, row::Int) = x[row, 1]
Base.setindex!(x::SparseVector, element, row::Int) = setindex!(x, element, row, 1)

# Making them

function sparse(rows::AbstractVector{<:Integer}, columns::AbstractVector{<:Integer}, elements,
                m::Integer = maximum(rows; init = 0), n::Integer = maximum(columns; init = 0), combine = +)
    given = elements isa Number ? fill(elements, length(rows)) : elements
    length(rows) == length(columns) == length(given) || throw(ArgumentError("the lists must have the same length"))
    all(in(1:m), rows) && all(in(1:n), columns) || throw(ArgumentError("an index is outside the size ($m, $n)"))
    x, latest = spzeros(eltype(given), m, n), (0, 0)
    for k in sortperm(collect(zip(columns, rows)))
        if (columns[k], rows[k]) == latest
            x.nzval[end] = eltype(given) === Bool && combine === (+) ? x.nzval[end] | given[k] : combine(x.nzval[end], given[k])
        else
            push!(x.rowval, rows[k]), push!(x.nzval, given[k])
            x.colptr[columns[k]+1] += 1
            latest = (columns[k], rows[k])
        end
    end
    x.colptr .= cumsum(x.colptr) .- (0:n)
    return x
end

function sparsevec(rows::AbstractVector{<:Integer}, elements, n::Integer = maximum(rows; init = 0), combine = +)
    column = sparse(rows, fill(1, length(rows)), elements, n, 1, combine)
    return SparseVector(n, column.rowval, column.nzval)
end

sparsevec(x::AbstractArray) = sparse(vec(x))
sparsevec(entries::AbstractDict, n::Integer...) = sparsevec(collect(keys(entries)), collect(values(entries)), n...)
assemble(size::Tuple{Int}, rows, elements) = sparsevec(rows, elements, size...)
assemble(size::Tuple{Int,Int}, rows, columns, elements) = sparse(rows, columns, elements, size...)

function sparse(x::AbstractVecOrMat)
    Base.require_one_based_indexing(x)
    places = [place for place in CartesianIndices(x) if !iszero(x[place])]
    return assemble(size(x), ntuple(axis -> Int[place[axis] for place in places], ndims(x))..., eltype(x)[x[place] for place in places])
end

sparse(x::Sparse) = copy(x)
spzeros(size::Integer...) = spzeros(Float64, size...)
spzeros(::Type{Tv}, size::Integer...) where {Tv} = spzeros(Tv, Int, size...)
spzeros(::Type{Tv}, ::Type{Ti}, n::Integer) where {Tv,Ti} = SparseVector{Tv,Ti}(n, Ti[], Tv[])
spzeros(::Type{Tv}, ::Type{Ti}, m::Integer, n::Integer) where {Tv,Ti} =
    SparseMatrixCSC{Tv,Ti}(m, n, ones(Ti, n + 1), Ti[], Tv[])
sparse(J::UniformScaling, m::Integer, n::Integer) =
    iszero(J.λ) ? spzeros(eltype(J), m, n) : sparse(1:min(m, n), 1:min(m, n), fill(J.λ, min(m, n)), m, n)
spdiagm(diagonal::AbstractVector) = spdiagm(0 => diagonal)

function spdiagm(diagonals::Pair{<:Integer,<:AbstractVector}...)
    n = maximum(abs(offset) + length(elements) for (offset, elements) in diagonals)
    indices(side) = Int[max(side * offset, 0) + k for (offset, elements) in diagonals for k in 1:length(elements)]
    return sparse(indices(-1), indices(1), vcat(map(last, diagonals)...), n, n)
end

sprand(n::Integer, density::AbstractFloat) = sparse(rand(n) .* (rand(n) .< density))
sprand(m::Integer, n::Integer, density::AbstractFloat) = sparse(rand(m, n) .* (rand(m, n) .< density))

SparseVector(n::Integer, nzind::Vector{Ti}, nzval::Vector{Tv}) where {Tv,Ti} = SparseVector{Tv,Ti}(n, nzind, nzval)
SparseVector(x::AbstractVector) = sparse(x)
SparseMatrixCSC(x::AbstractMatrix) = sparse(x)
SparseVector{Tv}(x::AbstractVector) where {Tv} = SparseVector{Tv,Int}(x)
SparseMatrixCSC{Tv}(x::AbstractMatrix) where {Tv} = SparseMatrixCSC{Tv,Int}(x)
SparseVector{Tv,Ti}(x::AbstractVector) where {Tv,Ti} = SparseVector{Tv,Ti}(length(x), findnz(sparse(x))...)
SparseMatrixCSC{Tv,Ti}(x::AbstractMatrix) where {Tv,Ti} = (y = sparse(x); SparseMatrixCSC{Tv,Ti}(y.m, y.n, y.colptr, y.rowval, y.nzval))
Base.convert(::Type{S}, x::AbstractArray) where {S<:AbstractSparseArray} = x isa S ? x : S(x)

with_elements(x::SparseVector, nzval::Vector) = SparseVector(x.n, copy(x.nzind), nzval)
with_elements(x::SparseMatrixCSC, nzval::Vector) = SparseMatrixCSC(x.m, x.n, copy(x.colptr), copy(x.rowval), nzval)
Base.copy(x::Sparse) = with_elements(x, copy(x.nzval))
Base.similar(::Sparse, ::Type{Tv}, size::Union{Dims{1},Dims{2}}) where {Tv} =
    Tv <: Number ? spzeros(Tv, size...) : Array{Tv}(undef, size)

function drop!(is_unwanted, x::Sparse)
    places = findall(is_unwanted, x.nzval)
    x isa SparseMatrixCSC && map!(start -> start - searchsortedlast(places, start - 1), x.colptr, x.colptr)
    deleteat!(rowvals(x), places), deleteat!(x.nzval, places)
    return x
end

dropzeros!(x::Sparse) = drop!(iszero, x)
dropzeros(x::Sparse) = dropzeros!(copy(x))
droptol!(x::Sparse, tolerance::Real) = drop!(element -> abs(element) <= tolerance, x)

# Arithmetic

-(x::Sparse) = with_elements(x, -x.nzval)
*(x::Sparse, factor::Number) = with_elements(x, x.nzval * factor)
*(factor::Number, x::Sparse) = with_elements(x, factor * x.nzval)
/(x::Sparse, divisor::Number) = with_elements(x, x.nzval / divisor)
-(x::Sparse, y::Sparse) = x + -y
Base.permutedims(x::SparseMatrixCSC) = ((rows, columns, elements) = findnz(x); sparse(columns, rows, elements, x.n, x.m))

function +(x::Sparse, y::Sparse)
    size(x) == size(y) || throw(DimensionMismatch("the sizes $(size(x)) and $(size(y)) differ"))
    lists = map(vcat, findnz(x), findnz(y))
    return dropzeros!(assemble(size(x), Base.front(lists)..., map(+, lists[end])))
end

function product(x::SparseMatrixCSC, y::AbstractVecOrMat)
    x.n == size(y, 1) || throw(DimensionMismatch("the sizes $(size(x)) and $(size(y)) do not fit"))
    T = typeof(zero(eltype(x)) * zero(eltype(y)) + zero(eltype(x)) * zero(eltype(y)))
    if y isa Sparse
        terms = [(x.rowval[p], j, x.nzval[p] * y.nzval[q]) for j in 1:size(y, 2) for q in nzrange(y, j) for p in nzrange(x, rowvals(y)[q])]
        indices = ntuple(axis -> Int[term[axis] for term in terms], ndims(y))
        return assemble((x.m, Base.tail(size(y))...), indices..., T[term[3] for term in terms])
    end
    result = zeros(T, x.m, Base.tail(size(y))...)
    for j in 1:size(y, 2), k in 1:x.n, p in nzrange(x, k)
        result[x.rowval[p], j] += x.nzval[p] * y[k, j]
    end
    return result
end

*(x::SparseMatrixCSC, y::Union{Vector,SparseVector}) = product(x, y)
*(x::SparseMatrixCSC, y::Union{Matrix,SparseMatrixCSC}) = product(x, y)

Base.show(io::IO, x::Sparse) =
    print(io, x isa SparseVector ? "sparsevec(" : "sparse(", join(map(repr, (findnz(x)..., size(x)...)), ", "), ')')

end

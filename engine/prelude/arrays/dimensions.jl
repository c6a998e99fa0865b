# Working along some dimensions of an array: reductions, running totals and slices.

export accumulate, accumulate!, cumsum, cumsum!, cumprod, cumprod!, diff, mapslices
export sum!, prod!, maximum!, minimum!, count!, any!, all!

# The shape with the extents of `dims` made 1.
function reduced_shape(A::AbstractArray{T,N}, dims) where {T,N}
    require_one_based_indexing(A)
    for d in dims
        d >= 1 || throw(ArgumentError("region dimension(s) must be ≥ 1, got $d"))
    end
    return ntuple(d -> d in dims ? 1 : size(A, d), Val(N))
end

# The elements that differ from `index` only in `dims`. Its type does not depend on `dims`.
@inline lane_through(A::AbstractArray{T,N}, index::CartesianIndex{N}, dims) where {T,N} =
    view(A, ntuple(d -> d in dims ? (1:size(A, d)) : (index[d]:index[d]), Val(N))...)

lanes(A::AbstractArray, dims) =
    Generator(index -> lane_through(A, index, dims), CartesianIndices(reduced_shape(A, dims)))

map_lanes(f, A::AbstractArray, dims) = collect_like(A, Generator(f, lanes(A, dims)))

function reduce_dimensions(f, op, A::AbstractArray, dims, init)
    # Along the columns of a matrix, each lane is contiguous and can be reduced pairwise.
    if A isa AbstractMatrix && dims === 1
        columns = CartesianIndices((1, size(A, 2)))
        return collect_like(A, Generator(at -> reduction(f, op, view(A, :, at[2]), :, init), columns))
    end
    return map_lanes(lane -> fold_left(f, op, lane, init), A, dims)
end

# Reduces over the dimensions in which `totals` has one element.
function reduce_into!(reducer, totals::AbstractArray, A::AbstractArray)
    results = reducer(A; dims=filter(d -> size(totals, d) == 1, 1:ndims(A)))
    require_same_shape(totals, results)
    return copyto!(totals, results)
end

sum!(totals::AbstractArray, A::AbstractArray) = reduce_into!(sum, totals, A)
prod!(totals::AbstractArray, A::AbstractArray) = reduce_into!(prod, totals, A)
maximum!(totals::AbstractArray, A::AbstractArray) = reduce_into!(maximum, totals, A)
minimum!(totals::AbstractArray, A::AbstractArray) = reduce_into!(minimum, totals, A)
count!(totals::AbstractArray, A::AbstractArray) = reduce_into!(count, totals, A)
any!(totals::AbstractArray, A::AbstractArray) = reduce_into!(any, totals, A)
all!(totals::AbstractArray, A::AbstractArray) = reduce_into!(all, totals, A)

function mapslices(f, A::AbstractArray{T,N}; dims) where {T,N}
    inner = sort!(append!(Int[], dims))
    results = map(CartesianIndices(reduced_shape(A, dims))) do index
        f(A[ntuple(d -> d in dims ? Colon() : index[d], N)...])
    end
    extents = ntuple(N) do d
        d in dims ? piece_size(first(results), findfirst(==(d), inner)) : size(A, d)
    end
    joined = Array{mapfoldl(piece_eltype, promote_typejoin, results)}(undef, extents)
    for (lane, result) in zip(lanes(joined, dims), results)
        result isa AbstractArray ? (lane[:] = result) : fill!(lane, result)
    end
    return joined
end

# Running totals.

struct Accumulate{F,I,T}
    op::F
    items::I
    init::T
end

@inline function iterate(a::Accumulate)
    next = iterate(a.items)
    next === nothing && return nothing
    total = a.init isa NoValue ? reduce_first(a.op, next[1]) : a.op(a.init, next[1])
    return total, (total, next[2])
end

@inline function iterate(a::Accumulate, state)
    next = iterate(a.items, state[2])
    next === nothing && return nothing
    total = a.op(state[1], next[1])
    return total, (total, next[2])
end

IteratorSize(::Type{<:Accumulate{F,I}}) where {F,I} = IteratorSize(I)
IteratorEltype(::Type{<:Accumulate}) = EltypeUnknown()
length(a::Accumulate) = length(a.items)
size(a::Accumulate) = size(a.items)

lazy_accumulate(op, items; init=NoValue()) = Accumulate(op, items, init)

function accumulate(op, items; dims=nothing, init=NoValue())
    items isa Tuple && return Tuple(Accumulate(op, items, init))
    items isa AbstractArray || return collect_widening(Accumulate(op, items, init), Any)
    S = eltype(items)
    T = promote_op(op, init isa NoValue ? S : typeof(init), S)
    return accumulate!(op, similar(items, T === Union{} ? S : T), items; dims, init)
end

function accumulate!(op, totals::AbstractArray, A::AbstractArray; dims=nothing, init=NoValue())
    size(totals) == size(A) || throw(DimensionMismatch("shape of B must match A"))
    dims === nothing && return copyto!(totals, Accumulate(op, A, init))
    for (target, lane) in zip(lanes(totals, dims), lanes(A, dims))
        copyto!(target, Accumulate(op, lane, init))
    end
    return totals
end

# Only a vector may leave its dimension unsaid.
sole_dimension(A, dims) =
    dims === nothing && A isa AbstractArray && ndims(A) != 1 ? throw(UndefKeywordError(:dims)) : dims

cumsum(items; dims=nothing) = accumulate(add_sum, items; dims=sole_dimension(items, dims))
cumprod(items; dims=nothing) = accumulate(mul_prod, items; dims=sole_dimension(items, dims))
cumsum!(totals, A; dims=nothing) = accumulate!(add_sum, totals, A; dims=sole_dimension(A, dims))
cumprod!(totals, A; dims=nothing) = accumulate!(mul_prod, totals, A; dims=sole_dimension(A, dims))

function diff(A::AbstractArray{T,N}; dims=nothing) where {T,N}
    along = something(sole_dimension(A, dims), 1)
    1 <= along <= N || throw(ArgumentError("dimension $along out of range (1:$N)"))
    steps = CartesianIndices(ntuple(d -> size(A, d) - (d == along), Val(N)))
    unit = CartesianIndex(ntuple(d -> Int(d == along), Val(N)))
    return [A[index+unit] - A[index] for index in steps]
end

# Running totals, and the differences that undo them.

export accumulate, accumulate!, cumsum, cumsum!, cumprod, cumprod!, diff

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
axes(a::Accumulate) = axes(a.items)

lazy_accumulate(op, items; init=NoValue()) = Accumulate(op, items, init)

function accumulate(op, items; dims=nothing, init=NoValue())
    items isa AbstractArray || return collect(Accumulate(op, items, init))
    S = eltype(items)
    T = promote_op(op, init isa NoValue ? S : typeof(init), S)
    Total = T === Union{} ? S : T === Any && S <: Real && op in (add_sum, mul_prod) ? Real : T
    totals = similar(items, Total)
    dims === nothing && !(items isa AbstractVector) && return copyto!(totals, Accumulate(op, items, init))
    return accumulate!(op, totals, items; dims, init)
end

function accumulate!(op, totals::AbstractArray, A::AbstractArray; dims=nothing, init=NoValue())
    dims === nothing && !(A isa AbstractVector) &&
        throw(ArgumentError("Keyword argument dims must be provided for multidimensional arrays"))
    dims === nothing || dims > 0 || throw(ArgumentError("dims must be a positive integer"))
    same_axes(axes(totals), axes(A)) || throw(DimensionMismatch("shape of B must match A"))
    op === add_sum && init isa NoValue && A isa AbstractVector && !(eltype(totals) <: Integer) &&
        something(dims, 1) == 1 && return accumulate_pairwise!(op, totals, A)
    dims === nothing && return copyto!(totals, Accumulate(op, A, init))
    for (target, lane) in zip(lanes(totals, dims), lanes(A, dims))
        copyto!(target, Accumulate(op, lane, init))
    end
    return totals
end

function accumulate_pairwise!(op, totals::AbstractVector, v::AbstractVector)
    isempty(v) && return totals
    results, cells = pinned(totals), pinned(v)
    results[1] = start = reduce_first(op, cells[1])
    length(cells) > 1 && accumulate_block!(op, results, cells, start, 2, length(cells) - 1)
    return totals
end

# Fills `count` results from `low` on, and gives the total of those elements alone. Each block is
# added up by itself before it meets `earlier`, which bounds the rounding error.
function accumulate_block!(op, results::AbstractVector, cells::AbstractVector, earlier, low::Int,
                           count::Int)
    if count >= 128
        half = count >> 1
        left = accumulate_block!(op, results, cells, earlier, low, half)
        return op(left, accumulate_block!(op, results, cells, op(earlier, left), low + half, count - half))
    end
    total = cells[low]
    results[low] = op(earlier, total)
    for i in low+1:low+count-1
        total = op(total, cells[i])
        results[i] = op(earlier, total)
    end
    return total
end

# Only a vector may leave its dimension unsaid.
sole_dimension(A, dims) =
    dims === nothing && A isa AbstractArray && ndims(A) != 1 ? throw(UndefKeywordError(:dims)) : dims

cumsum(items; dims=nothing) = accumulate(add_sum, items; dims=sole_dimension(items, dims))
cumprod(items; dims=nothing) = accumulate(mul_prod, items; dims=sole_dimension(items, dims))
cumsum!(totals, A; dims=nothing) = accumulate!(add_sum, totals, A; dims=sole_dimension(A, dims))
cumprod!(totals, A; dims=nothing) = accumulate!(mul_prod, totals, A; dims=sole_dimension(A, dims))

function diff(A::AbstractArray{T,N}; dims=nothing) where {T,N}
    require_one_based_indexing(A)
    along = something(sole_dimension(A, dims), 1)
    1 <= along <= N || throw(ArgumentError("dimension $along out of range (1:$N)"))
    part(shift) = view(A, ntuple(d -> d == along ? (1+shift:size(A, d)-1+shift) : (1:size(A, d)), Val(N))...)
    return A isa AbstractRange ? [A[i+1] - A[i] for i in 1:length(A)-1] : part(1) .- part(0)
end

# Reducing and mapping along some dimensions of an array.

export mapslices, sum!, prod!, maximum!, minimum!, extrema!, count!, any!, all!

# The axes with those of `dims` cut to their first element.
reduced_indices(A::AbstractArray, dims) = reduced_indices(axes(A), dims)
function reduced_indices(shape::NTuple{N,Any}, dims) where {N}
    for d in dims
        d isa Integer || throw(ArgumentError("reduced dimension(s) must be integers"))
        d >= 1 || throw(ArgumentError("region dimension(s) must be ≥ 1, got $d"))
    end
    return map((axis, d) -> d in dims ? reduced_index(axis) : axis, shape, ntuple(identity, Val(N)))
end

reduced_index(axis::OneTo) = oftype(axis, OneTo(1))
reduced_index(axis::SelfIndexed) = typeof(axis)(reduced_index(axis.indices))
reduced_index(axis::AbstractUnitRange) = oftype(axis, first(axis):first(axis))

# The elements that differ from `index` only in `dims`. Its type does not depend on `dims`.
@inline lane_through(A::AbstractArray{T,N}, index::CartesianIndex{N}, dims) where {T,N} =
    subarray(A, ntuple(d -> d in dims ? (firstindex(A, d):lastindex(A, d)) : (index[d]:index[d]), Val(N)))

lane_starts(A::AbstractArray, dims) = CartesianIndices(map(self_indexed, reduced_indices(axes(A), dims)))
lanes(A::AbstractArray, dims) = Generator(index -> lane_through(A, index, dims), lane_starts(A, dims))

map_lanes(f, A::AbstractArray, dims) = collect_like(A, Generator(f, lanes(A, dims)))

check_lanes_have_elements(A::AbstractArray, dims) =
    isempty(lane_starts(A, dims)) || all(d -> size(A, d) > 0, dims) ||
    throw_empty_reduction()

function reduce_dimensions(f, op, A::AbstractArray{S}, dims, init) where {S}
    shape = reduced_indices(axes(A), dims)
    T = promote_op(fold_left, typeof(f), typeof(op), typeof(init), Vector{S})
    isconcretetype(T) || return reduce_widening(f, op, A, dims, init, T)
    totals = similar(A, T, shape)
    isempty(A) || return sweep_columns!(f, op, totals, A, init)
    return isempty(totals) ? totals : fill!(totals, empty_total(f, op, S, init))
end

# Stands for an `init` that lies in the totals already.
struct InPlace end

# Goes through `A` in the order of memory. A total starts in the column that has its own index.
function sweep_columns!(f, op, totals::AbstractArray, A::AbstractArray, init)
    results, cells = pinned(totals), pinned(A)
    for later in column_starts(cells)
        sums, column = column_at(results, later.I), column_at(cells, later.I)
        if !(init isa InPlace) && clamped_index(later_axes(size(results)), later.I) === later.I
            start_totals!(f, op, sums, column, init)
        else
            add_to_totals!(f, op, sums, column)
        end
    end
    return totals
end

@noinline function start_totals!(f, op, sums::AbstractVector, column::AbstractVector, init)
    length(sums) == 1 && return (sums[1] = reduction(f, op, column, :, init); nothing)
    for i in 1:length(column)
        x = f(@inbounds column[i])
        @inbounds sums[i] = init isa NoValue ? reduce_first(op, x) : op(init, x)
    end
end

function add_to_totals!(f, op, sums::AbstractVector, column::AbstractVector)
    length(sums) == 1 && return (sums[1] = fold_left(f, op, sums[1], column); nothing)
    for i in 1:length(column)
        x = f(@inbounds column[i])
        @inbounds sums[i] = op(sums[i], x)
    end
end

# The totals get the narrowest type that holds them, unless the types alone suggest one.
function reduce_widening(f, op, A::AbstractArray{S}, dims, init, ::Type{Inferred}) where {S,Inferred}
    if isempty(A) && !(init isa NoValue && isempty(lane_starts(A, dims)))
        total = empty_total(f, op, S, init)
        return fill!(similar(A, typeof(total), reduced_indices(A, dims)), total)
    end
    totals = map_lanes(lane -> fold_left(f, op, init, pinned(lane)), A, dims)
    T = !(init isa NoValue) || Inferred === Union{} ? Any :
        Inferred isa Union || Inferred <: Tuple ? join_members(Inferred) : f === identity ? S : Any
    return T !== Any && eltype(totals) <: T ? with_eltype(T, totals) : totals
end

# Unlike a whole array, an empty lane has a sum and a product whatever `f` is.
function empty_total(f, op, ::Type{S}, init) where {S}
    init isa NoValue || return init
    op === max && (f === abs || f === abs2) && return f(zero(S))
    op in (max, min, widen_ends) && throw_empty_reduction()
    return reduce_empty(op, promote_op(f, S))
end

# Reducing into an array, over the dimensions in which it has one element.

function check_totals(totals::AbstractArray, A::AbstractArray)
    ndims(totals) <= ndims(A) || throw(DimensionMismatch(
        "cannot reduce $(ndims(A))-dimensional array to $(ndims(totals)) dimensions"))
    stretches_to(axes(totals), axes(A)) || throw(DimensionMismatch(
        "reduction on array with indices $(axes(A)) with output with indices $(axes(totals))"))
    return nothing
end

function mapreducedim!(f, op, totals::AbstractArray, A::AbstractArray)
    check_totals(totals, A)
    return isempty(A) ? totals : sweep_columns!(as_function(f), op, totals, unalias(totals, A), InPlace())
end

reducedim!(op, totals::AbstractArray, A::AbstractArray) = mapreducedim!(identity, op, totals, A)

function reduce_into!(f, op, totals::AbstractArray{T}, A::AbstractArray, init::Bool) where {T}
    check_totals(totals, A)
    source = unalias(totals, A)
    if init && op in (max, min, widen_ends)
        isempty(A) && (isempty(totals) || throw_empty_reduction())
        firsts = ntuple(d -> firstindex(A, d) .+ (0:size(totals, d)-1), Val(ndims(A)))
        map!(f, totals, view(source, firsts...))
    elseif init
        fill!(totals, op === add_sum || op === (|) ? zero(T) : one(T))
    end
    return mapreducedim!(f, op, totals, source)
end

sum!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, add_sum, totals, A, init)
prod!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, mul_prod, totals, A, init)
maximum!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, max, totals, A, init)
minimum!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, min, totals, A, init)
extrema!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(both_ends ∘ f, widen_ends, totals, A, init)
count!(f, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(item -> f(item)::Bool, add_sum, totals, A, init)
any!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, |, totals, A, init)
all!(f::Callable, totals::AbstractArray, A::AbstractArray; init::Bool=true) =
    reduce_into!(f, &, totals, A, init)

sum!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = sum!(identity, totals, A; init)
prod!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = prod!(identity, totals, A; init)
maximum!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = maximum!(identity, totals, A; init)
minimum!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = minimum!(identity, totals, A; init)
extrema!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = extrema!(identity, totals, A; init)
count!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = count!(identity, totals, A; init)
any!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = any!(identity, totals, A; init)
all!(totals::AbstractArray, A::AbstractArray; init::Bool=true) = all!(identity, totals, A; init)

function mapslices(f, A::AbstractArray{T,N}; dims) where {T,N}
    isempty(dims) && return map(f, A)
    all(d -> d <= N, dims) || throw(ArgumentError("mapslices does not accept dimensions > ndims(A) = $N, got dims = $dims"))
    starts = lane_starts(A, dims)
    inner = [d for d in 1:N if d in dims]
    results = map(index -> f(A[ntuple(d -> d in dims ? Colon() : index[d], N)...]), vec(collect(starts)))
    model = isempty(results) ? f(A[ntuple(d -> d in dims ? Colon() : firstindex(A, d), N)...]) : results[1]
    all(d -> piece_size(model, d) == 1, length(inner)+1:piece_rank(model)) || throw(DimensionMismatch(
        "mapslices cannot assign slice f(x) of size $(size(model)) into output of rank $(length(inner))"))
    shape = ntuple(N) do d
        !(d in dims) ? axes(A, d) : model isa AbstractArray ? axes(model, findfirst(==(d), inner)) : OneTo(1)
    end
    joined = similar(model isa AbstractArray && ndims(model) > 0 ? model : A,
                     mapfoldl(piece_eltype, promote_typejoin, results; init=piece_eltype(model)), shape)
    for (lane, result) in zip(lanes(joined, dims), results)
        result isa AbstractArray ? (lane[:] = result) : fill!(lane, result)
    end
    return joined
end

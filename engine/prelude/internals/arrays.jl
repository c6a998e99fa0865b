# Names that Julia does not document but that packages use on arrays, iterators and collections.
# A constant here is a step of the real thing, which a package's method then takes over.

const _InitialValue = NoValue
const _getindex = read_selection
const _unsafe_getindex = copy_selection
const _setindex! = write_selection!
const _reshape = checked_reshape
const _reshape_uncolon = fill_in_colon
const _findin = positions_in
const mapfoldl_impl = fold_left
const mapfoldr_impl = fold_right
const rdims = axes_of_rank
const rdims_trailing = merged_extent
const size_to_strides = packed_strides
const throw_boundserror = throw_bounds
const dims2string = shape_text
const inds2string = axes_text
const DimOrInd = Extent

const FastSubArray = LinearView
const FastContiguousSubArray{T,N,P,I<:Union{Tuple{AbstractUnitRange,Vararg{Any}},Dims}} = SubArray{T,N,P,I,true}

iscontiguous(V::SubArray) = iscontiguous(typeof(V))
iscontiguous(::Type{V}) where {V<:SubArray} = V <: FastContiguousSubArray
unitrange(r) = UnitRange(r)
unsafe_indices(A) = axes(A)
to_dim(extent::Union{Integer,OneTo}) = extent isa OneTo ? last(extent) : extent
index_shape(indices...) = selected_axes(indices)
index_dimsum(indices...) = map(Returns(true), selected_axes(map(i -> i isa Colon ? OneTo(1) : i isa AbstractArray ? i : 1, indices)))
_typed_vcat(::Type{T}, arrays) where {T} = join_along(T, Val(maximum(ndims, arrays)), 1, arrays)
_typed_hcat(::Type{T}, arrays) where {T} = join_along(T, Val(2), 2, arrays)
_unsetindex!(A::Array, i::Int) = (checkbounds(A, i); clear_slots!(A, i - 1, 1); A)
show_vector(io::IO, v, opening='[', closing=']') = show_literal(io, v isa AbstractVector ? v : collect(v), opening, closing)
alignment_from_show(io::IO, x) = textwidth(sprint(show, x; context=io))

struct BottomRF{F}
    rf::F
end

(step::BottomRF)(total, x) = total isa NoValue ? reduce_first(step.rf, x) : step.rf(total, x)
_xfadjoint(op, items) = (op, items)
reduce_empty_iter(op, items) = fold_of_nothing(identity, op isa BottomRF ? op.rf : op, items)

public Broadcast: axes_of_node as _axes, joint_axis as _bcs1, axis_takes as _bcsm, is_flat as isflat
public Broadcast: throw_other_axes as throwdm, element_of_operand as _broadcast_getindex
public Broadcast: newindex, stretched as _bcs, leaves_of as cat_nested
public Broadcast: broadcast_unalias, unalias, elementwise as broadcast_preserving_zero_d

axis_takes(target, axis) = stretches_to((axis,), (target,))
@inline element_of_operand(x, index) = value_at(x, index isa Integer ? (Int(index),) : index.I)
newindex(x, index::Union{Integer,CartesianIndex}) = CartesianIndex(unstretched(axes(x), Tuple(index)))
newindex(index::CartesianIndex, kept::Tuple, defaults::Tuple) =
    CartesianIndex(map(ifelse, kept, index.I, defaults))
newindex(i::Integer, kept::Tuple, defaults::Tuple) = kept isa Tuple{} ? CartesianIndex() : ifelse(kept[1], i, defaults[1])
broadcast_unalias(destination, source) = destination === source ? source : unalias(destination, source)

public Iterators: flatten_iteratorsize, flatten_length, approx_iter_type
public Iterators: zip_iteratorsize, zip_iteratoreltype, fieldcount as _counttuple

approx_iter_type(::Type{I}) where {I} = Union{Nothing,step_type(I)}
zip_iteratorsize(traits...) = traits isa Tuple{} ? IsInfinite() : fold_arguments(zipped_size, traits...)
zip_iteratoreltype(traits...) = fold_arguments(known_if_both, HasEltype(), traits...)

# Through constants, so that the types still print as Base's.
public Iterators: IteratorPairs as Pairs, SizeTrait as IteratorSize, EltypeTrait as IteratorEltype
public Iterators: KnownEltype as HasEltype

const IteratorPairs = Pairs
const SizeTrait = IteratorSize
const EltypeTrait = IteratorEltype
const KnownEltype = HasEltype
const secret_table_token = Absent()

_tablesz(count::Integer) = count < 16 ? oftype(count, 16) : nextpow(2, count)
dict_with_eltype(family, entries, ::Type{E}) where {E} = dict_of(family, entries, E)
dict_with_eltype(family, ::Type{E}) where {E} = dict_of(family, E[], E)
filter_in_one_pass!(keep, dict::AbstractDict) = invoke(filter!, Tuple{Any,AbstractDict}, keep, dict)
findnextnot(flags::AbstractVector{Bool}, start::Integer) = findnext(!, flags, start)
findprevnot(flags::AbstractVector{Bool}, start::Integer) = findprev(!, flags, start)
unsafe_getindex(A::AbstractArray, indices...) = @inbounds A[indices...]
unsafe_setindex!(A::AbstractArray, value, indices...) = @inbounds setindex!(A, value, indices...)

# A collection like `model`, of the narrowest type that holds the items.
function grow_to!(model, items)
    model isa AbstractDict && return dict_of((K, V) -> empty(model, K, V), items, Any)
    found = collect_widening(items, Union{})
    isempty(found) && return model
    grown = applicable(empty, model, eltype(found)) ? empty(model, eltype(found)) : emptymutable(model, eltype(found))
    foreach(item -> push!(grown, item), found)
    return grown
end

accumulate_pairwise(op, v::AbstractVector{T}) where {T} =
    accumulate_pairwise!(op, similar(v, promote_op(op, T, T)), v)
pairwise_blocksize(f, op) = PAIRWISE_BLOCK
isstored(A::AbstractArray, index::Integer...) = (checkbounds(A, index...); true)
_sub2ind(shape::Tuple, index::Integer...) = linear_position(positions_of(shape), map(Int, index))
_ind2sub(shape::Tuple, i::Integer) = full_index(positions_of(shape), (Int(i),))
_sub2ind(A::AbstractArray, index::Integer...) = _sub2ind(axes(A), index...)
_ind2sub(A::AbstractArray, i::Integer) = _ind2sub(axes(A), i)

positions_of(shape::Tuple) = shape isa Tuple{AbstractUnitRange} && !starts_at_one(shape[1]) ?
    throw(ArgumentError("Linear indexing is not defined for one-dimensional arrays")) :
    LinearIndices(map(self_indexed, shape))

const RangeIndex = Union{Int,AbstractRange{Int},AbstractUnitRange{Int}}
const DimsInteger{N} = NTuple{N,Integer}

public IteratorsMD: CartesianIndex, CartesianIndices, IndexCartesian
public Sort: ScratchQuickSort, midpoint, lt

# A stable sort of the ranks from `low` to `high`, where `missing` is the vector's end.
ScratchQuickSort(low::Union{Integer,Missing}, high::Union{Integer,Missing}, ::Algorithm=InsertionSort) =
    low === high === missing ? QuickSort :
    PartialQuickSort(coalesce(low, typemin(Int) >> 1):coalesce(high, typemax(Int) >> 1))
ScratchQuickSort(ranks::Union{Integer,Missing}, ::Algorithm=InsertionSort) = ScratchQuickSort(ranks, ranks)
ScratchQuickSort(ranks::OrdinalRange, ::Algorithm=InsertionSort) = ScratchQuickSort(first(ranks), last(ranks))
ScratchQuickSort(::Algorithm=InsertionSort) = QuickSort

midpoint(low::T, high::T) where {T<:Integer} = low + ((high - low) >>> 1)
midpoint(low::Integer, high::Integer) = midpoint(promote(low, high)...)

const AnyDict = Dict{Any,Any}
const ScalarIndex = Real
const ViewIndex = Union{Real,AbstractArray}
const AbstractZeroDimArray{T} = AbstractArray{T,0}

unsafe_length(items) = length(items)
index_lengths(indices...) = map(length, indices)
mapany(f, items) = Any[f(item) for item in items]
mapreduce_first(f, op, x) = reduce_first(op, f(x))
copyto_unaliased!(::IndexStyle, destination, ::IndexStyle, source) = copyto!(destination, source)
permute!!(v::AbstractVector, order::AbstractVector) = permute!(v, order)
invpermute!!(v::AbstractVector, order::AbstractVector) = invpermute!(v, order)

function swaprows!(A::AbstractMatrix, i, j)
    A[i, :], A[j, :] = A[j, :], A[i, :]
    return nothing
end

swapcols!(A::AbstractMatrix, i, j) = swaprows!(PermutedDimsArray(A, (2, 1)), i, j)

# How `@simd` may cut a loop into an outer and an inner one. Here it leaves a loop whole.

internal SimdLoop: simd_outer_range, simd_inner_length, simd_index

simd_outer_range(items) = 0
simd_inner_length(items, outer) = length(items)
simd_index(items, outer, inner) = items[firstindex(items)+inner]

# Where a view's first element lies in its parent.
first_index(A::AbstractArray) = firstindex(A)
first_index(V::SubArray) = linear_position(V.parent, map(first, V.indices))

internal Test: _check_bitarray_consistency

_check_bitarray_consistency(B::BitArray) =
    length(B) == prod(size(B)) && length(B.chunks) == chunk_count(length(B)) && B.chunks == clear_padding!(copy(B)).chunks

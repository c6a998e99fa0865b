# Running a whole tree of Broadcasted nodes in one loop.
#
# Each step is a function that a user's style or array may take over: `instantiate`, `copy`,
# `similar`, `materialize!` and `copyto!`.

public Broadcast: materialize, materialize!

@inline materialize(x) = x
@inline materialize(node::Broadcasted) = copy(instantiate(node))

@inline function copy(node::Broadcasted{S}) where {S}
    S <: AbstractArrayStyle{0} && return value_at(node, ())
    S === Style{Tuple} && return ntuple(i -> value_at(node, (i,)), Val(tuple_length(node)))
    S <: Union{Nothing,Unknown} &&
        throw(ArgumentError("broadcasting requires an assigned BroadcastStyle"))
    T = value_type(node)
    isconcretetype(T) || return evaluate_widening(node, T)
    result = S <: DefaultArrayStyle && T <: Unpadded && axes(node) isa Tuple{Vararg{OneTo{Int}}} ?
             unfilled_array(T, to_shape(axes(node))) : similar(node, T)
    # Bytes can be computed in vectors, and single bits cannot.
    S <: DefaultArrayStyle && result isa BitArray &&
        return pack_bits!(result, evaluate_into!(Array{Bool}(undef, size(result)), pinned_node(node)))
    # A new Array overlaps nothing.
    S <: DefaultArrayStyle && result isa Array || return copyto!(result, node)
    return evaluate_into!(result, pinned_node(node))
end

# From the types alone, so that the result's type is known.
tuple_length(x) = 1
tuple_length(::NTuple{N,Any}) where {N} = N
tuple_length(node::Broadcasted) = joint_tuple_length(node.args)

joint_tuple_length(::Tuple{}) = 1
joint_tuple_length(nodes::Tuple) =
    joint_axis(OneTo(tuple_length(nodes[1])), OneTo(joint_tuple_length(tail(nodes)))).stop

function evaluate_widening(node::Broadcasted, ::Type{T}) where {T}
    tree = pinned_node(node)
    positions = CartesianIndices(extents_of(axes(node)))
    values = collect_widening(Generator(index -> value_at(tree, index.I), positions), T)
    return copyto!(similar(node, eltype(values)), values)
end

@inline similar(node::Broadcasted, ::Type{T}) where {T} = similar(node, T, axes(node))
@inline similar(::Broadcasted, ::Type{T}, shape) where {T} =
    T === Bool ? similar(BitArray, shape) : similar_to(nothing, T, shape)

@inline materialize!(destination, x) = materialize!(destination, broadcasted(identity, x))
@inline materialize!(destination, node::Broadcasted) =
    materialize!(style_of((destination, node)), destination, node)
@inline materialize!(::BroadcastStyle, destination, node::Broadcasted) = copyto!(
    destination, instantiate(Broadcasted(node.style, node.f, node.args, operand_axes(destination))))

# Without its style, the node is left to a method for the destination.
@inline copyto!(destination::AbstractArray, node::Broadcasted) =
    copyto!(destination, Broadcasted(nothing, node.f, node.args, node.axes))

@inline function copyto!(destination::AbstractArray, node::Broadcasted{Nothing})
    same_axes(axes(destination), axes(node)) || throw_other_axes(axes(destination), axes(node))
    tree = pinned_node(node)
    all_leaves(is_apart_from, node, destination) || return evaluate_apart!(destination, tree)
    return evaluate_into!(destination, tree)
end

copyto!(destination::Ref, node::Broadcasted) = setindex!(destination, value_at(node, ()))

@noinline throw_other_axes(wanted, given) = throw(DimensionMismatch(
    "destination axes $wanted are not compatible with source axes $given"))

# The tree as the loops take it: references are read, and every axis starts at 1.

# A container that is no array, as one.
struct Container{N,C} <: AbstractArray{Any,N}
    items::C
end

size(x::Container) = extents_of(axes(x.items))
@inline getindex(x::Container{N}, index::Vararg{Int,N}) where {N} =
    x.items[CartesianIndex(on_axes(x.items, index))]

const ScalarLeaf = Union{Number,Ref}

@inline pinned_node(x) = x isa AbstractArray ? pinned(x) : x isa Union{Number,Tuple} ? x :
                         x isa Ref ? Scalar(x[]) : Container{nfields(axes(x)),typeof(x)}(x)
@inline pinned_node(::Ref{Type{T}}) where {T} = TypeScalar{Typeof(T)}()
@inline pinned_node(node::Broadcasted) = Broadcasted(nothing, node.f, pinned_nodes(node.args), nothing)

pinned_nodes(::Tuple{}) = ()
@inline pinned_nodes(nodes::Tuple) = (pinned_node(nodes[1]), pinned_nodes(tail(nodes))...)

# The tree with `change(leaf, context)` for each leaf that is an array.
@inline with_leaves(change, x, context) = x isa AbstractArray ? change(x, context) : x
@inline with_leaves(change, node::Broadcasted, context) =
    Broadcasted(nothing, node.f, each_with_leaves(change, node.args, context), nothing)

each_with_leaves(change, ::Tuple{}, context) = ()
@inline each_with_leaves(change, nodes::Tuple, context) =
    (with_leaves(change, nodes[1], context), each_with_leaves(change, tail(nodes), context)...)

# Whether `test(leaf, context)` holds for every leaf that is not a scalar.
@inline all_leaves(test, node::Broadcasted, context) = all_leaves_of(test, node.args, context)
@inline all_leaves(test, x, context) = x isa ScalarLeaf || test(x, context)

all_leaves_of(test, ::Tuple{}, context) = true
@inline all_leaves_of(test, nodes::Tuple, context) =
    all_leaves(test, nodes[1], context) && all_leaves_of(test, tail(nodes), context)

@inline is_linear_over(x, extents::Tuple) = x isa AbstractArray && is_linear(x) && size(x) === extents
@inline has_height(x, height) = (x isa Tuple ? nfields(x) : size(x, 1)) == height

# An array may be its own source, since each element is read before it is written.
@inline is_apart_from(x, destination) =
    !(x isa AbstractArray) || x === destination || !mightalias(destination, x)

# The loops. The tree stretches to the destination's shape, and does not overlap it.

function evaluate_into!(destination::AbstractArray, tree::Broadcasted)
    target = pinned(destination)
    if is_linear(target) && all_leaves(is_linear_over, tree, size(target))
        evaluate_evenly!(flattened(target), with_leaves(flat_leaf, tree, nothing))
    elseif !isempty(target)
        is_even = all_leaves(has_height, tree, size(target, 1))
        for later in column_starts(target)
            column, branch = column_at(target, later.I), with_leaves(column_at, tree, later.I)
            is_even ? evaluate_evenly!(column, branch) :
            evaluate_stretching!(column, ndims(target) == 1 ? with_leaves(clamped, branch, nothing) : branch)
        end
    end
    return destination
end

# The stretching loop is compiled once for each way to stretch its operands. Those of a vector are
# hardly ever stretched, so their index is clamped instead, and one scalar loop serves.
struct Clamped{P}
    vector::P
end

@inline clamped(A, ::Nothing) = A isa PinnedArray{<:Any,1} ? Clamped(A) : A
@inline value_at(c::Clamped, position::Tuple{Int}) = c.vector[min(position[1], length(c.vector))]

@inline flat_leaf(A::AbstractArray, ::Nothing) = flattened(A)

# Out of line, so that whole arrays and columns share one vector loop.
@noinline function evaluate_evenly!(target::AbstractArray, tree::Broadcasted)
    for i in 1:Int(length(target))
        store_value!(target, value_at(tree, i), i)
    end
end

@noinline function evaluate_stretching!(target::AbstractVector, tree::Broadcasted)
    for i in 1:Int(length(target))
        store_value!(target, value_at(tree, (i,)), i)
    end
end

@inline store_value!(target, value, i::Int) = @inbounds target[i] = value

@noinline evaluate_apart!(destination::AbstractArray{T}, tree::Broadcasted) where {T} =
    copy_elements!(destination, evaluate_into!(Array{T}(undef, size(destination)), tree))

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
    result = similar(node, T)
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

# Stands for the same value at every position. A type is kept as a parameter, where inference sees it.
struct Scalar{T}
    value::T
end
struct TypeScalar{T} end

# A container that is no array.
struct Container{C}
    items::C
end

const ScalarLeaf = Union{Number,Ref,Scalar,TypeScalar}

@inline value_at(x::Scalar, position) = x.value
@inline value_at(::TypeScalar{Type{T}}, position) where {T} = T
@inline value_at(x::Container, position) =
    value_at(x.items, on_axes(x.items, fit_index(map(OneTo ∘ length, axes(x.items)), position)))

@inline pinned_node(x) = x isa AbstractArray ? pinned(x) : x isa Union{Number,Tuple} ? x :
                         x isa Ref ? Scalar(x[]) : Container(x)
@inline pinned_node(::RefValue{Type{T}}) where {T} = TypeScalar{Typeof(T)}()
@inline pinned_node(node::Broadcasted) = Broadcasted(nothing, node.f, pinned_nodes(node.args), nothing)

pinned_nodes(::Tuple{}) = ()
@inline pinned_nodes(nodes::Tuple) = (pinned_node(nodes[1]), pinned_nodes(tail(nodes))...)

# Whether `test(leaf, context)` holds for every leaf that is not a scalar.
@inline all_leaves(test, node::Broadcasted, context) = all_leaves_of(test, node.args, context)
@inline all_leaves(test, x, context) = x isa ScalarLeaf || test(x, context)

all_leaves_of(test, ::Tuple{}, context) = true
@inline all_leaves_of(test, nodes::Tuple, context) =
    all_leaves(test, nodes[1], context) && all_leaves_of(test, tail(nodes), context)

@inline has_shape(x, extents::Tuple) = x isa AbstractArray && size(x) === extents
@inline is_linear_leaf(x, ::Nothing) = x isa AbstractArray && is_linear(x)

# An array may be its own source, since each element is read before it is written.
@inline is_apart_from(x, destination) =
    !(x isa AbstractArray) || x === destination || !mightalias(destination, x)

# The loops. The tree stretches to the destination's shape, and does not overlap it.

function evaluate_into!(destination::AbstractArray, tree::Broadcasted)
    target = pinned(destination)
    extents = size(target)
    if !all_leaves(has_shape, tree, extents)
        each_position(store_stretched!, extents, target, tree)
    elseif is_linear(target) && all_leaves(is_linear_leaf, tree, nothing)
        for i in 1:Int(length(target))
            store_value!(target, value_at(tree, i), i)
        end
    else
        each_position(store_aligned!, extents, target, tree)
    end
    return destination
end

@inline store_value!(target, value, index...) = @inbounds target[index...] = value
@inline store_stretched!(index::Dims, target, tree) = store_value!(target, value_at(tree, index), index...)
@inline store_aligned!(index::Dims{N}, target, tree) where {N} =
    store_value!(target, value_at(tree, __new(Aligned{N}, index)), index...)

@noinline evaluate_apart!(destination::AbstractArray{T}, tree::Broadcasted) where {T} =
    copy_elements!(destination, evaluate_into!(Array{T}(undef, size(destination)), tree))

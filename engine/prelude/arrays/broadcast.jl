# Broadcasting. A dotted expression builds a tree of Broadcasted nodes, and `materialize` runs the
# whole tree in one loop.
#
# The tree is immutable and everything that walks it is inlined, so it exists only at compile time.

export Broadcast, broadcast, broadcast!
public Broadcast: broadcast, broadcast!, broadcasted, broadcastable, materialize, materialize!
public Broadcast: Broadcasted, BroadcastStyle, BroadcastFunction, AbstractArrayStyle, ArrayStyle
public Broadcast: DefaultArrayStyle, Style, Unknown, dotview, instantiate, combine_styles, combine_axes

# Styles choose the container of the result.

abstract type BroadcastStyle end
abstract type AbstractArrayStyle{N} <: BroadcastStyle end
struct DefaultArrayStyle{N} <: AbstractArrayStyle{N} end
struct ArrayStyle{A} <: AbstractArrayStyle{Any} end
struct Style{T} <: BroadcastStyle end
struct Unknown <: BroadcastStyle end

BroadcastStyle(::Type) = DefaultArrayStyle{0}()
BroadcastStyle(::Type{<:AbstractArray{<:Any,N}}) where {N} = DefaultArrayStyle{N}()
BroadcastStyle(::Type{<:Tuple}) = Style{Tuple}()
BroadcastStyle(::Type{<:Broadcasted{S}}) where {S} = S()

# A rule for two styles need only be given in one order.
BroadcastStyle(::BroadcastStyle, ::BroadcastStyle) = Unknown()

joint_style(::DefaultArrayStyle{M}, ::DefaultArrayStyle{N}) where {M,N} =
    DefaultArrayStyle{max(M, N)}()

function joint_style(a::BroadcastStyle, b::BroadcastStyle)
    a === b && return a
    forwards, backwards = BroadcastStyle(a, b), BroadcastStyle(b, a)
    forwards isa Unknown || return forwards
    backwards isa Unknown || return backwards
    a isa DefaultArrayStyle && b isa AbstractArrayStyle && return with_rank_of(b, a)
    b isa DefaultArrayStyle && a isa AbstractArrayStyle && return with_rank_of(a, b)
    precedence(a) == precedence(b) && return DefaultArrayStyle{1}()
    return precedence(a) > precedence(b) ? a : b
end

# A user's style says, by its constructor from a Val, what it becomes in more dimensions.
with_rank_of(style::AbstractArrayStyle{M}, ::DefaultArrayStyle{N}) where {M,N} =
    M === Any || N === 0 ? style : typeof(style)(Val(max(M, N)))

precedence(::DefaultArrayStyle{N}) where {N} = N == 0 ? 0 : 2
precedence(::Style{Tuple}) = 1
precedence(::BroadcastStyle) = 3

style_of(::Tuple{}) = DefaultArrayStyle{0}()
@inline style_of(arguments::Tuple) =
    joint_style(BroadcastStyle(typeof(arguments[1])), style_of(tail(arguments)))

combine_styles(operands...) = style_of(operands)

# The tree.

struct Broadcasted{S,Axes,F,Args<:Tuple}
    f::F
    args::Args

    @inline function Broadcasted{S}(f, arguments::Tuple) where {S}
        callable = as_function(f)
        return new{S,Nothing,typeof(callable),typeof(arguments)}(callable, arguments)
    end
end

@inline Broadcasted(f, arguments::Tuple) = Broadcasted{typeof(style_of(arguments))}(f, arguments)

# Leaves that stand for the same value at every position. A type is kept as a parameter, where
# inference sees it, and inside `Type{}`, since a value-dependent type cannot be one itself.
struct Scalar{T}
    value::T
end
struct TypeScalar{T} end

const ScalarLeaf = Union{Number,Ref,Scalar,TypeScalar}

broadcastable(x) = collect(x)
broadcastable(x::Union{AbstractArray,Number,Tuple,Ref,Broadcasted}) = x
broadcastable(x::Union{AbstractString,AbstractChar,Symbol,Function,Nothing,Missing,Val,Pair,IO,Enum,
                       RoundingMode,UndefInitializer,CartesianIndex}) = Scalar(x)
broadcastable(::Type{T}) where {T} = TypeScalar{Typeof(T)}()
broadcastable(::Union{AbstractDict,NamedTuple}) =
    throw(ArgumentError("broadcasting over dictionaries and `NamedTuple`s is reserved"))

@inline broadcasted(f) = Broadcasted(f, ())
@inline function broadcasted(f, a, rest...)
    operands = (broadcastable(a), map(broadcastable, rest)...)
    return broadcasted(style_of(operands), f, operands...)
end
@inline broadcasted(style::BroadcastStyle, f, operands...) = Broadcasted{typeof(style)}(f, operands)

@inline broadcast(f, arguments...) = materialize(broadcasted(f, arguments...))
@inline broadcast!(f, destination, arguments...) =
    materialize!(destination, broadcasted(f, arguments...))

struct BroadcastFunction{F} <: Function
    f::F
end

@inline (dotted::BroadcastFunction)(arguments...) = broadcast(dotted.f, arguments...)

# Shapes.

@inline node_shape(x) = x isa AbstractArray ? size(x) : to_shape(axes(x))
@inline node_shape(::ScalarLeaf) = ()
@inline node_shape(items::Tuple) = (nfields(items),)
@inline node_shape(node::Broadcasted) = joint_shape(node.args)

joint_shape(::Tuple{}) = ()
@inline joint_shape(nodes::Tuple) = stretched(node_shape(nodes[1]), joint_shape(tail(nodes)))

@inline function stretched(a::Tuple, b::Tuple)
    a isa Tuple{} && return b
    b isa Tuple{} && return a
    m, n = a[1], b[1]
    m == n || m == 1 || n == 1 || throw_no_common_size(m, n)
    return (m == 1 ? n : m, stretched(tail(a), tail(b))...)
end

@noinline throw_no_common_size(m, n) = throw(DimensionMismatch(
    "arrays could not be broadcast to a common size; got a dimension with lengths $m and $n"))

stretches_to(::Tuple{}, target::Tuple) = true
@inline stretches_to(extents::Tuple, target::Tuple) =
    (extents[1] == 1 || (!(target isa Tuple{}) && extents[1] == target[1])) &&
    stretches_to(tail(extents), later_axes(target))

size(node::Broadcasted) = node_shape(node)
length(node::Broadcasted) = extent_product(size(node))
ndims(node::Broadcasted) = length(size(node))
eachindex(node::Broadcasted) = ndims(node) == 1 ? axes(node)[1] : CartesianIndices(size(node))
combine_axes(operands...) = map(OneTo, joint_shape(operands))
instantiate(node) = node
IteratorEltype(::Type{<:Broadcasted}) = EltypeUnknown()
iterate(node::Broadcasted, state...) = iterate(lazy_values(node), state...)

function getindex(node::Broadcasted, indices::Union{Int,CartesianIndex}...)
    return value_at(pinned_node(node), CartesianIndices(size(node))[indices...].I)
end

function lazy_values(node::Broadcasted)
    tree = pinned_node(node)
    return Generator(index -> value_at(tree, index.I), CartesianIndices(size(node)))
end

# Evaluating at one position. A tuple of indices is stretched to fit each array; an Int or a
# CartesianIndex is for trees whose arrays all have the result's shape.

@inline value_at(node::Broadcasted, position) = node.f(values_at(node.args, position)...)
@inline value_at(x::Number, position) = x
@inline value_at(x::Ref, position) = x[]
@inline value_at(x::Scalar, position) = x.value
@inline value_at(::TypeScalar{Type{T}}, position) where {T} = T
@inline value_at(items::Tuple, position) = items[nfields(items) == 1 ? 1 : position[1]]
@inline function value_at(A, position)
    position isa Tuple || return @inbounds A[position]
    return @inbounds A[unstretched(node_shape(A), position)...]
end

values_at(::Tuple{}, position) = ()
@inline values_at(nodes::Tuple, position) =
    (value_at(nodes[1], position), values_at(tail(nodes), position)...)

# A type among the arguments would be forgotten in a tuple.
@inline value_at(node::Broadcasted{S,Nothing,F,<:Tuple{TypeScalar{Type{T}},Vararg{Any}}},
                 position) where {S,F,T} = node.f(T, values_at(tail(node.args), position)...)

unstretched(::Tuple{}, index::Tuple) = ()
@inline unstretched(extents::Tuple, index::Tuple) =
    (index isa Tuple{} ? 1 : ifelse(extents[1] == 1, 1, index[1]),
     unstretched(tail(extents), later_axes(index))...)

# Whether `test(leaf, context)` holds for every leaf that is not a scalar.
@inline all_leaves(test, node::Broadcasted, context) = all_leaves_of(test, node.args, context)
@inline all_leaves(test, x, context) = x isa ScalarLeaf || test(x, context)

all_leaves_of(test, ::Tuple{}, context) = true
@inline all_leaves_of(test, nodes::Tuple, context) =
    all_leaves(test, nodes[1], context) && all_leaves_of(test, tail(nodes), context)

@inline has_shape(x, extents::Dims) = x isa AbstractArray && size(x) === extents
@inline is_linear_leaf(x, ::Nothing) = x isa AbstractArray && is_linear(x)

# An array may be its own source, since each element is read before it is written.
@inline is_apart_from(x, destination) =
    !(x isa AbstractArray) || x === destination || !mightalias(destination, x)

@inline pinned_node(x) = x isa AbstractArray ? pinned(x) : x isa Ref ? Scalar(x[]) : x
@inline pinned_node(node::Broadcasted) = Broadcasted(node.f, pinned_nodes(node.args))

pinned_nodes(::Tuple{}) = ()
@inline pinned_nodes(nodes::Tuple) = (pinned_node(nodes[1]), pinned_nodes(tail(nodes))...)

# The loops. The tree stretches to the destination's shape, and does not overlap it.

function evaluate_into!(destination::AbstractArray, node::Broadcasted)
    target, tree, extents = pinned(destination), pinned_node(node), size(destination)
    if !all_leaves(has_shape, tree, extents)
        each_position(store_stretched!, extents, target, tree)
    elseif is_linear(target) && all_leaves(is_linear_leaf, tree, nothing)
        for i in 1:length(target)
            store_value!(target, i, value_at(tree, i))
        end
    else
        each_position(store_aligned!, extents, target, tree)
    end
    return destination
end

@inline store_value!(target, position, value) = @inbounds target[position] = value
@inline store_stretched!(index::Dims, target, tree) =
    store_value!(target, CartesianIndex(index), value_at(tree, index))
@inline store_aligned!(index::Dims, target, tree) =
    store_value!(target, CartesianIndex(index), value_at(tree, CartesianIndex(index)))

@inline materialize(x) = x
@inline materialize(node::Broadcasted) = copy(node)

@inline function copy(node::Broadcasted{S}) where {S}
    S === DefaultArrayStyle{0} && return value_at(node, ())
    S === Style{Tuple} && return ntuple(i -> value_at(node, (i,)), Val(tuple_length(node)))
    T = promote_op(value_at, typeof(node), typeof(size(node)))
    isconcretetype(T) && return evaluate_into!(similar(node, T), node)
    return evaluate_widening(node, T)
end

# From the types alone, so that the result's type is known.
tuple_length(x) = 1
tuple_length(::NTuple{N,Any}) where {N} = N
tuple_length(node::Broadcasted) = joint_tuple_length(node.args)

joint_tuple_length(::Tuple{}) = 1
function joint_tuple_length(nodes::Tuple)
    return stretched((tuple_length(nodes[1]),), (joint_tuple_length(tail(nodes)),))[1]
end

function evaluate_widening(node::Broadcasted, inferred::Type)
    values = collect_widening(lazy_values(node), inferred)
    return copyto!(similar(node, eltype(values)), values)
end

similar(node::Broadcasted, ::Type{T}) where {T} = similar(node, T, size(node))
similar(::Broadcasted, ::Type{T}, extents) where {T} =
    T === Bool ? BitArray(undef, to_shape(extents)) : Array{T}(undef, to_shape(extents))

@inline materialize!(destination, x) = materialize!(destination, broadcasted(identity, x))
@inline materialize!(destination, node::Broadcasted) = copyto!(destination, node)

@inline function copyto!(destination::AbstractArray, node::Broadcasted)
    stretches_to(size(node), size(destination)) || throw_bad_destination()
    all_leaves(is_apart_from, node, destination) || return evaluate_apart!(destination, node)
    return evaluate_into!(destination, node)
end

function copyto!(destination::Ref, node::Broadcasted)
    size(node) isa Tuple{} || throw_bad_destination()
    destination[] = value_at(node, ())
    return destination
end

@noinline throw_bad_destination() =
    throw(DimensionMismatch("array could not be broadcast to match destination"))

@noinline evaluate_apart!(destination::AbstractArray{T}, node::Broadcasted) where {T} =
    copy_elements!(destination, evaluate_into!(Array{T}(undef, size(destination)), node))

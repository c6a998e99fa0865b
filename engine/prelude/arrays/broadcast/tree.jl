# A dotted expression builds a tree of Broadcasted nodes, which is itself a lazy array.
#
# The tree is immutable and everything that walks it is inlined, so it exists only at compile time.

export Broadcast, broadcast, broadcast!
public Broadcast: broadcast, broadcast!, broadcasted, broadcastable, Broadcasted, BroadcastFunction
public Broadcast: dotview, instantiate, combine_axes, combine_eltypes, broadcast_shape
public Broadcast: check_broadcast_axes, check_broadcast_shape, flatten_broadcast as flatten

abstract type AbstractBroadcasted end

# `axes` is nothing until the node is instantiated.
struct Broadcasted{S,Axes,F,Args<:Tuple} <: AbstractBroadcasted
    style::S
    f::F
    args::Args
    axes::Axes

    @inline function Broadcasted(style::Union{Nothing,BroadcastStyle}, f, arguments::Tuple, shape)
        callable = as_function(f)
        return new{typeof(style),typeof(shape),typeof(callable),typeof(arguments)}(
            style, callable, arguments, shape)
    end
end

@inline Broadcasted(style::Union{Nothing,BroadcastStyle}, f, arguments::Tuple) =
    Broadcasted(style, f, arguments, nothing)
@inline Broadcasted(f, arguments::Tuple, shape=nothing) =
    Broadcasted(style_of(arguments), f, arguments, shape)
@inline Broadcasted{S}(f, arguments::Tuple, shape=nothing) where {S} =
    Broadcasted(S(), f, arguments, shape)
Broadcasted{S,Axes,F,Args}(f, arguments::Tuple, shape) where {S,Axes,F,Args} =
    Broadcasted(S(), f, arguments, shape)

convert(::Type{Broadcasted{S}}, node::Broadcasted) where {S} =
    Broadcasted{S}(node.f, node.args, node.axes)

function show(io::IO, node::Broadcasted{S}) where {S}
    print(io, "Base.Broadcast.Broadcasted")
    S === Nothing || print(io, "{", S, "}")
    print(io, "(", node.f, ", ", node.args)
    return print(io, node.axes === nothing ? ")" : ", $(node.axes))")
end

broadcastable(x) = collect(x)
broadcastable(x::Union{AbstractArray,Number,Tuple,Ref,Broadcasted}) = x
broadcastable(x::Union{AbstractString,AbstractChar,Symbol,Function,Nothing,Missing,Val,Pair,IO,Enum,
                       RoundingMode,UndefInitializer,CartesianIndex}) = Ref(x)
broadcastable(p::Ptr) = Ref(p)
broadcastable(::Type{T}) where {T} = RefValue{Typeof(T)}(T)
broadcastable(::Union{AbstractDict,NamedTuple}) =
    throw(ArgumentError("broadcasting over dictionaries and `NamedTuple`s is reserved"))

# References that cost no allocation. A type is kept as a parameter, where inference sees it.
struct Scalar{T} <: Ref{T}
    value::T
end
struct TypeScalar{T} <: Ref{T} end

getindex(x::Scalar) = __getfield(x, :value)
getindex(::TypeScalar{Type{T}}) where {T} = T

const OwnScalar = Union{typeof(^),Val,Type,Symbol,String,Char,Nothing,Missing,RoundingMode}
const OwnOperand = Union{OwnScalar,Number,Array,SubArray,Tuple,Broadcasted{<:DefaultArrayStyle}}

# Methods for a user's array expect a RefValue, so these stand in only where there is no such array.
@inline own_operand(x) = x isa OwnScalar ? Scalar(x) : broadcastable(x)
@inline own_operand(::Type{T}) where {T} = TypeScalar{Typeof(T)}()

@inline broadcasted(f) = Broadcasted(f, ())
@inline function broadcasted(f, a, rest...)
    prepare = a isa OwnOperand && rest isa Tuple{Vararg{OwnOperand}} ? own_operand : broadcastable
    operands = (prepare(a), map(prepare, rest)...)
    return broadcasted(style_of(operands), f, operands...)
end
@inline broadcasted(style::BroadcastStyle, f, operands...) = Broadcasted(style, f, operands, nothing)

@inline broadcast(f, arguments...) = materialize(broadcasted(f, arguments...))
@inline broadcast!(f, destination, arguments...) =
    (materialize!(destination, broadcasted(f, arguments...)); destination)

struct BroadcastFunction{F} <: Function
    f::F
end

@inline (dotted::BroadcastFunction)(arguments...) = broadcast(dotted.f, arguments...)
show(io::IO, dotted::BroadcastFunction) = print(io, "Base.Broadcast.BroadcastFunction(", dotted.f, ")")

# Axes.

@inline axes(node::Broadcasted) = axes_of_node(node, node.axes)
@inline axes_of_node(node::Broadcasted, known) = known === nothing ? joint_axes(node.args) : known
axes(node::Broadcasted, d::Integer) = d <= ndims(node) ? axes(node)[d] : OneTo(1)

@inline operand_axes(x) = x isa Union{Number,Ref} ? () : axes(x)

joint_axes(::Tuple{}) = ()
@inline joint_axes(operands::Tuple) = stretched(operand_axes(operands[1]), joint_axes(tail(operands)))
combine_axes(operands...) = joint_axes(operands)

broadcast_shape(shape::Tuple) = shape
@inline broadcast_shape(a::Tuple, b::Tuple, rest::Tuple...) = broadcast_shape(stretched(a, b), rest...)

@inline function stretched(a::Tuple, b::Tuple)
    a isa Tuple{} && return b
    b isa Tuple{} && return a
    return (joint_axis(a[1], b[1]), stretched(tail(a), tail(b))...)
end

@inline function joint_axis(a::OneTo{Int}, b::OneTo{Int})
    m, n = a.stop, b.stop
    m == n || m == 1 || n == 1 || throw_no_common_size(m, n)
    return m == 1 ? b : a
end

function joint_axis(a, b)
    axis = stretches(a, b) ? b : stretches(b, a) ? a : throw_no_common_size(extent_of(a), extent_of(b))
    typeof(a) === typeof(b) && return axis
    (a isa Integer || b isa Integer) && return axis isa Integer || !starts_at_one(axis) ? axis : extent_of(axis)
    return starts_at_one(a) && starts_at_one(b) ? OneTo(extent_of(axis)) : UnitRange{Int}(axis)
end

# Whether an axis can stand for another: it is the same, or has one element.
@inline stretches(axis, target) = extent_of(axis) == 1 && extent_of(target) != 1 ||
    (axis isa Integer || target isa Integer ? extent_of(axis) == extent_of(target) :
     same_axis(axis, target))

@noinline throw_no_common_size(m, n) = throw(DimensionMismatch(
    "arrays could not be broadcast to a common size; got a dimension with lengths $m and $n"))

stretches_to(::Tuple{}, target::Tuple) = true
@inline stretches_to(shape::Tuple, target::Tuple) =
    (extent_of(shape[1]) == 1 || (!(target isa Tuple{}) && same_axis(shape[1], target[1]))) &&
    stretches_to(tail(shape), later_axes(target))

@inline check_broadcast_shape(target::Tuple, shape::Tuple=()) =
    stretches_to(shape, target) ? nothing : throw_bad_destination()
check_broadcast_axes(target::Tuple, operands...) = check_operands(target, operands)

check_operands(target::Tuple, ::Tuple{}) = nothing
@inline function check_operands(target::Tuple, operands::Tuple)
    x = operands[1]
    x isa Broadcasted{<:Any,Nothing} ? check_operands(target, x.args) :
    check_broadcast_shape(target, operand_axes(x))
    return check_operands(target, tail(operands))
end

@noinline throw_bad_destination() =
    throw(DimensionMismatch("array could not be broadcast to match destination"))

instantiate(x) = x
@inline function instantiate(node::Broadcasted{S}) where {S}
    node.axes === nothing || return (check_operands(node.axes, node.args); node)
    S <: Union{AbstractArrayStyle{0},Style{Tuple}} && return node
    return Broadcasted(node.style, node.f, node.args, joint_axes(node.args))
end

# As an array.

size(node::Broadcasted) = map(length, axes(node))
length(node::Broadcasted) = extent_product(size(node))
ndims(node::Broadcasted) = length(axes(node))
ndims(::Type{<:Broadcasted{<:Any,<:NTuple{N,Any}}}) where {N} = N
ndims(::Type{B}) where {B<:Broadcasted{<:Any,Nothing}} = fieldcount(promote_op(axes, B))
eachindex(node::Broadcasted) = ndims(node) == 1 ? axes(node)[1] : CartesianIndices(axes(node))
LinearIndices(node::Broadcasted) = LinearIndices(axes(node))
IndexStyle(node::Broadcasted) = IndexStyle(typeof(node))
IndexStyle(::Type{B}) where {B<:Broadcasted} =
    B <: Broadcasted{<:Any,<:Tuple{Any}} ? IndexLinear() : IndexCartesian()
IteratorSize(::Type{B}) where {B<:Broadcasted} = HasShape{ndims(B)}()
IteratorEltype(::Type{<:Broadcasted}) = EltypeUnknown()
checkbounds(node::Broadcasted, indices...) =
    checkbounds(Bool, CartesianIndices(axes(node)), indices...) ? nothing : throw_bounds(node, indices)

@inline function iterate(node::Broadcasted, state=(CartesianIndices(axes(node)), NoValue()))
    next = resume(state[1], state[2])
    return next === nothing ? nothing : (value_at(node, next[1].I), (state[1], next[2]))
end

@inline function getindex(node::Broadcasted, indices::Union{Integer,CartesianIndex}...)
    @boundscheck checkbounds(node, indices...)
    return value_at(node, CartesianIndices(axes(node))[indices...].I)
end

# The value at one position. A tuple of indices is stretched to fit each operand; an Int is for
# trees whose arrays all have the result's shape.

# A type among the arguments would be forgotten in a tuple, so the first two do not pass through one.
@inline function value_at(node::Broadcasted, position)
    f, operands = __getfield(node, :f), __getfield(node, :args)
    operands isa Tuple{} && return f()
    a = value_at(__getfield(operands, 1), position)
    operands isa Tuple{Any} && return f(a)
    f === both_hold && return a && value_at(operands[2], position)
    f === either_holds && return a || value_at(operands[2], position)
    b = value_at(__getfield(operands, 2), position)
    operands isa Tuple{Any,Any} && return f(a, b)
    return f(a, b, values_at(tail(tail(operands)), position)...)
end

@inline value_at(P::PinnedArray{T,1}, position::Tuple{Int}) where {T} =
    P[__ifelse(__equal(__getfield(__getfield(P, :extents), 1), 1), 1, __getfield(position, 1))]
@inline value_at(x::Number, position) = x
@inline value_at(x::Ref, position) = x[]
@inline value_at(::Ref{Type{T}}, position) where {T} = T
@inline value_at(items::Tuple, position) = items[nfields(items) == 1 ? 1 : position[1]]
@inline function value_at(A, position)
    position isa Int && return @inbounds A[position]
    A isa AbstractArray || return A[CartesianIndex(unstretched(axes(A), position))]
    return A[unstretched(axes(A), position)...]
end

values_at(::Tuple{}, position) = ()
@inline values_at(nodes::Tuple, position) =
    (value_at(nodes[1], position), values_at(tail(nodes), position)...)

unstretched(::Tuple{}, index::Tuple) = ()
@inline function unstretched(shape::Tuple, index::Tuple)
    start = Int(first(shape[1]))
    return (index isa Tuple{} ? start : ifelse(length(shape[1]) == 1, start, index[1]),
            unstretched(tail(shape), later_axes(index))...)
end

# What inference says of the values.
value_type(node::Broadcasted) = promote_op(value_at, typeof(node), Dims{ndims(node)})
combine_eltypes(f, operands::Tuple) =
    join_members(promote_op(value_at, typeof(Broadcasted(nothing, f, operands)), Dims{1}))

# One node whose arguments are all the leaves of a tree.

is_flat(node::Broadcasted) = !any(operand -> operand isa Broadcasted, node.args)

function flatten_broadcast(node::Broadcasted)
    is_flat(node) && return node
    bare = without_leaves(node)
    return Broadcasted(node.style, (leaves...) -> consume_leaves(bare, leaves)[1], leaves_of(node), node.axes)
end

without_leaves(x) = nothing
without_leaves(node::Broadcasted) = Broadcasted(nothing, node.f, map(without_leaves, node.args))

leaves_of(x) = (x,)
leaves_of(node::Broadcasted) = leaves_of_each(node.args)
leaves_of_each(::Tuple{}) = ()
leaves_of_each(nodes::Tuple) = (leaves_of(nodes[1])..., leaves_of_each(tail(nodes))...)

# The node's value with its leaves taken from the front of `leaves`, and those that are left.
@inline consume_leaves(x, leaves::Tuple) = leaves[1], tail(leaves)
@inline function consume_leaves(node::Broadcasted, leaves::Tuple)
    arguments, rest = consume_for_each(node.args, leaves)
    return node.f(arguments...), rest
end

consume_for_each(::Tuple{}, leaves::Tuple) = (), leaves
@inline function consume_for_each(nodes::Tuple, leaves::Tuple)
    value, rest = consume_leaves(nodes[1], leaves)
    later, left = consume_for_each(tail(nodes), rest)
    return (value, later...), left
end

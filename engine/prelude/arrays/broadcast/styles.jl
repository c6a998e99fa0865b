# Broadcast styles, which choose the container of a broadcast's result.

public Broadcast: BroadcastStyle, AbstractArrayStyle, ArrayStyle, DefaultArrayStyle, Style, Unknown
public Broadcast: DefaultVectorStyle, DefaultMatrixStyle, ArrayConflict, combine_styles, result_style

abstract type BroadcastStyle end
abstract type AbstractArrayStyle{N} <: BroadcastStyle end
struct DefaultArrayStyle{N} <: AbstractArrayStyle{N} end
struct ArrayStyle{A} <: AbstractArrayStyle{Any} end
struct Style{T} <: BroadcastStyle end
struct Unknown <: BroadcastStyle end

# Of two users' array styles with no rule between them. The result is an Array.
struct ArrayConflict <: AbstractArrayStyle{Any} end

const DefaultVectorStyle = DefaultArrayStyle{1}
const DefaultMatrixStyle = DefaultArrayStyle{2}

# A style says, by its constructor from a Val, what it becomes in more dimensions.
DefaultArrayStyle(::Val{N}) where {N} = DefaultArrayStyle{N}()
DefaultArrayStyle{M}(::Val{N}) where {M,N} = DefaultArrayStyle{N}()
ArrayStyle{A}(::Val) where {A} = ArrayStyle{A}()

BroadcastStyle(::Type{T}) where {T} = DefaultArrayStyle{ndims(T)}()
BroadcastStyle(::Type{<:AbstractArray{<:Any,N}}) where {N} = DefaultArrayStyle{N}()
BroadcastStyle(::Type{<:Tuple}) = Style{Tuple}()
BroadcastStyle(::Type{<:Broadcasted{S}}) where {S} = S()
BroadcastStyle(::Type{Union{}}) = Unknown()

# A rule for two styles need only be given in one order.
function BroadcastStyle(a::BroadcastStyle, b::BroadcastStyle)
    (a === b || b isa Unknown) && return a
    return a isa AbstractArrayStyle ? array_style_with(a, b) : Unknown()
end

array_style_with(a::AbstractArrayStyle{M}, b) where {M} =
    b isa Style{Tuple} ? (M === 0 ? b : a) : Unknown()

function array_style_with(a::AbstractArrayStyle{M}, b::AbstractArrayStyle{N}) where {M,N}
    M === Any && return b isa DefaultArrayStyle ? a : Unknown()
    b isa DefaultArrayStyle && M === N && return a
    related = b isa DefaultArrayStyle ||
              (N !== Any && N !== M && typename(typeof(a)) === typename(typeof(b)))
    return related ? typeof(a)(Val(max(M, N))) : Unknown()
end

result_style(style::BroadcastStyle) = style
result_style(::DefaultArrayStyle{M}, ::DefaultArrayStyle{N}) where {M,N} =
    DefaultArrayStyle{max(M, N)}()

function result_style(a::BroadcastStyle, b::BroadcastStyle)
    a === b && return a
    forwards, backwards = BroadcastStyle(a, b), BroadcastStyle(b, a)
    if forwards isa Unknown && backwards isa Unknown
        return a isa AbstractArrayStyle && b isa AbstractArrayStyle ? ArrayConflict() : Unknown()
    end
    forwards isa Unknown && return backwards
    backwards isa Unknown || backwards === forwards || throw_conflicting_rules(a, b, forwards, backwards)
    return forwards
end

@noinline throw_conflicting_rules(a, b, forwards, backwards) = error(
    "conflicting broadcast rules defined\n",
    "  Broadcast.BroadcastStyle(::$(typeof(a)), ::$(typeof(b))) = $forwards\n",
    "  Broadcast.BroadcastStyle(::$(typeof(b)), ::$(typeof(a))) = $backwards\n",
    "One of these should be undefined (and thus return Broadcast.Unknown).")

style_of(::Tuple{}) = DefaultArrayStyle{0}()
@inline function style_of(operands::Tuple)
    x = operands[1]
    style = x isa Broadcasted ? (x.style === nothing ? Unknown() : x.style) : BroadcastStyle(typeof(x))
    return operands isa Tuple{Any} ? style : result_style(style, style_of(tail(operands)))
end

combine_styles(operands...) = style_of(operands)

# Functions on functions: operators of many arguments, composition, partial application, and calls
# that choose their method or their world.

export identity, ifelse, |>, ∘, ComposedFunction, Returns, splat, invoke, invokelatest

const Callable = Union{Function,Type}

identity(x) = x
ifelse(condition::Bool, x, y) = __ifelse(condition, x, y)
|>(x, f) = f(x)

@inline +(a, b, c, more...) = more === () ? (a + b) + c : fold_arguments(+, (a + b) + c, more...)
@inline *(a, b, c, more...) = more === () ? (a * b) * c : fold_arguments(*, (a * b) * c, more...)
(&)(a, b, c, more...) = fold_arguments(&, a, b, c, more...)
(|)(a, b, c, more...) = fold_arguments(|, a, b, c, more...)
xor(a, b, c, more...) = fold_arguments(xor, a, b, c, more...)
min(a, b, c, more...) = fold_arguments(min, a, b, c, more...)
max(a, b, c, more...) = fold_arguments(max, a, b, c, more...)

@inline fold_arguments(op, total) = total
@inline fold_arguments(op, total, a) = op(total, a)
@inline fold_arguments(op, total, a, b) = op(op(total, a), b)

@inline function fold_arguments(op, total, a, b, c, more...)
    is_long(more) && return foldl(op, more; init = op(op(op(total, a), b), c))
    return fold_arguments(op, op(op(op(total, a), b), c), more...)
end

struct ComposedFunction{O,I} <: Function
    outer::O
    inner::I

    ComposedFunction{O,I}(outer, inner) where {O,I} = new{O,I}(outer, inner)
    ComposedFunction(outer, inner) = new{Typeof(outer),Typeof(inner)}(outer, inner)
end

∘(f) = f
∘(outer, inner) = ComposedFunction(outer, inner)
∘(f, g, h, more...) = fold_arguments(∘, f, g, h, more...)
!(f::Function) = (!) ∘ f
!(negated::ComposedFunction{typeof(!)}) = negated.inner
@inline (composed::ComposedFunction)(arguments...; options...) =
    composed.outer(composed.inner(arguments...; options...))

function show(io::IO, composed::ComposedFunction)
    if composed.outer === (!)
        print(io, '!')
    else
        composed.outer isa ComposedFunction ? show(io, composed.outer) :
            show_operand(io, composed.outer)
        print(io, " ∘ ")
    end
    show_operand(io, composed.inner)
end

function show_operand(io, f)
    is_bracketed = f isa ComposedFunction ? f.outer !== (!) : is_operator_function(f)
    is_bracketed ? print(io, '(', repr(f), ')') : show(io, f)
end

struct Fix1{F,T} <: Function
    f::F
    x::T

    Fix1(f, x) = new{Typeof(f),Typeof(x)}(f, x)
end

struct Fix2{F,T} <: Function
    f::F
    x::T

    Fix2(f, x) = new{Typeof(f),Typeof(x)}(f, x)
end

(fixed::Fix1)(y) = fixed.f(fixed.x, y)
(fixed::Fix2)(y) = fixed.f(y, fixed.x)

struct Returns{V} <: Function
    value::V

    Returns{V}(value) where {V} = new{V}(value)
    Returns(value) = new{Typeof(value)}(value)
end

(constant::Returns)(arguments...; options...) = constant.value

struct Splat{F} <: Function
    f::F

    Splat(f) = new{Typeof(f)}(f)
end

splat(f) = Splat(f)
(spread::Splat)(arguments) = spread.f(arguments...)
show(io::IO, spread::Splat) = print(io, "splat(", repr(spread.f), ')')

@inline invoke(f, types::Type, arguments...; options...) =
    __invoke(values(options), f, types, arguments...)
invoke(f, types, arguments...; options...) = throw(TypeError(:invoke, Type, types))
invokelatest(f, arguments...; options...) =
    invoke_in_world(0xffffffffffffffff, f, arguments...; options...)

function invoke_in_world(world::UInt, f, arguments...; options...)
    nfields(values(options)) === 0 && return __invoke_in_world(world, f, arguments...)
    return __invoke_in_world(world, keyword_call, values(options), f, arguments...)
end

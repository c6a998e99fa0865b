# Atomic fields and Threads.Atomic. Every order is taken as sequentially consistent.
#
# All of it stands on `load_field` and `exchange_field`.

export @atomic, @atomicswap, @atomicreplace, ConcurrencyViolationError
export swapfield!, modifyfield!, replacefield!, swapproperty!, modifyproperty!, replaceproperty!

public Threads: Atomic, atomic_cas!, atomic_xchg!, atomic_add!, atomic_sub!, atomic_and!, atomic_nand!
public Threads: atomic_or!, atomic_xor!, atomic_max!, atomic_min!, atomic_fence

struct ConcurrencyViolationError <: Exception
    msg::AbstractString
end

@inline load_field(x, field) = __atomic_field(x, field)

# Stores `new` if the field is identical to `expected`. Gives what it held.
@inline exchange_field(x, field, expected, new) = __atomic_field(x, field, expected, new)

@inline function check_order(order::Symbol)
    order === :sequentially_consistent || order === :monotonic || order === :acquire || order === :release ||
        order === :acquire_release || order === :unordered || order === :not_atomic || throw_bad_order()
    return nothing
end
@noinline throw_bad_order() = throw(ConcurrencyViolationError("invalid atomic ordering"))

@inline function modifyfield!(x, field::Union{Symbol,Int}, op, operand, order::Symbol = :not_atomic)
    check_order(order)
    T = fieldtype(typeof(x), field)
    old = load_field(x, field)
    while true
        new = op(old, operand)
        seen = exchange_field(x, field, old, new)
        seen === old && return Pair{T,T}(old, new)
        old = seen
    end
end

@inline swapfield!(x, field::Union{Symbol,Int}, value, order::Symbol = :not_atomic) =
    modifyfield!(x, field, (_, new) -> new, value, order).first

@inline function replacefield!(x, field::Union{Symbol,Int}, expected, desired,
                               order::Symbol = :not_atomic, failure_order::Symbol = order)
    check_order(order)
    check_order(failure_order)
    old = exchange_field(x, field, expected, desired)
    return NamedTuple{(:old, :success),Tuple{fieldtype(typeof(x), field),Bool}}((old, old === expected))
end

# What the builtins do when they are given an order.
@inline getfield_in_order(x, field, order::Symbol) = (check_order(order); load_field(x, field))
@inline isdefined_in_order(x, field, order::Symbol) = (check_order(order); isdefined(x, field))
@inline function setfield_in_order!(x, field, value, order::Symbol)
    isdefined_in_order(x, field, order) ? swapfield!(x, field, value, order) : setfield!(x, field, value)
    return value
end

@inline as_field(x, name::Symbol, value) = (T = fieldtype(typeof(x), name); value isa T ? value : convert(T, value))

@inline getproperty(x, name::Symbol, order::Symbol) = getfield_in_order(x, name, order)
@inline setproperty!(x, name::Symbol, value, order::Symbol) = setfield_in_order!(x, name, as_field(x, name, value), order)
@inline swapproperty!(x, name::Symbol, value, order::Symbol = :not_atomic) =
    swapfield!(x, name, as_field(x, name, value), order)
@inline modifyproperty!(x, name::Symbol, op, operand, order::Symbol = :not_atomic) =
    modifyfield!(x, name, op, operand, order)
@inline replaceproperty!(x, name::Symbol, expected, desired, order::Symbol = :not_atomic, failure_order::Symbol = order) =
    replacefield!(x, name, expected, as_field(x, name, desired), order, failure_order)

# The macros

const STRONGEST_ORDER = QuoteNode(:sequentially_consistent)

function atomic_place(@nospecialize(place))
    isexpr(place, :., 2) || error("@atomic needs a field, as in `a.x`, and not `$place`")
    return map(esc, place.args)
end

atomic_change(order, place, op, operand) = :(modifyproperty!($(atomic_place(place)...), $(esc(op)), $(esc(operand)), $order))

function atomic_expression(order, @nospecialize(code))
    code isa Expr || error("could not parse @atomic expression $code")
    code.head === :. && return :(getproperty($(atomic_place(code)...), $order))
    isexpr(code, :call, 3) && return atomic_change(order, code.args[2], code.args[1], code.args[3])
    isexpr(code, :(=), 2) && return :(setproperty!($(atomic_place(code.args[1])...), $(esc(code.args[2])), $order))
    head = String(code.head)
    endswith(head, '=') && length(code.args) == 2 || error("could not parse @atomic expression $code")
    return :($(atomic_change(order, code.args[1], Symbol(chop(head)), code.args[2])).second)
end

macro atomic(code)
    return code isa Symbol || isexpr(code, :(::)) ? Expr(:atomic, esc(code)) : atomic_expression(STRONGEST_ORDER, code)
end
macro atomic(order, code)
    return atomic_expression(esc(order), code)
end
macro atomic(place, op, operand)
    return atomic_change(STRONGEST_ORDER, place, op, operand)
end
macro atomic(order, place, op, operand)
    return atomic_change(esc(order), place, op, operand)
end

macro atomicswap(parts...)
    code = last(parts)
    isexpr(code, :(=), 2) || error("@atomicswap expression missing assignment")
    order = length(parts) > 1 ? esc(parts[1]) : STRONGEST_ORDER
    return :(swapproperty!($(atomic_place(code.args[1])...), $(esc(code.args[2])), $order))
end

macro atomicreplace(parts...)
    orders = length(parts) > 2 ? map(esc, parts[1:end-2]) : (STRONGEST_ORDER,)
    return :(replaceproperty!($(atomic_place(parts[end-1])...), $(esc(parts[end]))::Pair..., $(orders...)))
end

# Threads.Atomic

mutable struct Atomic{T<:Union{Bool,Int8,Int16,Int32,Int64,Int128,UInt8,UInt16,UInt32,UInt64,UInt128,Float16,Float32,Float64}}
    value::T
    Atomic{T}(value = zero(T)) where {T} = new{T}(value)
end

Atomic() = Atomic{Int}()
getindex(cell::Atomic) = load_field(cell, :value)
setindex!(cell::Atomic{T}, value) where {T} = (atomic_xchg!(cell, convert(T, value)); nothing)

@inline atomic_apply!(op, cell::Atomic{T}, operand::T) where {T} = modifyfield!(cell, :value, op, operand).first
atomic_cas!(cell::Atomic{T}, expected::T, new::T) where {T} = exchange_field(cell, :value, expected, new)
atomic_xchg!(cell::Atomic{T}, new::T) where {T} = swapfield!(cell, :value, new)
atomic_add!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(+, cell, operand)
atomic_sub!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(-, cell, operand)
atomic_and!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(&, cell, operand)
atomic_nand!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!((a, b) -> ~(a & b), cell, operand)
atomic_or!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(|, cell, operand)
atomic_xor!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(xor, cell, operand)
atomic_max!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(max, cell, operand)
atomic_min!(cell::Atomic{T}, operand::T) where {T} = atomic_apply!(min, cell, operand)

const FENCE = Atomic{Int}()
atomic_fence() = (atomic_add!(FENCE, 0); nothing)

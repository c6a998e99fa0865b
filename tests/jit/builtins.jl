# Calls of every builtin over a table of layouts, for builtins.c, which binds the `__` names.
# Each call is made in several ways, which differ in what the compiler knows of the operands.
# It prints one line: the call, and for each way its outcome and the operands afterwards.
println()

# Ways of holding an operand

struct Known{id} end
mutable struct Typed{T}
    value::T
end
mutable struct Split{T}
    value::T
    is_there::Bool
end
mutable struct Pairing{T}
    first::T
    second::Int
end
@inline fetch(holder::Typed) = holder.value
@inline fetch(holder::Split) = holder.is_there ? holder.value : missing
@inline fetch(holder::Pairing) = (holder.first, holder.second)

const constants = IdDict()
function known(@nospecialize(value))
    haskey(constants, value) && return constants[value]
    holder = Known{length(constants)}
    @eval @inline fetch(::$holder) = $(Exactly(value)).value
    return constants[value] = holder()
end
struct Exactly
    value::Any
    Exactly(@nospecialize(value)) = new(value)
end

# Operands that are held one way only: as a constant, or as given.
struct Fixed
    holder::Any
    Fixed(@nospecialize(holder)) = new(holder)
end
fixed(@nospecialize(value)) = Fixed(known(value))
# An operand that the call changes, so that each way needs a new one.
struct Fresh
    make::Any
    Fresh(@nospecialize(make)) = new(make)
end

const EVERY = (:constant, :typed, :split, :any)
const PLAIN = (:typed,)

function hold(way, @nospecialize(operand))
    operand isa Fixed && return operand.holder
    value = operand isa Fresh ? operand.make() : operand
    way === :constant && return known(value)
    way === :any && return __new(Typed{Any}, value)
    way === :split && return __new(Split{typeof(value)}, value, true)
    return __new(Typed{typeof(value)}, value)
end

# Outcomes

function describe(@nospecialize(x))
    T = typeof(x)
    x isa Union{Type,Symbol,String,Module,Function} && return repr(x)
    x isa AbstractFloat && isnan(x) && return "$T(NaN)"
    x isa Bool && return string(__bitcast(UInt8, x), "::Bool")
    isprimitivetype(T) && return string(T, "(", __resize_unsigned(UInt128, x), ")")
    text = string(T <: Tuple && nfields(x) > 9 ? "Wide" : T, "(")
    if T <: Base.Memory
        for i in 0:1
            text *= (__memory_is_set(x, i) ? describe(__memory_load(x, i)) : "unset") * ","
        end
    end
    for i in 1:nfields(x)
        3 < i < nfields(x) || x isa Array ||
            (text *= (isdefined(x, i) ? describe(getfield(x, i)) : "unset") * ",")
    end
    return text * ")"
end

function outcome(@nospecialize(probe), holders::Vector{Any})
    try
        return describe(Base.invokelatest(probe, holders...))
    catch error
        return "throws " * describe(error)
    end
end

function contents(@nospecialize(holder))
    holder isa Pairing && return describe((holder.first, holder.second))
    holder isa Known || return describe(holder.value)
    for (value, other) in constants
        other === holder && return describe(value)
    end
end

const probes = Dict{Symbol,Any}()
function probe_for(name)
    haskey(probes, name) && return probes[name]
    probe, builtin = Symbol("probe_", name), Symbol("__", name)
    return probes[name] = @eval begin
        $probe() = $builtin()
        $probe(a) = $builtin(fetch(a))
        $probe(a, b) = $builtin(fetch(a), fetch(b))
        $probe(a, b, c) = $builtin(fetch(a), fetch(b), fetch(c))
        $probe(a, b, c, d) = $builtin(fetch(a), fetch(b), fetch(c), fetch(d))
    end
end

function row(name, ways, @nospecialize(operands...))
    before, line = "", ""
    for way in ways
        holders = Any[]
        for operand in operands
            push!(holders, hold(way, operand))
        end
        isempty(line) && for holder in holders
            before *= contents(holder) * ", "
        end
        line *= " | $way: " * outcome(probe_for(name), holders)
        for i in 1:length(holders)
            operands[i] isa Fresh && (line *= " leaving " * contents(holders[i]))
        end
    end
    println(name, "(", before, ")", line)
end

# The layouts: a declared type, and two values of it

primitive type Odd 16 end
struct Padded
    a::Int8
    b::Float32
end
struct Mixed
    a::Float64
    b::String
end
struct Around{T}
    count::Int
    inside::T
end
struct Chain
    next::Union{Nothing,Chain}
end
mutable struct Empty end
wide(x) = ntuple(i -> x, 70)

const LAYOUTS = Any[
    (Nothing, nothing, nothing),
    (Bool, true, false),
    (Odd, __bitcast(Odd, 0x8001), __bitcast(Odd, 0x0002)),
    (Float64, -0.0, 0.0),
    (Int128, Int128(1) << 100, Int128(-1)),
    (Padded, Padded(-1, 2), Padded(-1, 3)),
    (String, "one", "two"),
    (Empty, Empty(), Empty()),
    (Mixed, Mixed(0, "a"), Mixed(0, "b")),
    (Chain, Chain(Chain(nothing)), Chain(nothing)),
    (NTuple{70,Int}, wide(1), wide(2)),
    (NTuple{70,String}, wide("a"), wide("b")),
    (Around{NTuple{70,String}}, Around(0, wide("a")), Around(0, wide("b"))),
    (Union{Int,Float64}, 1, 1.0),
    (Union{Int128,Padded}, Int128(7), Padded(1, 2)),
    (Union{Nothing,String}, "one", nothing),
    (Type{Int}, Int, Int),
    (DataType, Int, AbstractVector{Int}),
    (Any, :one, 2),
]

# Fields of each layout, set and unset, in mutable and immutable structs

struct Frozen{T}
    count::Int
    field::T
    Frozen{T}() where {T} = new(0)
end
mutable struct Changing{T}
    const count::Int
    field::T
    Changing{T}() where {T} = new(0)
end

const FIELD = fixed(:field)
for (T, first, second) in LAYOUTS
    for S in (Frozen{T}, Changing{T})
        row(:new, (:constant, :typed), fixed(S), 1)
        row(:new, (:typed, :any), fixed(S), fixed(1), first)
        for object in (__new(S, 1), __new(S, 1, first)), name in (:getfield, :isdefined)
            row(name, (:constant, :typed, :split), object, FIELD)
        end
    end
    row(:setfield, (:typed, :split), Fresh(() -> __new(Changing{T}, 1)), FIELD, second)
    for value in (second, 'x')
        target = Fixed(__new(Typed{Changing{T}}, __new(Changing{T}, 1, first)))
        row(:store_field, (:any,), target, FIELD, value)
        row(:getfield, PLAIN, target, FIELD)
    end

    row(:typeof, EVERY, first)
    row(:nfields, (:typed, :split), first)
    row(:tuple, EVERY, first, second)
    row(:ifelse, (:typed, :split), false, first, second)
    row(:identical, EVERY, first, second)
    row(:identical, (:typed, :split), first, __new(Changing{T}, 1, first).field)
    row(:identical, PLAIN, __new(Frozen{T}, 1), __new(Frozen{T}, 1))
    row(:identical, (:typed, :any), first, fixed(first))
    row(:typeassert, (:split, :any), second, fixed(T))

    function half_set()
        memory = __memory_new(T, 3)
        __memory_store(memory, 0, first)
        return memory
    end
    for count in (2, -1, typemax(Int) ÷ 2 + 1)
        count > 2 && T <: Union{Nothing,Bool} || row(:memory_new, PLAIN, fixed(T), count)
    end
    for index in 0:1
        row(:memory_load, PLAIN, half_set(), index)
        row(:memory_is_set, PLAIN, half_set(), index)
    end
    row(:memory_offset, PLAIN, half_set(), 1)
    row(:memory_store, PLAIN, Fresh(half_set), 1, second)
    for value in (second, 'x')
        row(:memory_store, PLAIN, Fresh(half_set), 1, Fixed(__new(Typed{Any}, value)))
    end
    for count in (2, 0, -1)
        row(:memory_move, PLAIN, Fresh(() -> __memory_new(T, 2)), half_set(), count)
        row(:memory_clear, PLAIN, Fresh(half_set), count)
    end
end

# Fields that are refused, absent, or chosen at run time

for object in Any[(1, 2.5, "c"), wide(3), (), (a = 1, b = "b"), Padded(1, 2), 7, Int, [1]],
    selector in (2, 0, 71, :b, 1.5)
    for name in (:getfield, :isdefined)
        row(name, PLAIN, object, selector)
        selector in (2, :b) && row(name, PLAIN, object, fixed(selector))
    end
end
for name in (:getfield, :isdefined), selector in (:EVERY, :absent)
    row(name, (:constant, :typed), Main, fixed(selector))
end
for name in (:setfield, :store_field)
    row(name, PLAIN, Fresh(() -> Changing{Int}()), fixed(:count), 5)
    row(name, PLAIN, Fresh(() -> Changing{Int}()), 2, 5)
    row(name, PLAIN, Fresh(() -> Changing{Int}()), fixed(:absent), 5)
    row(name, PLAIN, Padded(1, 2), fixed(:a), Int8(5))
    row(name, PLAIN, Fresh(() -> [1, 2]), fixed(:length), 1)
end
for S in (Padded, Mixed, Changing{Int}, Tuple{Int,Int}, String, Int, Empty, Real, Around)
    row(:new, PLAIN, fixed(S))
    row(:new, (:constant, :typed), fixed(S), 1)
    row(:new, (:constant, :typed), fixed(S), 1, 2)
end
for value in (nothing, 1)
    row(:new, EVERY, fixed(Some{Nothing}), value)
end

# Tests of types

@protocol Marked
@implements Padded Marked
const SUBJECTS = Any[3, 2.5, "a", Padded(1, 2), Int, Vector, Union{Int,Nothing}, Union{}, (Int, 2), (3, 2)]
const TESTED = Any[Int, Real, Union{Nothing,Float64}, Marked, Within{0:3}, Is{"a"}, subset(Int, isodd),
                   Type, Type{Int}, Type{<:Real}, Type{Union{}}, Type{Vector}, DataType, UnionAll]
const TUPLES = Any[Tuple{Type{Int},Int}, Tuple{Type,Int}, Tuple{DataType,Real}, Tuple{Type{<:Real},Any},
                   Tuple{Union{Type{Int},Int},Int}, Tuple{Real,Int}, Tuple{T,T} where {T}, Tuple{Vararg{Int}}]
for value in SUBJECTS, T in (value isa Tuple ? TUPLES : TESTED)
    row(:isa, (:typed, :split, :any), value, fixed(T))
end
for value in (Int, Union{}, 3), T in TUPLES, name in (:isa, :typeassert)
    row(name, PLAIN, Fixed(__new(Pairing{Any}, value, 2)), fixed(T))
    row(name, PLAIN, Fixed(__new(Pairing{Union{DataType,Int}}, value === Union{} ? Real : value, 2)), fixed(T))
end
for name in (:isa, :typeassert, :subtype), T in (Real, Type, 1)
    row(name, EVERY, Int, T)
end
spelled(::Type{T}) where {T} = Tuple{Vector{S} where {S<:T}}
for (left, right) in Any[(spelled(Real), Tuple{Vector{<:Real}}), (Vector, Vector{T} where {T}), (Int, Real)]
    row(:identical, EVERY, left, right)
    row(:identical, EVERY, (left, 1), (right, 1))
end

# Raw memory and atomic fields. This engine allows no native calls, so a bare address is refused.

mutable struct Cells
    small::Int16
    real::Float64
end
for offset in (0, 8, 9, -1)
    row(:raw_load, EVERY, fixed(Float64), Fresh(() -> Cells(1, 2.5)), offset)
    row(:raw_store, EVERY, fixed(Int64), Fresh(() -> Cells(1, 2.5)), offset, 7)
end
row(:raw_load, EVERY, fixed(Int), UInt64(8), 0)
row(:raw_load, EVERY, fixed(Int), Ref("a"), 0)
row(:raw_load, EVERY, fixed(Int), [3, 4].data, 8)
row(:raw_store, EVERY, fixed(Int), Fresh(() -> [3, 4].data), 8, 5)
row(:raw_store, EVERY, fixed(Int), Fresh(() -> Cells(1, 2.5)), 0, 1.5)
row(:foreign_call, EVERY, :labs, fixed(Int), fixed(-1), 3)
row(:address_of, EVERY, UInt64(3))
row(:expose, EVERY, 3)
for value in (1, Ref(1), (Ref(1), 2))
    row(:keep_alive, EVERY, value)
end
for field in (:small, :real, :absent), expected in (Int16(1), 2.5, -0.0)
    row(:atomic_field, EVERY, Cells(1, 2.5), fixed(field))
    row(:atomic_field, EVERY, Fresh(() -> Cells(1, 2.5)), fixed(field), expected, 4.5)
end
for option in (false, :acquire, :sloppy, 1)
    row(:getfield, EVERY, Cells(1, 2.5), fixed(:real), option)
    row(:isdefined, EVERY, Cells(1, 2.5), fixed(:real), option)
    row(:setfield, EVERY, Fresh(() -> Cells(1, 2.5)), fixed(:real), 3.5, option)
end
row(:atomic_field, EVERY, Fresh(() -> Ref("a")), fixed(:x), string('a'), "b")
row(:atomic_field, EVERY, Fresh(() -> Ref{Any}((1, 2))), fixed(:x), (1, 2), "b")
row(:atomic_field, EVERY, Fresh(() -> Ref((1, 2, 3))), fixed(:x), (1, 2, 3), (4, 5, 6))

# The rest

one_method(x::Int) = x + 1
for value in (1, "a")
    row(:applicable, EVERY, one_method, value)
    row(:invoke, EVERY, fixed((;)), one_method, fixed(Tuple{Int}), value)
    row(:return_type, EVERY, Tuple{typeof(one_method),typeof(value)})
    row(:apply_type, EVERY, Val, value)
    row(:fieldtype, EVERY, Mixed, value)
    row(:ifelse, EVERY, value, 1, 2)
    row(:throw, EVERY, value)
    row(:rethrow, EVERY, value)
    row(:symbol_hash, EVERY, value)
    row(:string_size, EVERY, value)
    row(:string_byte, EVERY, value, 0)
    row(:string_word, EVERY, value, -7)
    row(:memory_new, EVERY, Union{Int,Float64}, value isa Int ? 2 : value)
    row(:memory_load, EVERY, value, 0)
end
row(:tuple, PLAIN)
row(:tuple, EVERY, Int, Vector, Union{})
row(:typeof, PLAIN, 1, 2)

# Intrinsics, at the edges of each width. A row that ends each group has operands that do not suit.

edges(::Type{Bool}) = (false, true)
edges(::Type{T}) where {T<:Integer} = (T(3), typemin(T), typemax(T), -1 % T)
edges(::Type{T}) where {T<:AbstractFloat} = (T(-0.0), T(0.3), T(-2.5), T(Inf), T(NaN))
const INTEGERS = (Bool, Int8, UInt64, Int128)
const FLOATS = (Float32, Float64)
names_in(text) = Symbol.(split(text))

for name in names_in("not count_ones leading_zeros trailing_zeros swap_bytes")
    for T in INTEGERS, x in (zero(T), edges(T)...)
        row(name, PLAIN, x)
    end
    row(name, PLAIN, "a")
end
for name in names_in("""add subtract multiply and or xor equal less_signed less_unsigned
        at_most_signed at_most_unsigned add_overflows_signed add_overflows_unsigned
        subtract_overflows_signed subtract_overflows_unsigned multiply_overflows_signed
        multiply_overflows_unsigned""")
    for T in INTEGERS, x in edges(T), y in edges(T)
        row(name, PLAIN, x, y)
    end
    row(name, PLAIN, 1, 0x01)
end
for name in names_in("divide_signed divide_unsigned remainder_signed remainder_unsigned")
    for T in INTEGERS[2:end], x in edges(T), y in (T(3), -7 % T)
        row(name, PLAIN, x, y)
    end
    row(name, PLAIN, 1, 0x01)
end
for name in names_in("shift_left shift_right_signed shift_right_unsigned")
    for T in INTEGERS, x in edges(T), count in (1, 8, 64, 257)
        row(name, PLAIN, x, UInt64(count))
    end
    row(name, PLAIN, 1, 1)
end
for name in names_in("""float_negate float_abs float_sqrt float_floor float_ceil float_trunc
        float_round_even sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp exp2 exp10
        expm1 log log2 log10 log1p cbrt""")
    for T in FLOATS, x in edges(T)
        row(name, PLAIN, x)
    end
    row(name, PLAIN, 1)
end
for name in names_in("""float_add float_subtract float_multiply float_divide float_copysign
        float_equal float_less float_at_most atan2 hypot pow fmod remainder""")
    for T in FLOATS, x in edges(T), y in edges(T)
        row(name, PLAIN, x, y)
    end
    row(name, PLAIN, 1.0, 1.0f0)
end
for T in FLOATS, x in edges(T)
    row(:float_fma, PLAIN, x, x, -x * x)
end
row(:float_fma, PLAIN, 1.0, 1.0f0, 1.0)
for name in names_in("""bitcast resize_signed resize_unsigned signed_to_float unsigned_to_float
        float_to_signed float_to_unsigned float_resize""")
    for To in (Bool, Int8, Int128, Float32, Float64), T in (Bool, Int8, UInt64, Int128, FLOATS...)
        # A float that is out of the integer's range gives an arbitrary value.
        for x in (startswith(string(name), "float_to") && T in FLOATS ? (T(0.3), T(99.9)) : edges(T))
            row(name, PLAIN, fixed(To), x)
        end
    end
    row(name, EVERY, String, 1)
end

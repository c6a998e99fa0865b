# What stands between a C function and the function that it calls, where C's parameters are not
# simply the arguments. api/pointer.c gives these the parameters as *raw* values: an array or an
# out-parameter as a Memory, or as nothing if it is NULL; and, last, the cell of the call's loan.

export @cfunction

# A sy_parameter. A negative extent or stride is the value of the parameter with that number.
struct HostParameter
    passing::Symbol
    type::Any
    extents::Any
    stride::Int
    is_row_major::Bool
    is_read_only::Bool
    value::Any
end

# Ways of making an argument.

struct RawArgument{position} end
struct ConvertedArgument{position,T} end
struct LentArgument{position,A,extents,stride,is_row_major} end
struct BoundArgument{V}
    value::V
end

function argument_plan(parameter::HostParameter, position::Int)
    (; passing, extents, stride, is_row_major, value) = parameter
    passing === :bound && return BoundArgument{Typeof(value)}(value)
    passing === :array || return RawArgument{position}()
    rank = length(extents)
    order = rank < 2 ? (stride == 0 ? :packed : :strided) : is_row_major ? :rows : stride == 0 ? :packed : :columns
    return LentArgument{position,HostArray{parameter.type,rank,order,!parameter.is_read_only},extents,stride,is_row_major}()
end

@inline make_argument(::RawArgument{position}, raw::Tuple) where {position} = raw[position]
@inline make_argument(::ConvertedArgument{position,T}, raw::Tuple) where {position,T} = from_c(T, raw[position])
@inline make_argument(bound::BoundArgument, raw::Tuple) = bound.value

@inline function make_argument(::LentArgument{position,A,given,stride,is_row_major}, raw::Tuple) where {position,A,given,stride,is_row_major}
    extents, T = given_extents(raw, Val(given)), eltype(A)
    fastest_first = is_row_major ? reverse(extents) : extents
    unit = __element_size(T)::Int
    steps = stride == 0 ? packed_strides(unit, fastest_first...) :
            leading_strides(unit, given_number(raw, Val(stride)), fastest_first...)
    memory = raw[position] === nothing ? no_memory(T, extents) : raw[position]
    loan = raw[nfields(raw)]
    return __new(A, memory, loan, __memory_load(loan, 0), extents, is_row_major ? reverse(steps) : steps)
end

@inline given_number(raw::Tuple, ::Val{number}) where {number} = number < 0 ? Int(raw[-number]) : number
given_extents(raw::Tuple, ::Val{()}) = ()
@inline function given_extents(raw::Tuple, ::Val{given}) where {given}
    extent = given_number(raw, Val(given[1]))
    extent < 0 && throw_bad_array("dimensions")
    return (extent, given_extents(raw, Val(tail(given)))...)
end

@inline leading_strides(unit::Int, stride::Int, only::Int) = (unit * stride,)
@inline function leading_strides(unit::Int, stride::Int, first::Int, later::Int...)
    stride < first && throw_bad_array("leading dimension")
    return (unit, packed_strides(unit * stride, later...)...)
end

@noinline no_memory(::Type{T}, extents::Dims) where {T} =
    0 in extents ? allocate_elements(T, 0) : throw(ArgumentError("a pointer to an array is NULL"))

make_arguments(::Tuple{}, raw::Tuple) = ()
@inline make_arguments(plans::Tuple, raw::Tuple) = (make_argument(plans[1], raw), make_arguments(tail(plans), raw)...)

# The call. The function's results go to C's result, unless that is `success`, and then to `outs`.

struct HostCall{R,F,Plans,Outs,S}
    f::F
    plans::Plans
    outs::Outs
    success::S
end

host_call(R::Type, f, plans::Tuple, outs::Tuple, success) =
    HostCall{R,Typeof(f),typeof(plans),typeof(outs),typeof(success)}(f, plans, outs, success)

function plan_host_call(f, R::Type, success, order::Tuple, parameters::HostParameter...)
    plans = map(position -> argument_plan(parameters[position], position), order)
    outs = Tuple(RawArgument{position}() for position in eachindex(parameters) if parameters[position].passing === :out)
    return host_call(R, f, plans, outs, success)
end

@inline function (call::HostCall{R})(raw...) where {R}
    value = call.f(make_arguments(call.plans, raw)...)
    gives_value = R !== Nothing && call.success === nothing
    places = make_arguments(call.outs, raw)
    places isa Tuple{} && return gives_value ? convert(R, value)::R : call.success
    results = expect_results(value, Val(nfields(places) + gives_value))
    store_results(places, gives_value ? tail(results) : results, (0,))
    return gives_value ? convert(R, results[1])::R : call.success
end

@inline expect_results(value, ::Val{1}) = (value,)
@inline expect_results(value, ::Val{count}) where {count} =
    value isa NTuple{count,Any} ? value : throw_result_count(count, value)
@noinline throw_result_count(count::Int, @nospecialize(value)) =
    throw(ArgumentError("the C function needs a tuple of $count results, not a $(typeof(value))"))

# Each is converted before any is stored.
store_results(::Tuple{}, ::Tuple{}, offsets::Tuple) = nothing
@inline function store_results(places::Tuple, results::Tuple, offsets::Tuple)
    place = places[1]
    value = place === nothing ? nothing : convert(element_of(place), results[1])
    store_results(tail(places), tail(results), nfields(offsets) == 1 ? offsets : tail(offsets))
    place === nothing || __raw_store(element_of(place), place, offsets[1], value)
    return nothing
end

element_of(::Memory{T}) where {T} = T

# A result that C takes as a struct is stored where the C function will find it.
struct StoringResult{F}
    f::F
end

storing_result(f, ::Nothing) = StoringResult{Typeof(f)}(f)
@inline (call::StoringResult)(place::Memory{R}, raw...) where {R} = __memory_store(place, 0, convert(R, call.f(raw...))::R)

# Loops over whole arrays.

struct HostLoop{inputs,F}
    f::F
end

host_loop(f, inputs::Int) = HostLoop{inputs,Typeof(f)}(f)

load_inputs(places::Tuple, offsets::Tuple, ::Val{0}) = ()
@inline load_inputs(places::Tuple, offsets::Tuple, ::Val{count}) where {count} =
    (__raw_load(element_of(places[1]), places[1], offsets[1]), load_inputs(tail(places), tail(offsets), Val(count - 1))...)

after_inputs(items::Tuple, ::Val{0}) = items
@inline after_inputs(items::Tuple, ::Val{count}) where {count} = after_inputs(tail(items), Val(count - 1))

@inline function run_host_loop(loop::HostLoop{inputs}, places::Tuple, count::Int, steps::Tuple) where {inputs}
    outs = after_inputs(places, Val(inputs))
    for turn in 0:count-1
        offsets = map(Fix1(*, turn), steps)
        value = loop.f(load_inputs(places, offsets, Val(inputs))...)
        outs isa Tuple{} ||
            store_results(outs, expect_results(value, Val(nfields(outs))), after_inputs(offsets, Val(inputs)))
    end
end

# With steps that are constants, the loop can be vectorized.
function (loop::HostLoop)(operands::Memory, count::Int, steps::Tuple)
    places = __memory_load(operands, 0)
    units = map(place -> __element_size(element_of(place))::Int, places)
    steps === units ? run_host_loop(loop, places, count, units) : run_host_loop(loop, places, count, steps)
    return nothing
end

# @cfunction

mutable struct CFunction <: Ref{Cvoid}
    const ptr::Ptr{Cvoid}
    const f::Any
    const code::Any # keeps the machine code
end

unsafe_convert(::Type{Ptr{Cvoid}}, callback::CFunction) = callback.ptr

struct ResultForC{R,F}
    f::F
end

@inline (call::ResultForC{R})(arguments...) where {R} = to_c(R, cconvert(R, call.f(arguments...)))

function make_c_function(@nospecialize(f), R::Type, @nospecialize(types::Tuple))
    plans = ntuple(position -> ConvertedArgument{position,types[position]}(), length(types))
    callee = c_form(R) === R ? f : ResultForC{R,Typeof(f)}(f)
    address, code = __c_function(host_call(c_form(R), callee, plans, (), nothing), c_form(R), map(c_form, types)...)
    return CFunction(address, f, code)
end

# Those of functions that are written out last as long as the engine.
const C_FUNCTIONS = IdDict{Any,CFunction}()
const C_FUNCTIONS_LOCK = ReentrantLock()

lasting_c_function(@nospecialize(f), R::Type, @nospecialize(types::Tuple)) =
    (@lock C_FUNCTIONS_LOCK get!(() -> make_c_function(f, R, types), C_FUNCTIONS, (f, R, types))).ptr

macro cfunction(f, R, types)
    isexpr(types, :tuple) || throw(ArgumentError("@cfunction argument types must be a literal tuple"))
    isexpr(f, :$, 1) && return :(make_c_function($(esc(f.args[1])), $(esc(R)), $(esc(types))))
    return :(lasting_c_function($(esc(f)), $(esc(R)), $(esc(types))))
end

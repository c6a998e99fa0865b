# Ranges of Int, straight over the intrinsics. The general methods give the same results, but nearly every
# loop runs these, and they cost far less to interpret and to compile.

const IntUnitRange = Union{UnitRange{Int},OneTo{Int}}

@inline OneTo(stop::Int) = __new(OneTo{Int}, __ifelse(__less_signed(stop, 0), 0, stop))
@inline (::Colon)(start::Int, stop::Int) =
    __new(UnitRange{Int}, start, __ifelse(__less_signed(stop, start), __subtract(start, 1), stop))

@inline function (::Colon)(start::Int, step::Int, stop::Int)
    __equal(step, 0) && throw_zero_step()
    if __less_signed(0, step)
        __less_signed(stop, start) && return __new(StepRange{Int,Int}, start, step, __subtract(start, 1))
        short = __remainder_unsigned(__subtract(stop, start), step)
        return __new(StepRange{Int,Int}, start, step, __subtract(stop, short))
    end
    __less_signed(start, stop) && return __new(StepRange{Int,Int}, start, step, __add(start, 1))
    short = __remainder_unsigned(__subtract(start, stop), __subtract(0, step))
    return __new(StepRange{Int,Int}, start, step, __add(stop, short))
end

@inline first(::OneTo{Int}) = 1
@inline length(r::UnitRange{Int}) = __add(__subtract(__getfield(r, :stop), __getfield(r, :start)), 1)
@inline length(r::OneTo{Int}) = __getfield(r, :stop)

@inline function isempty(r::StepRange{Int,Int})
    start, stop = __getfield(r, :start), __getfield(r, :stop)
    return __less_signed(0, __getfield(r, :step)) ? __less_signed(stop, start) : __less_signed(start, stop)
end

@inline function length(r::StepRange{Int,Int})
    isempty(r) && return 0
    span, step = __subtract(__getfield(r, :stop), __getfield(r, :start)), __getfield(r, :step)
    __less_signed(0, step) && return __add(__divide_unsigned(span, step), 1)
    return __add(__divide_unsigned(__subtract(0, span), __subtract(0, step)), 1)
end

@inline function iterate(r::UnitRange{Int})
    start = __getfield(r, :start)
    return __less_signed(__getfield(r, :stop), start) ? nothing : (start, start)
end

@inline iterate(r::OneTo{Int}) = __less_signed(__getfield(r, :stop), 1) ? nothing : (1, 1)

@inline function iterate(r::IntUnitRange, previous::Int)
    __equal(previous, __getfield(r, :stop)) && return nothing
    next = __add(previous, 1)
    return next, next
end

@inline function iterate(r::StepRange{Int,Int}, previous::Int)
    __equal(previous, __getfield(r, :stop)) && return nothing
    next = __add(previous, __getfield(r, :step))
    return next, next
end

@inline range_element(r::IntUnitRange, i::Int) = __add(first(r), __subtract(i, 1))
@inline range_element(r::StepRange{Int,Int}, i::Int) =
    __add(__getfield(r, :start), __multiply(__subtract(i, 1), __getfield(r, :step)))

@inline subrange(r::IntUnitRange, positions::UnitRange{Int}) =
    __new(UnitRange{Int}, range_element(r, first(positions)), range_element(r, last(positions)))

@inline reverse(r::IntUnitRange) = last(r):-1:first(r)

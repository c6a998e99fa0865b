# Parsing, expanding and evaluating code. The runtime gives each module an Evaluator as its `eval`.

export Meta, macroexpand, include_string
export @eval, @static, @macroexpand, @macroexpand1

public Core: evaluate as eval, @doc, @cmd, @big_str, @int128_str, @uint128_str
public Meta: parse_code as parse, parseall, parseatom, ParseError, isexpr, quot
public Meta: lower_code as lower, @lower

# What a `baremodule` sees.
public Core: Core, Main, Any, Function, Module, Method, Type, DataType, Union, UnionAll, TypeVar
public Core: Tuple, NTuple, NamedTuple, Vararg, Pair, Ref, Nothing, nothing, Symbol, undef
public Core: Number, Real, Integer, Signed, Unsigned, AbstractFloat, Bool, Float16, Float32, Float64
public Core: Int, Int8, Int16, Int32, Int64, Int128, UInt, UInt8, UInt16, UInt32, UInt64, UInt128
public Core: AbstractChar, Char, AbstractString, String, IO, AbstractArray, DenseArray, Array, Task
public Core: Exception, ErrorException, ArgumentError, AssertionError, BoundsError, DivideError
public Core: DomainError, InexactError, InterruptException, LoadError, MethodError, OverflowError
public Core: OutOfMemoryError, StackOverflowError, TypeError, UndefKeywordError, UndefRefError
public Core: UndefVarError, Expr, QuoteNode, LineNumberNode, GlobalRef
public Core: ===, <:, isa, typeof, typeassert, throw, tuple, getfield, setfield!, isdefined, nfields
public Core: fieldtype, applicable, invoke, getglobal, setglobal!, get_binding_type

abstract type Evaluator <: Function end

evaluate(target::Module, @nospecialize(code)) = __evaluate(target, code)
(f::Evaluator)(@nospecialize(code)) = __evaluate(parentmodule(typeof(f)), code)
(f::Evaluator)(target::Module, @nospecialize(code)) = __evaluate(target, code)

Module(name::Symbol = :anonymous, uses_base::Bool = true, uses_core::Bool = true) =
    __make_module(name, !uses_base, uses_core)::Module

macroexpand(target::Module, @nospecialize(code); recursive::Bool = true) =
    __expand_macros(target, code, recursive)

# Lowered code is not a value here, so the `thunk` holds the expansion, which is known to lower.
function lower_code(target::Module, @nospecialize(code))
    code = macroexpand(target, code)
    code isa Expr || return code
    code.head in (:toplevel, :module, :error, :incomplete) && return code
    try
        __check_lowering(target, code)
    catch problem
        problem isa ErrorException && startswith(problem.msg, "syntax: ") || rethrow()
        return Expr(:error, problem.msg[length("syntax: ")+1:end])
    end
    return Expr(:thunk, code)
end

macro lower(code)
    return :(lower_code($__module__, $(QuoteNode(code))))
end

macro lower(target, code)
    return :(lower_code($(esc(target)), $(QuoteNode(code))))
end

load_error(place::LineNumberNode, @nospecialize(cause)) =
    LoadError(string(something(place.file, "none")), place.line, cause)

ParseError(message::AbstractString) = ParseError(String(message), "none", 1, 1, "")

throw_syntax_error(cause) = cause isa Exception ? throw(cause) : error("syntax: ", cause)

with_plain_lines(text::AbstractString) = '\r' in text ? replace(text, "\r\n" => "\n", '\r' => "\n") : String(text)

function parse_from(text::String, file, start::Integer, line::Integer, is_atom::Bool)
    1 <= start <= ncodeunits(text) + 1 || throw(BoundsError(text, start))
    code, offset, own_line, next_line =
        __parse_code(text, String(file), Int(start) - 1, Int(line), is_atom)::Tuple
    return Pair{Any,NTuple{3,Int}}(code, (offset + 1, own_line, next_line))
end

function parse_code(text::AbstractString, start::Integer; greedy::Bool = true, raise::Bool = true,
                    depwarn::Bool = true, filename = "none")
    code, (next,) = parse_from(String(text), filename, start, 1, !greedy)
    raise && isexpr(code, :error) && throw(code.args[1])
    return code, next
end

function parse_code(text::AbstractString; raise::Bool = true, depwarn::Bool = true, filename = "none")
    text = with_plain_lines(text)
    code, next = parse_code(text, 1; raise, filename)
    if next <= ncodeunits(text) && parse_code(text, next; raise = false)[1] !== nothing
        failure = ParseError("extra token after end of expression")
        return raise ? throw(failure) : Expr(:error, failure)
    end
    return code
end

function parseatom(text::AbstractString, start::Integer; filename = "none", lineno = 1)
    code, (next,) = parse_from(String(text), filename, start, lineno, true)
    return code, next
end

function parseall(text::AbstractString; filename = "none", lineno = 1)
    whole = Expr(:toplevel)
    text, next = with_plain_lines(text), 1
    while true
        code, (next, line, lineno) = parse_from(text, filename, next, lineno, false)
        code === nothing && return whole
        push!(whole.args, LineNumberNode(line == 0 ? lineno : line, Symbol(filename)), code)
    end
end

# Evaluates each statement of a text after passing it through `mapping`.
function evaluate_text(@nospecialize(mapping), target::Module, text::String, file::String)
    result, place = nothing, LineNumberNode(1, file)
    for code in parseall(text; filename = file).args
        if code isa LineNumberNode
            place = code
            continue
        end
        try
            result = evaluate(target, Expr(:toplevel, place, invokelatest(mapping, code)))
        catch cause
            rethrow(load_error(place, cause))
        end
    end
    return result
end

include_string(mapping::Function, target::Module, text::AbstractString, file::AbstractString = "string") =
    evaluate_text(mapping, target, String(text), String(file))
include_string(target::Module, text::AbstractString, file::AbstractString = "string") =
    include_string(identity, target, text, file)

macro eval(code)
    return Expr(:call, evaluate, __module__, esc(Expr(:quote, Expr(:toplevel, __source__, code))))
end

macro eval(target, code)
    return Expr(:call, evaluate, esc(target), esc(Expr(:quote, Expr(:toplevel, __source__, code))))
end

macro macroexpand(code)
    return :(macroexpand($__module__, $(QuoteNode(code))))
end

macro macroexpand1(code)
    return :(macroexpand($__module__, $(QuoteNode(code)); recursive = false))
end

macro static(choice)
    code = choice
    code isa Expr && code.head in (:if, :elseif, :&&, :||) || throw(ArgumentError("invalid @static macro"))
    while true
        holds = evaluate(__module__, code.args[1])::Bool
        if code.head === :&& || code.head === :||
            return holds == (code.head === :&&) ? esc(code.args[2]) : holds
        end
        holds && return esc(code.args[2])
        length(code.args) == 2 && return nothing
        code = code.args[3]
        code isa Expr && code.head === :elseif || return esc(code)
    end
end

macro int128_str(text::String)
    return parse(Int128, text)
end

macro uint128_str(text::String)
    return parse(UInt128, text)
end

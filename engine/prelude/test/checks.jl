# `@test` and its relatives. Each evaluates its expression in line, to an *outcome*: `true`, or a
# Returned or a Threw.

public Test: @test, @test_throws, @test_broken, @test_skip, @inferred

struct Returned
    value::Any
    evaluated::Any # the comparison or call with its operands' values, or nothing
end

struct Threw
    exception::Any
end

@noinline report_test(@nospecialize(result)) = invokelatest(record_test, get_testset(), result)

@noinline returned(@nospecialize(value)) = value === true || Returned(value, nothing)

@noinline function compared(@nospecialize(value), template::Expr, @nospecialize(operands...))
    value === true && return true
    evaluated, used = copy(template), 0
    for position in 1:length(evaluated.args)
        evaluated.args[position] === nothing && (evaluated.args[position] = shown_operand(operands[used += 1]))
    end
    return Returned(value, evaluated)
end

shown_operand(@nospecialize(value)) = value isa Union{Symbol,Expr} ? quot(value) : value

# A call of one of these shows its arguments' values when it fails, as a comparison does.
const REVEALING_TESTS = (:isequal, :isapprox, :occursin, :startswith, :endswith, :isempty, :contains)

is_revealing(@nospecialize(callee)) =
    callee isa Symbol && (callee in REVEALING_TESTS || operator_precedence(callee) == operator_precedence(:<))

function outcome_expression(@nospecialize(condition))
    is_chain = isexpr(condition, :comparison)
    is_call = isexpr(condition, :call) && is_revealing(condition.args[1]) && !any(part -> isexpr(part, :...), condition.args)
    is_chain || is_call || isexpr(condition, (:<:, :>:), 2) || return :(returned($(esc(condition))))
    steps, test, template, operands = Expr(:block), Expr(condition.head), Expr(condition.head), Any[]
    for (position, part) in enumerate(condition.args)
        is_operand = is_chain ? isodd(position) : !(is_call && position == 1) && !is_keyword_argument(part)
        push!(test.args, is_operand ? gensym() : part)
        push!(template.args, is_operand ? nothing : part)
        is_operand || continue
        push!(operands, esc(test.args[end]))
        push!(steps.args, Expr(:local, Expr(:(=), operands[end], esc(part))))
    end
    push!(steps.args, :(compared($(esc(test)), $(QuoteNode(template)), $(operands...))))
    return steps
end

guarded_outcome(@nospecialize(outcome)) = :(try $outcome catch exception; Threw(exception) end)

@noinline function conclude_test(@nospecialize(outcome), @nospecialize(code), source::LineNumberNode)
    outcome === true && return report_test(Pass(:test, code, true))
    outcome isa Threw && return report_thrown(outcome, code, source)
    outcome.value === false || return report_test(Error(:test_nonbool, code, outcome.value, source))
    details = outcome.evaluated === nothing ? String[] : [" Evaluated: " * described(print, outcome.evaluated)]
    return report_test(Fail(:test, code, details, source))
end

function report_thrown(outcome::Threw, @nospecialize(code), source::LineNumberNode)
    outcome.exception isa InterruptException && rethrow(outcome.exception)
    return report_test(Error(:test_error, code, outcome.exception, source))
end

@noinline function conclude_broken_test(@nospecialize(outcome), @nospecialize(code), source::LineNumberNode)
    outcome === true && return report_test(Error(:test_unbroken, code, true, source))
    outcome isa Returned && outcome.value !== false && return report_test(Error(:test_nonbool, code, outcome.value, source))
    return report_test(Broken(:test, code))
end

@noinline skip_test(@nospecialize(code)) = report_test(Broken(:skipped, code))

# Any option but `broken` and `skip` is a keyword of the condition's call.
function test_expression(source::LineNumberNode, @nospecialize(condition), @nospecialize(options), @nospecialize(broken), @nospecialize(skip))
    for option in options
        isexpr(option, :(=), 2) || error("invalid test macro call: `$option` is not `keyword = value`")
        name, value = option.args[1], option.args[2]
        name === :broken && (broken = esc(value); continue)
        name === :skip && (skip = esc(value); continue)
        isexpr(condition, :call) || error("invalid test macro call: keywords need a call, and got `$condition`")
        condition = Expr(:call, condition.args..., Expr(:kw, name, value))
    end
    code = QuoteNode(condition)
    skip === true && return :(skip_test($code))
    conclude = broken === false ? :conclude_test : :($broken ? conclude_broken_test : conclude_test)
    test = :($conclude($(guarded_outcome(outcome_expression(condition))), $code, $(QuoteNode(source))))
    return skip === false ? test : :($skip ? skip_test($code) : $test)
end

macro test(condition, options...)
    return test_expression(__source__, condition, options, false, false)
end

macro test_broken(condition, options...)
    return test_expression(__source__, condition, options, true, false)
end

macro test_skip(condition, options...)
    return test_expression(__source__, condition, options, false, true)
end

macro test_throws(expected, code)
    outcome = guarded_outcome(:(Returned($(esc(code)), nothing)))
    return :(conclude_throws_test($outcome, $(esc(expected)), $(QuoteNode(code)), $(QuoteNode(__source__))))
end

# An older Julia wrapped such an expansion's errors in a LoadError, so tests may still expect one.
expands_macros(@nospecialize(code)) = isexpr(code, (:call, :macrocall)) &&
    code.args[1] in (:macroexpand, Symbol("@macroexpand"), Symbol("@macroexpand1"))

@noinline function conclude_throws_test(@nospecialize(outcome), @nospecialize(expected), @nospecialize(code), source::LineNumberNode)
    if outcome isa Threw && (invokelatest(is_expected_exception, expected, outcome.exception) ||
                             expected === LoadError && expands_macros(code))
        return report_test(Pass(:test_throws, code, outcome.exception))
    end
    got = outcome isa Threw ? "    Thrown: $(typeof(outcome.exception))" : "No exception thrown"
    return report_test(Fail(:test_throws, code, ["  Expected: " * described(show, expected), got], source))
end

# A part of a text, several parts, or a predicate.
function fits_text(@nospecialize(expected), text::AbstractString)
    expected isa Function && return expected(text)::Bool
    expected isa Union{AbstractArray,Tuple} && return all(part -> fits_text(part, text), expected)
    return occursin(expected, text)
end

# A type, an exception with equal fields, or a test of the message.
function is_expected_exception(@nospecialize(expected), @nospecialize(thrown))
    expected isa Type && return thrown isa expected
    if expected isa Union{AbstractString,Regex,Function,AbstractArray,Tuple}
        return thrown === expected || fits_text(expected, sprint(showerror, thrown))
    end
    expected isa LoadError && !(thrown isa LoadError) && return is_expected_exception(expected.error, thrown)
    compared = thrown isa MethodError ? 3 : nfields(thrown) # its others are the engine's own
    return typeof(thrown) === typeof(expected) &&
           all(position -> isequal(getfield(thrown, position), getfield(expected, position)), 1:compared)
end

function check_inferred(@nospecialize(allowed), @nospecialize(f), @nospecialize(arguments), @nospecialize(keywords))
    result = f(arguments...; keywords...)
    call = isempty(keywords) ? (f, arguments...) : (keyword_call, keywords, f, arguments...)
    inferred = __return_type(Tuple{map(Typeof, call)...})
    actual = Typeof(result)
    members = filter(member -> !(member <: allowed), uniontypes(inferred))
    actual <: allowed || Union{members...} == actual ||
        error("return type ", actual, " does not match inferred return type ", inferred)
    return result
end

gathered_arguments(arguments...; keywords...) = (arguments, values(keywords))
broadcast_call(f, arguments...) = materialize(broadcasted(f, arguments...))

function inferred_expression(@nospecialize(allowed), @nospecialize(code))
    if isexpr(code, :do, 2) && isexpr(code.args[1], :call)
        call = code.args[1].args
        code = call_with(call[1], code.args[2:2], call[2:end])
    elseif isexpr(code, :., 2) && isexpr(code.args[2], :tuple)
        code = call_with(broadcast_call, code.args[1:1], code.args[2].args)
    elseif isexpr(code, :call) && is_operator_name(code.args[1]) && code.args[1] !== :.. && startswith(String(code.args[1]), '.')
        code = Expr(:call, broadcast_call, Symbol(String(code.args[1])[2:end]), code.args[2:end]...)
    end
    check(parts) = Expr(:call, check_inferred, allowed, parts[1], Expr(:..., Expr(:call, gathered_arguments, parts[2:end]...)))
    isexpr(code, :ref) && return esc(resolved_indexing((array, indices) -> check(Any[getindex, array, indices...]), code))
    return esc(check(call_parts("inferred", code)))
end

macro inferred(code)
    return inferred_expression(Union{}, code)
end

macro inferred(allowed, code)
    return inferred_expression(allowed, code)
end

# Test sets. Within one a failure is reported and counted, and the outermost throws after printing
# its summary. Outside any, a failure throws at once.

public Test: AbstractTestSet, DefaultTestSet, TestSetException, FallbackTestSetException, @testset
public Test: record_test as record, finish_testset as finish, get_testset, get_testset_depth
public Test: push_testset, pop_testset

abstract type AbstractTestSet end

const OPEN_TEST_SETS = AbstractTestSet[]

get_testset() = isempty(OPEN_TEST_SETS) ? FallbackTestSet() : OPEN_TEST_SETS[end]
get_testset_depth() = length(OPEN_TEST_SETS)
push_testset(set::AbstractTestSet) = (push!(OPEN_TEST_SETS, set); nothing)
pop_testset() = isempty(OPEN_TEST_SETS) ? FallbackTestSet() : pop!(OPEN_TEST_SETS)

struct FallbackTestSet <: AbstractTestSet end

struct FallbackTestSetException <: Exception
    msg::String
end

showerror(io::IO, exception::FallbackTestSetException) = print(io, exception.msg)

function record_test(::FallbackTestSet, @nospecialize(result))
    result isa Union{Fail,Error} || return result
    println(result, '\n')
    throw(FallbackTestSetException("There was an error during testing"))
end

finish_testset(set::FallbackTestSet) = set

# `@testset let x = ...`: adds the bindings to each failure, and passes it to the set around.
struct ContextTestSet <: AbstractTestSet
    parent::AbstractTestSet
    context::Any
end

function record_test(set::ContextTestSet, @nospecialize(result))
    if result isa Fail
        foreach(((name, value),) -> push!(result.details, "   Context: $name = $(described(print, value))"), set.context)
    end
    return record_test(set.parent, result)
end

mutable struct DefaultTestSet <: AbstractTestSet
    description::String
    results::Vector{Any} # all but the passes, and the sets within
    n_passed::Int
    anynonpass::Bool
    verbose::Bool
    showtiming::Bool
    failfast::Bool
    time_start::Float64
    time_end::Float64
end

function DefaultTestSet(description::AbstractString; verbose::Bool = false, showtiming::Bool = true,
                        failfast::Bool = (outer = get_testset(); outer isa DefaultTestSet && outer.failfast))
    return DefaultTestSet(description, Any[], 0, false, verbose, showtiming, failfast, time(), 0.0)
end

struct FailFastError <: Exception end

struct TestSetException <: Exception
    pass::Int
    fail::Int
    error::Int
    broken::Int
end

function showerror(io::IO, exception::TestSetException)
    print(io, "Some tests did not pass: ", exception.pass, " passed, ", exception.fail, " failed, ",
          exception.error, " errored, ", exception.broken, " broken.")
end

record_test(set::DefaultTestSet, result::Pass) = (set.n_passed += 1; result)

function record_test(set::DefaultTestSet, result::Union{Fail,Error,Broken,AbstractTestSet})
    push!(set.results, result)
    result isa Union{Fail,Error} || return result
    println(set.description, ": ", result, '\n')
    set.failfast && throw(FailFastError())
    return result
end

# Of passes, failures, errors and broken tests, with those of the sets within.
function test_counts(set::DefaultTestSet)
    counts = [set.n_passed, 0, 0, 0]
    for result in set.results
        result isa DefaultTestSet && (counts += test_counts(result))
        result isa Result && (counts[result isa Fail ? 2 : result isa Error ? 3 : 4] += 1)
    end
    return counts
end

function finish_testset(set::DefaultTestSet)
    set.time_end = time()
    set.anynonpass = any(result -> result isa Union{Fail,Error} || result isa DefaultTestSet && result.anynonpass, set.results)
    if get_testset_depth() > 0
        record_test(get_testset(), set)
    else
        print_test_results(set)
        set.anynonpass && throw(TestSetException(test_counts(set)...))
    end
    return set
end

# A row for the set and, if it is verbose or anything in it failed, for those within: (label, set).
function summary_rows(set::DefaultTestSet, indent::String)
    rows = [(indent * set.description, set)]
    for inner in (set.anynonpass || set.verbose ? set.results : ())
        inner isa DefaultTestSet && append!(rows, summary_rows(inner, indent * "  "))
    end
    return rows
end

function print_test_results(top::DefaultTestSet)
    shown = findall(>(0), test_counts(top))
    table = [["Test Summary:", ("Pass", "Fail", "Error", "Broken")[shown]..., "Total", "Time"]]
    for (label, set) in summary_rows(top, "")
        counts = test_counts(set)
        push!(table, [label, (count == 0 ? "" : string(count) for count in counts[shown])...,
                      sum(counts) == 0 ? "None" : string(sum(counts)),
                      set.showtiming ? format_string("%.1fs", set.time_end - set.time_start) : ""])
    end
    top.showtiming || foreach(pop!, table)
    widths = [maximum(row -> textwidth(row[column]), table) for column in eachindex(table[1])]
    for row in table
        println(rpad(row[1], widths[1]), " | ", join(map(lpad, row[2:end], widths[2:end]), "  "))
    end
end

# Running a set. Each leaves the stream of random numbers as it found it.

@noinline function start_testset(@nospecialize(description), @nospecialize(kind) = nothing,
                                 @nospecialize(options) = (;))
    outer = get_testset()
    while outer isa ContextTestSet
        outer = outer.parent
    end
    kind === nothing && (kind = outer isa FallbackTestSet ? DefaultTestSet : typeof(outer))
    kind isa Type && kind <: AbstractTestSet || error("Expected `$kind` to be an AbstractTestSet")
    push_testset(invokelatest(kind, string(description); options...))
    return copy(default_rng())
end

@noinline function fail_testset(@nospecialize(exception), source::LineNumberNode)
    exception isa InterruptException && rethrow(exception)
    exception isa FailFastError && return get_testset_depth() > 1 ? rethrow(exception) : nothing
    try
        report_test(Error(:nontest_error, nothing, exception, source))
    catch stop
        fail_testset(stop, source)
    end
end

@noinline function close_testset(@nospecialize(random))
    copy!(default_rng(), random)
    return invokelatest(finish_testset, pop_testset())
end

# The body stays in line, not in a closure, so that at top level it may define types.
function testset_expression(source::LineNumberNode, @nospecialize(opening), @nospecialize(body), @nospecialize(keep))
    return quote
        local random = $opening
        try
            let
                $(esc(body))
            end
        catch exception
            fail_testset(exception, $(QuoteNode(source)))
        finally
            push!($keep, close_testset(random))
        end
    end
end

function context_testset_expression(subject::Expr)
    bindings = bindings_of(subject.args[1])
    all(binding -> isexpr(binding, :(=), 2), bindings) || error("`@testset let` takes only assignments")
    context = Expr(:tuple, (:($(QuoteNode(binding.args[1])) => $(esc(binding.args[1]))) for binding in bindings)...)
    return Expr(:let, Expr(:block, map(esc, bindings)...), quote
        push_testset(ContextTestSet(get_testset(), $context))
        try
            $(esc(subject.args[2]))
        finally
            pop_testset()
        end
    end)
end

function default_description(subject::Expr)
    subject.head === :call && return string(subject.args[1])
    subject.head === :for || return "test set"
    text = Expr(:string)
    for binding in bindings_of(subject.args[1])
        push!(text.args, string(isempty(text.args) ? "" : ", ", binding.args[1], " = "), binding.args[1])
    end
    return text
end

macro testset(arguments...)
    subject = isempty(arguments) ? nothing : arguments[end]
    isexpr(subject, (:block, :for, :let, :call)) ||
        error("Expected function call, begin/end block or for loop as argument to @testset")
    subject.head === :let && length(arguments) == 1 && return context_testset_expression(subject)
    kind, description, options = nothing, nothing, Expr(:parameters)
    for argument in arguments[1:end-1]
        if isexpr(argument, :(=), 2)
            push!(options.args, Expr(:kw, argument.args[1], argument.args[2]))
        elseif argument isa Symbol || isexpr(argument, :.)
            kind = argument
        else
            description = argument
        end
    end
    description === nothing && (description = default_description(subject))
    opening = :(start_testset($(esc(description)), $(esc(kind)), $(esc(Expr(:tuple, options)))))
    if subject.head === :for
        loop = Expr(:for, esc(subject.args[1]), testset_expression(__source__, opening, subject.args[2], :sets))
        return :(let sets = Any[]; $loop; sets; end)
    end
    return :(let sets = Any[]; $(testset_expression(__source__, opening, subject, :sets)); sets[1]; end)
end

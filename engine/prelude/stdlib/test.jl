# Test: what `@test`, `@test_throws`, `@testset` and their relatives call.
#
# Inside a test set a failure is reported and counted, and the outermost set throws after printing
# its summary. Outside one, a failure throws at once.

public Test: TestSetException, FallbackTestSetException
public Test: DefaultTestSet, TestPass as Pass, TestBroken as Broken

const TEST_OUTCOMES = (:Pass, :Fail, :Error, :Broken)

struct TestPass
    thrown::Any # by the expression of a `@test_throws`; otherwise nothing
end

struct TestBroken
    expression::String
end

show(io::IO, pass::TestPass) =
    print(io, "Test Passed",
          pass.thrown === nothing ? "" : "\n      Thrown: $(typeof(pass.thrown))")
show(io::IO, broken::TestBroken) = print(io, "Test Broken\n  Expression: ", broken.expression)

mutable struct DefaultTestSet
    description::String
    counts::Vector{Int} # for each of TEST_OUTCOMES, with those of the children
    children::Vector{DefaultTestSet}
    start::Float64
    seconds::Float64
end

const OPEN_TEST_SETS = DefaultTestSet[]

struct FallbackTestSetException <: Exception
    msg::String
end

struct TestSetException <: Exception
    pass::Int
    fail::Int
    error::Int
    broken::Int
end

showerror(io::IO, exception::FallbackTestSetException) = print(io, exception.msg)

function showerror(io::IO, exception::TestSetException)
    print(io, "Some tests did not pass: ", exception.pass, " passed, ", exception.fail, " failed, ",
          exception.error, " errored, ", exception.broken, " broken.")
end

function count_outcome(outcome::Symbol)
    column = findfirst(==(outcome), TEST_OUTCOMES)
    for set in OPEN_TEST_SETS
        set.counts[column] += 1
    end
end

record_pass(thrown = nothing) = (count_outcome(:Pass); TestPass(thrown))
record_broken(text) = (count_outcome(:Broken); TestBroken(text))

function record_failure(outcome::Symbol, file, line, details...)
    isempty(OPEN_TEST_SETS) || print(last(OPEN_TEST_SETS).description, ": ")
    println(outcome === :Fail ? "Test Failed" : "Error During Test", " at ", file, ':', line)
    foreach(detail -> println("  ", detail), details)
    println()
    isempty(OPEN_TEST_SETS) && throw(FallbackTestSetException("There was an error during testing"))
    count_outcome(outcome)
    return nothing
end

# Whether `body` threw, and what it threw or returned.
@noinline function attempt_test(@nospecialize(body), arguments...)
    try
        return Pair{Bool,Any}(false, body(arguments...))
    catch exception
        return Pair{Bool,Any}(true, exception)
    end
end

# An operand of the comparison under test. They are not evaluated in the order of their places.
struct OperandNote
    place::Int
    operator::String # the one before it
    value::Any
end

@inline note_operand(notes, place::Int, operator::String, value) =
    (push!(notes, OperandNote(place, operator, value)); value)

function evaluated_lines(notes::Vector{OperandNote})
    isempty(notes) && return ()
    sort!(notes; by = note -> note.place)
    terms = (lstrip(string(note.operator, ' ', repr(note.value))) for note in notes)
    return (" Evaluated: " * join(terms, ' '),)
end

@noinline function run_test(@nospecialize(body), text, file, line)
    notes = OperandNote[]
    threw, result = attempt_test(body, notes)
    threw &&
        return record_failure(:Error, file, line, "Test threw exception", "Expression: $text",
                              sprint(showerror, result))
    result === true && return record_pass()
    result === false &&
        return record_failure(:Fail, file, line, "Expression: $text", evaluated_lines(notes)...)
    record_failure(:Error, file, line, "Expression evaluated to non-Boolean", "Expression: $text",
                   "     Value: $(repr(result))")
end

@noinline function run_broken_test(@nospecialize(body), text, file, line)
    threw, result = attempt_test(body, OperandNote[])
    (threw || result !== true) && return record_broken(text)
    record_failure(:Error, file, line, "Unexpected Pass", "Expression: $text")
end

skip_test(@nospecialize(body), text, file, line) = record_broken(text)

@noinline function run_throws_test(@nospecialize(expected), @nospecialize(body), text, file, line)
    threw, result = attempt_test(body)
    threw && is_expected_exception(expected, result) && return record_pass(result)
    record_failure(:Fail, file, line, "Expression: $text", "  Expected: $(repr(expected))",
                   threw ? "    Thrown: $(typeof(result))" : "No exception thrown")
end

# A type, an exception with equal fields, or a test of the message: a part of it, several
# parts, or a predicate.
function is_expected_exception(@nospecialize(expected), @nospecialize(thrown))
    expected isa Type && return thrown isa expected
    expected isa AbstractString && return occursin(expected, sprint(showerror, thrown))
    expected isa Function && return expected(sprint(showerror, thrown))::Bool
    expected isa Union{AbstractArray,Tuple} &&
        return all(part -> is_expected_exception(part, thrown), expected)
    return typeof(thrown) === typeof(expected) &&
           all(position -> isequal(getfield(thrown, position), getfield(expected, position)),
               1:nfields(thrown))
end

function check_inferred(f, arguments...)
    result = f(arguments...)
    Inferred = promote_op(f, map(Typeof, arguments)...)
    Typeof(result) == Inferred ||
        error("return type ", Typeof(result), " does not match inferred return type ", Inferred)
    return result
end

@noinline function start_testset(description)
    set = DefaultTestSet(description, zeros(Int, length(TEST_OUTCOMES)), [], time(), 0.0)
    isempty(OPEN_TEST_SETS) || push!(last(OPEN_TEST_SETS).children, set)
    push!(OPEN_TEST_SETS, set)
    return set
end

@noinline function fail_testset(set::DefaultTestSet, @nospecialize(exception))
    println(set.description, ": Error During Test\n  Got exception outside of a @test")
    println("  ", sprint(showerror, exception), '\n')
    count_outcome(:Error)
end

@noinline function finish_testset(set::DefaultTestSet)
    set.seconds = time() - set.start
    filter!(open -> open !== set, OPEN_TEST_SETS)
    if isempty(OPEN_TEST_SETS)
        print_test_summary(set)
        has_failures(set) && throw(TestSetException(set.counts...))
    end
    return set
end

has_failures(set::DefaultTestSet) = set.counts[2] + set.counts[3] > 0

# A row for the set and, if anything in it failed, for its children: (label, set).
function summary_rows(set::DefaultTestSet, indent::String)
    rows = [(indent * set.description, set)]
    has_failures(set) &&
        foreach(child -> append!(rows, summary_rows(child, indent * "  ")), set.children)
    return rows
end

function print_test_summary(top::DefaultTestSet)
    shown = findall(>(0), top.counts)
    table =
        [["Test Summary:", (String(TEST_OUTCOMES[column]) for column in shown)..., "Total", "Time"]]
    for (label, set) in summary_rows(top, "")
        counts = (set.counts[column] == 0 ? "" : string(set.counts[column]) for column in shown)
        total = sum(set.counts)
        push!(table, [label, counts..., total == 0 ? "None" : string(total),
                      format_string("%.1fs", set.seconds)])
    end
    widths = [maximum(row -> textwidth(row[column]), table) for column in eachindex(table[1])]
    for row in table
        println(rpad(row[1], widths[1]), " | ", join(map(lpad, row[2:end], widths[2:end]), "  "))
    end
end

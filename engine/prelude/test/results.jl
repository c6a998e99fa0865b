# Test: the result of one test, and how it prints. An expression is turned to text only when shown.

public Test: Result, Pass, Fail, Error, Broken

abstract type Result end

struct Pass <: Result
    test_type::Symbol
    orig_expr::Any
    value::Any # for `@test_throws`, what was thrown
end

struct Fail <: Result
    test_type::Symbol
    orig_expr::Any
    details::Vector{String}
    source::LineNumberNode
end

struct Error <: Result
    test_type::Symbol
    orig_expr::Any
    value::Any
    source::LineNumberNode
end

struct Broken <: Result
    test_type::Symbol
    orig_expr::Any
end

function show(io::IO, result::Pass)
    print(io, "Test Passed")
    result.test_type === :test_throws && print(io, "\n      Thrown: ", typeof(result.value))
end

show(io::IO, result::Broken) =
    print(io, "Test Broken\n  ", result.test_type === :skipped ? "Skipped: " : "Expression: ", result.orig_expr)

function show(io::IO, result::Fail)
    print(io, "Test Failed at ", result.source.file, ':', result.source.line, "\n  Expression: ", result.orig_expr)
    foreach(line -> print(io, "\n  ", line), result.details)
end

# A value that cannot be printed must not hide the test's result.
function described(@nospecialize(printer), @nospecialize(value))
    try
        return invokelatest(sprint, printer, value)
    catch
        return "a $(typeof(value)) that could not be printed"
    end
end

function show(io::IO, result::Error)
    kind = result.test_type
    print(io, "Error During Test at ", result.source.file, ':', result.source.line, "\n  ",
          kind === :test_error ? "Test threw exception" :
          kind === :test_nonbool ? "Expression evaluated to non-Boolean" :
          kind === :test_unbroken ? "Unexpected Pass" : "Got exception outside of a @test")
    kind === :nontest_error || print(io, "\n  Expression: ", result.orig_expr)
    kind === :test_nonbool && print(io, "\n       Value: ", described(show, result.value))
    kind in (:test_error, :nontest_error) && print(io, "\n  ", described(showerror, result.value))
end

# Tests of what an expression logs, and of what it writes to `stderr`.

public Test: @test_logs, @test_deprecated, @test_warn, @test_nowarn, TestLogger, LogRecord, collect_test_logs

struct LogRecord
    level::Any
    message::Any
    _module::Any
    group::Any
    id::Any
    file::Any
    line::Any
    kwargs::Any
end

mutable struct TestLogger <: AbstractLogger
    logs::Vector{LogRecord}
    min_level::LogLevel
    catch_exceptions::Bool
    respect_maxlog::Bool
    message_limits::IdDict{Any,Int}
end

TestLogger(; min_level = LOG_INFO, catch_exceptions = false, respect_maxlog = true) =
    TestLogger(LogRecord[], min_level, catch_exceptions, respect_maxlog, IdDict{Any,Int}())

min_enabled_level(logger::TestLogger) = logger.min_level
catch_exceptions(logger::TestLogger) = logger.catch_exceptions

function handle_message(logger::TestLogger, level, message, home, group, id, file, line; details...)
    logger.respect_maxlog && !is_within_limit(logger.message_limits, id, get(details, :maxlog, nothing)) && return
    push!(logger.logs, LogRecord(level, message, home, group, id, file, line, details))
end

function collect_test_logs(@nospecialize(body); options...)
    logger = TestLogger(; options...)
    value = with_logger(body, logger)
    return logger.logs, value
end

function fits_log_field(@nospecialize(expected), @nospecialize(field))
    expected isa Regex && return occursin(expected, string(field))
    expected isa Symbol && field isa LogLevel && return String(expected) == lowercase(string(field))
    return expected === Any || isequal(expected, field)
end

fits_log(@nospecialize(pattern), record::LogRecord) =
    all(position -> fits_log_field(pattern[position], getfield(record, position)), 1:length(pattern))

function logs_failure(@nospecialize(patterns), records::Vector{LogRecord}, @nospecialize(code), source::LineNumberNode)
    captured = join((repr((record.level, record.message)) for record in records), ' ')
    return Fail(:test_logs, code, ["Log Pattern: " * join(map(repr, patterns), ' '), "Captured Logs: $captured"], source)
end

function run_logs_test(@nospecialize(body), @nospecialize(patterns), @nospecialize(code), source::LineNumberNode;
                       match_mode::Symbol = :all, broken::Bool = false, options...)
    match_mode in (:all, :any) || throw(ArgumentError("match_mode must be :all or :any"))
    records, value = try
        collect_test_logs(body; options...)
    catch exception
        broken ? conclude_broken_test(Threw(exception), code, source) : report_thrown(Threw(exception), code, source)
        return nothing
    end
    fits = match_mode === :any ? all(pattern -> any(record -> fits_log(pattern, record), records), patterns) :
           length(records) == length(patterns) && all(splat(fits_log), zip(patterns, records))
    broken ? conclude_broken_test(returned(fits), code, source) :
        report_test(fits ? Pass(:test, code, value) : logs_failure(patterns, records, code, source))
    return value
end

macro test_logs(arguments...)
    isempty(arguments) && throw(ArgumentError("@test_logs needs an expression"))
    code, patterns, options = arguments[end], Expr(:tuple), Expr(:parameters)
    for argument in arguments[1:end-1]
        isexpr(argument, :(=), 2) ? push!(options.args, Expr(:kw, argument.args...)) : push!(patterns.args, argument)
    end
    return esc(Expr(:call, run_logs_test, options, :(() -> $code), patterns, QuoteNode(code), QuoteNode(__source__)))
end

# A plain run of Julia counts no test here, so only a missing warning is recorded.
function run_deprecation_test(@nospecialize(body), @nospecialize(text), @nospecialize(code), source::LineNumberNode)
    was_shown = SHOWS_DEPRECATIONS[]
    SHOWS_DEPRECATIONS[] = true
    records, value = try
        collect_test_logs(body)
    finally
        SHOWS_DEPRECATIONS[] = was_shown
    end
    pattern = (:warn, text, Any, :depwarn)
    any(record -> fits_log(pattern, record), records) || report_test(logs_failure((pattern,), records, code, source))
    return value
end

macro test_deprecated(text, code)
    return esc(Expr(:call, run_deprecation_test, :(() -> $code), text, QuoteNode(code), QuoteNode(__source__)))
end

macro test_deprecated(code)
    return esc(Expr(:call, run_deprecation_test, :(() -> $code), Any, QuoteNode(code), QuoteNode(__source__)))
end

function run_warning_test(@nospecialize(body), @nospecialize(expected), @nospecialize(code), source::LineNumberNode)
    buffer = IOBuffer()
    value = redirect_stderr(body, buffer)
    text = String(take!(buffer))
    fits = expected === nothing ? isempty(text) : fits_text(expected, text)
    expected === nothing && print(stderr, text)
    details = ["  Expected: " * (expected === nothing ? "no output" : repr(expected)), "   Printed: " * repr(text)]
    report_test(fits ? Pass(:test, code, value) : Fail(:test_warn, code, details, source))
    return value
end

macro test_warn(expected, code)
    return esc(Expr(:call, run_warning_test, :(() -> $code), expected, QuoteNode(code), QuoteNode(__source__)))
end

macro test_nowarn(code)
    return esc(Expr(:call, run_warning_test, :(() -> $code), nothing, QuoteNode(code), QuoteNode(__source__)))
end

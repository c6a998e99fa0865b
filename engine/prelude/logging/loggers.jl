# The loggers that print, and the one that does not.

struct NullLogger <: AbstractLogger end

min_enabled_level(::NullLogger) = LOG_ABOVE_ALL
handle_message(::NullLogger, arguments...; details...) = nothing

# Without a stream, each prints to whatever `stderr` is at the time.
struct SimpleLogger <: AbstractLogger
    stream::Union{IO,Nothing}
    min_level::LogLevel
    message_limits::IdDict{Any,Int}
end

struct ConsoleLogger <: AbstractLogger
    stream::Union{IO,Nothing}
    min_level::LogLevel
    message_limits::IdDict{Any,Int}
end

const PrintingLogger = Union{SimpleLogger,ConsoleLogger}

SimpleLogger(stream::Union{IO,Nothing} = nothing, level = LOG_INFO) = SimpleLogger(stream, level, IdDict{Any,Int}())
SimpleLogger(level::LogLevel) = SimpleLogger(nothing, level)
ConsoleLogger(stream::Union{IO,Nothing} = nothing, level = LOG_INFO) = ConsoleLogger(stream, level, IdDict{Any,Int}())
ConsoleLogger(level::LogLevel) = ConsoleLogger(nothing, level)

min_enabled_level(logger::PrintingLogger) = logger.min_level

# Counts a message against its `maxlog`.
function is_within_limit(limits::IdDict{Any,Int}, @nospecialize(id), @nospecialize(maxlog))
    maxlog isa Integer || return true
    return (limits[id] = get(limits, id, maxlog) - 1) >= 0
end

function detail_text(logger::PrintingLogger, @nospecialize(value))
    logger isa SimpleLogger && return string(value)
    value isa Tuple{Exception,Any} && (value = value[1])
    return value isa Exception ? sprint(showerror, value) : repr(MIME{Symbol("text/plain")}(), value)
end

function handle_message(logger::PrintingLogger, level, message, home, group, id, file, line; maxlog = nothing, details...)
    is_within_limit(logger.message_limits, id, maxlog) || return nothing
    lines = Any[split(chomp(string(level == LOG_WARN ? "Warning" : level, ": ", message)), '\n')...]
    for (name, value) in details
        parts = split(detail_text(logger, value), '\n')
        push!(lines, length(parts) == 1 ? "  $name = $(parts[1])" : "  $name =")
        length(parts) > 1 && append!(lines, "   " .* parts)
    end
    if logger isa SimpleLogger || !(LOG_INFO <= convert(LogLevel, level) < LOG_WARN)
        push!(lines, "@ $(something(home, "?")) $(something(file, "?")):$(something(line, "?"))")
    end
    for (position, text) in enumerate(lines)
        bracket = length(lines) == 1 ? '[' : position == 1 ? '┌' : position == length(lines) ? '└' : '│'
        println(something(logger.stream, stderr), bracket, ' ', text)
    end
end

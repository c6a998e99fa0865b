# Logging: the macros, the levels, and the interface of a logger.

export @debug, @info, @warn, @error

public Logging: AbstractLogger, LogLevel, NullLogger, SimpleLogger, ConsoleLogger
public Logging: LOG_DEBUG as Debug, LOG_INFO as Info, LOG_WARN as Warn, LOG_ERROR as Error
public Logging: LOG_BELOW_ALL as BelowMinLevel, LOG_ABOVE_ALL as AboveMaxLevel
public Logging: with_logger, current_logger, global_logger, disable_logging, handle_message, shouldlog
public Logging: min_enabled_level, catch_exceptions, @debug, @info, @warn, @error, @logmsg

const CoreLogging = Logging

struct LogLevel
    level::Int32
end

const LOG_BELOW_ALL = LogLevel(-1_000_001)
const LOG_DEBUG = LogLevel(-1000)
const LOG_INFO = LogLevel(0)
const LOG_WARN = LogLevel(1000)
const LOG_ERROR = LogLevel(2000)
const LOG_ABOVE_ALL = LogLevel(1_000_001)

LogLevel(level::LogLevel) = level
convert(::Type{LogLevel}, level::Integer) = LogLevel(level)
isless(a::LogLevel, b::LogLevel) = a.level < b.level
+(level::LogLevel, by::Integer) = LogLevel(level.level + by)
-(level::LogLevel, by::Integer) = LogLevel(level.level - by)

function show(io::IO, level::LogLevel)
    position = findfirst(==(level), (LOG_BELOW_ALL, LOG_DEBUG, LOG_INFO, LOG_WARN, LOG_ERROR, LOG_ABOVE_ALL))
    position === nothing && return print(io, "LogLevel(", level.level, ')')
    print(io, ("BelowMinLevel", "Debug", "Info", "Warn", "Error", "AboveMaxLevel")[position])
end

abstract type AbstractLogger end

function handle_message end
function min_enabled_level end
shouldlog(::AbstractLogger, level, home, group, id) = true
catch_exceptions(::AbstractLogger) = true

const GLOBAL_LOGGER = Ref{AbstractLogger}(ConsoleLogger())
const LEAST_LOG_LEVEL = Ref(LOG_DEBUG)

global_logger() = GLOBAL_LOGGER[]

function global_logger(logger::AbstractLogger)
    previous = GLOBAL_LOGGER[]
    GLOBAL_LOGGER[] = logger
    return previous
end

current_logger() = something(current_task().logger, GLOBAL_LOGGER[])::AbstractLogger

function with_logger(@nospecialize(body), logger::AbstractLogger)
    task = current_task()
    outer = task.logger
    task.logger = logger
    try
        return body()
    finally
        task.logger = outer
    end
end

disable_logging(level::LogLevel) = LEAST_LOG_LEVEL[] = level + 1

# The logger that wants this message, or nothing: the message is then not evaluated.
@noinline function willing_logger(@nospecialize(level), @nospecialize(home), @nospecialize(group), @nospecialize(id))
    rank, logger = convert(LogLevel, level), current_logger()
    rank >= LEAST_LOG_LEVEL[] && rank >= convert(LogLevel, invokelatest(min_enabled_level, logger)) || return nothing
    return invokelatest(shouldlog, logger, level, home, group, id) ? logger : nothing
end

# `place` is the module, the group, the id, the file and the line.
@noinline send_log(logger::AbstractLogger, @nospecialize(level), @nospecialize(message), @nospecialize(place), @nospecialize(details)) =
    (invokelatest(handle_message, logger, level, message, place...; details...); nothing)

@noinline function log_failure(logger::AbstractLogger, @nospecialize(place), @nospecialize(exception))
    invokelatest(catch_exceptions, logger) || rethrow(exception)
    message = "Exception while generating log record in module $(place[1]) at $(place[4]):$(place[5])"
    send_log(logger, LOG_ERROR, message, place, (; exception))
end

const LOG_PLACE_KEYS = (:_module, :_group, :_id, :_file, :_line)

function log_expression(home::Module, source::LineNumberNode, @nospecialize(level), @nospecialize(message), @nospecialize(extras))
    file = string(something(source.file, "?"))
    group = Symbol(splitext(basename(file))[1])
    place = Any[home, QuoteNode(group), QuoteNode(Symbol(nameof(home), '_', string(hash((file, source.line, string(message))) % UInt32; base = 16))), file, source.line]
    details = Expr(:parameters)
    for extra in extras
        is_named = isexpr(extra, :(=), 2) && extra.args[1] isa Symbol
        position = is_named ? findfirst(==(extra.args[1]), LOG_PLACE_KEYS) : nothing
        if position !== nothing
            place[position] = esc(extra.args[2])
        elseif isexpr(extra, :...)
            push!(details.args, esc(extra))
        else
            name, value = is_named ? extra.args : (Symbol(string(extra)), extra)
            push!(details.args, Expr(:call, :(=>), QuoteNode(name), esc(value)))
        end
    end
    return quote
        local level = $level
        local place = ($(place...),)
        local logger = willing_logger(level, place[1], place[2], place[3])
        if logger !== nothing
            try
                send_log(logger, level, $(esc(message)), place, $(Expr(:tuple, details)))
            catch exception
                log_failure(logger, place, exception)
            end
        end
        nothing
    end
end

macro logmsg(level, message, extras...)
    return log_expression(__module__, __source__, esc(level), message, extras)
end

macro debug(message, extras...)
    return log_expression(__module__, __source__, LOG_DEBUG, message, extras)
end

macro info(message, extras...)
    return log_expression(__module__, __source__, LOG_INFO, message, extras)
end

macro warn(message, extras...)
    return log_expression(__module__, __source__, LOG_WARN, message, extras)
end

macro error(message, extras...)
    return log_expression(__module__, __source__, LOG_ERROR, message, extras)
end

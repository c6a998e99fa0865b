# Clocks, the collector, and the reports of `@time` and of the logging macros.

export time, time_ns, GC, Sys, precompile

public Sys: WORD_SIZE
public GC: collect_garbage as gc

const WORD_SIZE = 64

time() = __time()::Float64
time_ns() = __time_ns()::UInt64
collect_garbage(is_full::Bool = true) = (__collect(); nothing)

precompile(signature::Type) = __precompile(signature)::Bool
precompile(f, types::Tuple) = precompile(Tuple{Typeof(f),types...})
precompile(f, types::Type{<:Tuple}) = precompile(f, fieldtypes(types))

function report_time(label, nanoseconds::UInt64, bytes::Int)
    seconds = format_string("%.6f", nanoseconds / 1e9)
    print(label === nothing ? lpad(seconds, 10) : "$label: $seconds", " seconds")
    bytes > 0 && print(" (allocated ", format_bytes(bytes), ')')
    println()
end

function format_bytes(bytes::Integer)
    bytes < 1024 && return counted(bytes, "byte")
    power = min(ndigits(bytes; base = 1024) - 1, 4)
    return format_string("%.3f %s", bytes / 1024^power, ("KiB", "MiB", "GiB", "TiB")[power])
end

function log_message(level::Symbol, message; details...)
    level === :Debug && return nothing
    lines = String[split(string(level === :Warn ? :Warning : level, ": ", message), '\n')...]
    for (name, value) in details
        push!(lines, "  $name = $(repr(value))")
    end
    for (position, line) in enumerate(lines)
        bracket =
            length(lines) == 1 ? '[' : position == 1 ? '┌' : position == length(lines) ? '└' : '│'
        println(stderr, bracket, ' ', line)
    end
end

# Macros that measure an expression's time and memory, and their report.

export @elapsed, @allocated, @timed, @time, @showtime

elapsed_seconds(nanoseconds::UInt64) = Float64(nanoseconds) / 1.0e9

# `result` may read `value`, `nanoseconds` and `bytes`.
function measured(@nospecialize(code), @nospecialize(result))
    return quote
        local bytes_before = $__allocated_bytes()::Int
        local start = $__time_ns()::UInt64
        local value = $(esc(code))
        local nanoseconds = $__time_ns()::UInt64 - start
        local bytes = $__allocated_bytes()::Int - bytes_before
        $result
    end
end

macro elapsed(code)
    return measured(code, :(elapsed_seconds(nanoseconds)))
end

# Handing a wide result to the interpreter would box it, so a plain call drops one where it is made.
function without_result(@nospecialize(code))
    isexpr(code, :call) && length(code.args) <= 5 || return code
    callee = code.args[1]
    is_syntax = callee isa Symbol && (callee in (:ccall, :new, :^) || startswith(String(callee), '.'))
    is_syntax || any(part -> isexpr(part, (:kw, :parameters, :...)), code.args) ? code :
        Expr(:call, call_for_effect, code.args...)
end

@inline unless_bits(result) = isbits(result) ? nothing : result
@inline call_for_effect(f) = unless_bits(f())
@inline call_for_effect(f, a) = unless_bits(f(a))
@inline call_for_effect(f, a, b) = unless_bits(f(a, b))
@inline call_for_effect(f, a, b, c) = unless_bits(f(a, b, c))
@inline call_for_effect(f, a, b, c, d) = unless_bits(f(a, b, c, d))

# Between these two natives the engine runs what a warm call would, and counts none of its own work.
macro allocated(code)
    return quote
        local start = $__begin_measuring()
        $(esc(without_result(code)))
        $__end_measuring(start)::Int
    end
end

macro timed(code)
    return quote
        local bytes_before = $__begin_measuring()
        local start = $__time_ns()::UInt64
        local value = $(esc(code))
        local nanoseconds = $__time_ns()::UInt64 - start
        local bytes = $__end_measuring(bytes_before)::Int
        (value = value, time = elapsed_seconds(nanoseconds), bytes = bytes)
    end
end

macro time(label, code)
    return measured(code, :(report_time($(esc(label)), nanoseconds, bytes); value))
end

macro time(code)
    return measured(code, :(report_time(nothing, nanoseconds, bytes); value))
end

macro showtime(code)
    return measured(code, :(report_time($(string(code)), nanoseconds, bytes); value))
end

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

# The exceptions being handled, the frames that each left on its way to its `catch`, and those
# that are running. Machine code leaves a frame only for an exception, so the last lack its.

export backtrace, catch_backtrace, current_exceptions, stacktrace, StackTraces

public StackTraces: StackFrame, StackTrace, stacktrace
internal StackTraces: lookup_frame as lookup

struct StackFrame
    func::Symbol
    file::Symbol
    line::Int
    inlined::Bool
    from_c::Bool
end

StackFrame(func, file, line, inlined = false) = StackFrame(func, file, line, inlined, false)

const StackTrace = Vector{StackFrame}

show(io::IO, frame::StackFrame) =
    print(io, frame.func, " at ", frame.file, ':', frame.line, frame.inlined ? " [inlined]" : "")

function frames_of(trace)
    frames, position = StackFrame[], 0
    while (parts = __trace_frame(trace, position)) !== nothing
        append!(frames, Iterators.repeated(StackFrame(front(parts)...), last(parts)::Int))
        position += 1
    end
    return frames
end

@noinline function catch_backtrace()
    caught = __caught_exception(__exception_stack(), 0)
    return caught === nothing ? StackFrame[] : frames_of(caught[2])
end

# Whether this file's own frames are there depends on what has been compiled.
@noinline backtrace() = filter!(frame -> frame.file !== Symbol(@__FILE__), frames_of(__running_trace()))

stacktrace(with_c_frames::Bool = false) = backtrace()
stacktrace(frames::StackTrace, with_c_frames::Bool = false) = copy(frames)
lookup_frame(frame::StackFrame) = [frame]

function show_backtrace(io::IO, frames::AbstractVector)
    isempty(frames) || print(io, "\nStacktrace:")
    repeats, number = 1, 0
    for (position, frame) in enumerate(frames)
        position < length(frames) && frames[position+1] === frame && (repeats += 1; continue)
        print(io, "\n [", number += 1, "] ", frame, repeats > 1 ? " (repeats $repeats times)" : "")
        repeats = 1
    end
end

function showerror(io::IO, exception, frames; backtrace::Bool = true)
    showerror(io, exception)
    backtrace && frames !== nothing && show_backtrace(io, frames)
    return nothing
end

# The root cause comes first.
struct ExceptionStack <: AbstractArray{Any,1}
    stack::Vector{Any}
end

size(caught::ExceptionStack) = size(caught.stack)
getindex(caught::ExceptionStack, position::Int) = caught.stack[position]

@noinline function current_exceptions(task::Task = current_task(); backtrace::Bool = true)
    is_own, stack = task === current_task(), Any[]
    is_own || istaskdone(task) ||
        error("Inspecting the exception stack of a task which might be running concurrently isn't allowed.")
    top = is_own ? __exception_stack() : task.causes
    top === nothing && istaskfailed(task) &&
        push!(stack, (exception = task.result, backtrace = backtrace ? StackFrame[] : nothing))
    while top !== nothing && (caught = __caught_exception(top, length(stack))) !== nothing
        frames = backtrace ? frames_of(caught[2]) : nothing
        pushfirst!(stack, (exception = caught[1], backtrace = frames))
    end
    return ExceptionStack(stack)
end

function show_exception_stack(io::IO, caught::ExceptionStack)
    for position in length(caught):-1:1
        showerror(io, caught[position]...)
        position > 1 && print(io, "\n\ncaused by: ")
    end
end

function show(io::IO, caught::ExceptionStack)
    print(io, length(caught), "-element ExceptionStack", isempty(caught) ? "" : ":\n")
    show_exception_stack(io, caught)
end

show(io::IO, ::MIME{Symbol("text/plain")}, caught::ExceptionStack) = show(io, caught)
display_error(io::IO, caught::ExceptionStack) =
    (print(io, "ERROR: "); show_exception_stack(io, caught); println(io))

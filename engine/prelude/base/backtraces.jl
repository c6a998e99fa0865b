# The exceptions being handled, and the frames that each left on its way to its `catch`.
#
# Frames are recorded only as an exception leaves them, so there is no `backtrace()`.

export catch_backtrace, current_exceptions, stacktrace, StackTraces

public StackTraces: StackFrame, StackTrace, stacktrace

struct StackFrame
    func::Symbol
    file::Symbol
    line::Int
    inlined::Bool
end

const StackTrace = Vector{StackFrame}

show(io::IO, frame::StackFrame) =
    print(io, frame.func, " at ", frame.file, ':', frame.line, frame.inlined ? " [inlined]" : "")

caught_frames(depth::Int, count::Int) =
    StackFrame[StackFrame(__caught_frame(depth, frame)...) for frame in 0:count-1]

@noinline function catch_backtrace()
    caught = __caught_exception(0)
    return caught === nothing ? StackFrame[] : caught_frames(0, caught[2])
end

stacktrace(frames::StackTrace, with_c_frames::Bool = false) = copy(frames)

function show_backtrace(io::IO, frames::AbstractVector)
    isempty(frames) || print(io, "\nStacktrace:")
    for (number, frame) in enumerate(frames)
        print(io, "\n [", number, "] ", frame)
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
    task === current_task() || error("only the running task's exception stack can be inspected")
    stack = Any[]
    while (caught = __caught_exception(length(stack))) !== nothing
        frames = backtrace ? caught_frames(length(stack), caught[2]) : nothing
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

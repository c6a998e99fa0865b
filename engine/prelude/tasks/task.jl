# Tasks, their results and failures, and the conditions that they wait on.

export Task, TaskFailedException, CompositeException, Condition
export fetch, istaskdone, istaskfailed, istaskstarted, notify

# What __fiber_state answers.
const FIBER_RUNNING = 1
const FIBER_ENDED = 2

mutable struct Task
    code::Any
    state::Symbol    # :runnable, :done or :failed
    result::Any      # or the exception
    causes::Any      # its exception stack, if it has failed by itself; otherwise nothing
    fiber::Any       # nothing until it starts
    scheduler::Any   # nothing until it is scheduled
    is_ready::Bool   # it stands in its scheduler's queue
    awaited::Any     # the Condition that may wake it, or nothing
    message::Any     # what its wait() will return, or throw
    must_throw::Bool
    ended::Any       # a Condition
    logger::Any      # of `with_logger`, here or in the task that made this one; or nothing
    storage::Any     # of task_local_storage, or nothing
    sticky::Bool     # false if any thread may run it
    const world::Any # of the code that made it, in which it runs
    finalizer_holds::Int # locks that it holds, and other reasons to put finalizers off
    origin::Any      # the scheduler of the host's thread that it stems from, once it is scheduled
    era::Int         # the cancellations before it or its forebear went to the pool; otherwise -1
    const random_state::Any # an Xoshiro, or nothing if it uses the engine's
    Task(code, logger::Union{AbstractLogger,Nothing}) =
        new(code, :runnable, nothing, nothing, nothing, nothing, false, nothing, nothing, false, Condition(),
            logger, nothing, true, code === nothing ? nothing : __hold_running_world(), 0,
            nothing, -1, HAS_POOL && code !== nothing ? split_random_state() : nothing)
end

Task(code) = Task(code, current_task().logger)

mutable struct Condition
    waiters::Vector{Task}
    Condition() = new(Task[])
end

# Puts the running task among the waiters. It then calls `wait()`, outside of `exclusively`.
function enlist(condition::Condition)
    task = task_to_suspend()
    push!(condition.waiters, task)
    task.awaited = condition
    return nothing
end

function wait(condition::Condition)
    exclusively(() -> enlist(condition))
    return wait()
end

# Calls `attempt` exclusively, now and after each notice, until it gives true.
function retry_on(attempt::F, condition::Condition) where {F}
    while !exclusively(() -> attempt() || (enlist(condition); false))::Bool
        wait()
    end
    return nothing
end

# A waiter that something else has woken since is passed over.
function wake_waiters(condition::Condition, message = nothing, all::Bool = true, error::Bool = false)
    woken = 0
    while !isempty(condition.waiters) && (all || woken == 0)
        task = popfirst!(condition.waiters)
        task.awaited === condition || continue
        make_ready(task, message, error)
        woken += !is_cancelled(task)
    end
    return woken
end

notify(condition::Condition, message = nothing; all::Bool = true, error::Bool = false) =
    exclusively(() -> wake_waiters(condition, message, all, error))::Int

function end_task(task::Task, state::Symbol, result)
    task.result = result
    task.state = state
    task.code = nothing
    wake_waiters(task.ended::Condition)
    return nothing
end

# The first function on each fiber's stack.
function run_task(task::Task)
    outcome = try
        take_message(task)
        Pair{Symbol,Any}(:done, task.world === nothing ? task.code() : __call_in_held_world(task.world, task.code))
    catch exception
        task.causes = __exception_stack()
        Pair{Symbol,Any}(:failed, exception)
    end
    exclusively(() -> end_task(task, outcome.first, outcome.second))
end

istaskstarted(task::Task) = task.fiber !== nothing || task === scheduler().root
istaskfailed(task::Task) = istaskdone(task) && task.state === :failed

# A cancellation ends a task without running any more of its code.
function was_cut_short(task::Task)
    state = task.fiber === nothing ? nothing : __fiber_state(task.fiber)
    state === FIBER_RUNNING && return false
    owner = task.scheduler
    HAS_POOL && owner isa Scheduler && owner.running === task && return false # its worker will say why
    return state === FIBER_ENDED || is_cancelled(task)
end

function end_if_cut_short(task::Task)
    task.state === :runnable && was_cut_short(task) && end_task(task, :failed, InterruptException())
    return nothing
end

function istaskdone(task::Task)
    return exclusively() do
        end_if_cut_short(task)
        task.state !== :runnable
    end::Bool
end

function wait_until_done(task::Task)
    task === current_task() && error("deadlock: a task cannot wait for itself")
    HAS_POOL || istaskdone(task) || claim_for_thread(task)
    retry_on(() -> istaskdone(task), task.ended::Condition)
    HAS_POOL || return nothing
    own = scheduler()
    exclusively(() -> honor_exit_request(own))
    return nothing
end

function wait(task::Task)
    wait_until_done(task)
    task.state === :failed && throw(TaskFailedException(task))
    return nothing
end

fetch(value) = value

function fetch(task::Task)
    wait(task)
    return task.result
end

function getproperty(task::Task, name::Symbol)
    name === :exception || return getfield(task, name)
    return istaskfailed(task) ? getfield(task, :result) : nothing
end

show(io::IO, task::Task) = print(io, "Task (", task.state, ") @", repr(objectid(task)))

struct TaskFailedException <: Exception
    task::Task
end

function showerror(io::IO, failure::TaskFailedException)
    print(io, "TaskFailedException\n\n    nested task error: ")
    showerror(io, failure.task.result)
end

struct CompositeException <: Exception
    exceptions::Vector{Any}
end

CompositeException() = CompositeException(Any[])
length(composite::CompositeException) = length(composite.exceptions)
iterate(composite::CompositeException, state...) = iterate(composite.exceptions, state...)

function showerror(io::IO, composite::CompositeException)
    count = length(composite)
    count == 0 && return print(io, "CompositeException()")
    showerror(io, composite.exceptions[1])
    count > 1 && print(io, "\n\n...and ", count - 1, " more exception", count > 2 ? "s" : "", ".\n")
    return nothing
end

add_to_sync(tasks, task::Task) = exclusively(() -> push!(tasks, task))

# The end of @sync. Tasks may add further ones meanwhile.
function wait_for_tasks(tasks)
    failures = Any[]
    position = 0
    while position < exclusively(() -> length(tasks))::Int
        index = position += 1
        task = exclusively(() -> tasks[index])
        wait_until_done(task)
        istaskfailed(task) && push!(failures, TaskFailedException(task))
    end
    isempty(failures) || throw(CompositeException(failures))
    return nothing
end

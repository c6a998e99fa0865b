# Decides which task runs. Each thread has a scheduler of its own, and tasks stay with theirs.
#
# A task that waits suspends its fiber. The thread's root task has none, so it waits by resuming
# the ready tasks in turn until its own turn comes. So does a task within a call from the host.

export current_task, schedule, sleep, wait, yield

mutable struct Scheduler
    const id::Int           # 1 for a thread of the host's, more for a worker: see pool.jl
    const root::Task
    const ready::Vector{Task}
    const alarms::Vector{Alarm}   # the latest first
    const bell::Any         # ends its thread's doze
    is_idle::Bool           # of a worker: it has found nothing to run
    running::Any            # of a worker: the task that it has taken, or nothing
    exit_request::Any       # from a worker's task that stems from this thread, or nothing
    function Scheduler(id::Int)
        made = new(id, Task(nothing, nothing), Task[], Alarm[], __bell_of(id - 1), true, nothing, nothing)
        made.root.scheduler = made.root.origin = made
        return made
    end
end

struct Alarm
    time::UInt64
    condition::Condition
end

function scheduler()
    existing = __thread_scheduler()
    existing isa Scheduler && return existing
    made = Scheduler(1)
    __thread_scheduler(made)
    return made
end

function current_task()
    task = __fiber_task()
    return task isa Task ? task : scheduler().root
end

# Gives the task's scheduler, which is this thread's if it had none.
function claim_for_thread(task::Task)
    own = scheduler()
    if task.scheduler === nothing
        parent = current_task()
        task.scheduler, task.origin, task.era = own, parent.origin, parent.era
    end
    HAS_POOL || task.scheduler === own || error("the task belongs to another thread")
    return task.scheduler::Scheduler
end

function make_ready(task::Task, message, is_error::Bool)
    owner = claim_for_thread(task)
    task.message = message
    task.must_throw = is_error
    task.awaited = nothing
    task.is_ready || push!(owner.ready, task)
    task.is_ready = true
    HAS_POOL && wake(owner)
    return task
end

function schedule(task::Task, message = nothing; error::Bool = false)
    exclusively() do
        (task.is_ready || istaskdone(task)) && throw(ErrorException("schedule: Task not runnable"))
        make_ready(task, message, error)
    end
    return task
end

# The running task, about to wait. A worker may have answered an earlier wait of a root task's
# after a cancellation ended it.
function task_to_suspend()
    task = current_task()
    if HAS_POOL && task.is_ready && task.fiber === nothing
        filter!(other -> other !== task, scheduler().ready)
        task.is_ready = false
    end
    task.awaited = nothing
    return task
end

function take_message(task::Task)
    message = task.message
    task.message = nothing
    task.must_throw || return message
    task.must_throw = false
    throw(message)
end

function ring_alarms(own::Scheduler)
    while !isempty(own.alarms) && own.alarms[end].time <= __time_ns()::UInt64
        notify(pop!(own.alarms).condition)
    end
end

# A task that is resuming another cannot itself be resumed.
function can_resume(own::Scheduler, task::Task)
    task === own.root && return false
    return task.fiber === nothing || __fiber_state(task.fiber) !== FIBER_RUNNING
end

function take_next(own::Scheduler, waiting::Task)
    ring_alarms(own)
    for index in 1:length(own.ready)
        task = own.ready[index]
        (task === waiting || can_resume(own, task)) || continue
        index == 1 ? popfirst!(own.ready) : deleteat!(own.ready, index)
        task.is_ready = false
        return task
    end
    return HAS_POOL && claim_shared_task(own) ? take_next(own, waiting) : nothing
end

# In nanoseconds, or -1 without an alarm.
function time_to_alarm(own::Scheduler)
    isempty(own.alarms) && return -1
    now = __time_ns()::UInt64
    return (max(own.alarms[end].time, now) - now) % Int
end

function resume(task::Task)
    if is_cancelled(task)
        exclusively(() -> give_up_task(task, InterruptException()))
    elseif !istaskdone(task)
        task.fiber === nothing && exclusively(() -> task.fiber = __fiber_make(task))
        __fiber_resume(task.fiber)
    end
    return nothing
end

function resume_others(own::Scheduler, waiting::Task)
    may_get_help = workers_can_run()
    while true
        next = exclusively() do
            HAS_POOL && honor_exit_request(own)
            task = take_next(own, waiting)
            task === nothing || return task
            if isempty(own.alarms) && !(may_get_help && workers_have_work())
                waiting.awaited = nothing
                error("deadlock: every task is waiting")
            end
            time_to_alarm(own)
        end
        next === waiting && return nothing
        next isa Task ? resume(next) : __doze(own.bell, next)
    end
end

function wait()
    task = current_task()
    __fiber_suspend()::Bool || resume_others(scheduler(), task)
    return take_message(task)
end

function yield()
    __require_switchable()
    exclusively() do
        HAS_POOL && claim_shared_task(scheduler())
        make_ready(current_task(), nothing, false)
    end
    return wait()
end

# Puts `task` first in its thread's queue, and the running task last in its own.
function give_turn_to(task::Task, message)
    make_ready(current_task(), nothing, false)
    schedule(task, message)
    ready = (task.scheduler::Scheduler).ready
    pushfirst!(ready, pop!(ready))
    return nothing
end

function yield(task::Task, message = nothing)
    __require_switchable()
    exclusively(() -> give_turn_to(task, message))
    return wait()
end

function sleep(seconds::Real)
    seconds >= 0 || throw(ArgumentError("cannot sleep for $seconds seconds"))
    alarm = Alarm(__time_ns()::UInt64 + ceil(UInt64, min(1e9 * seconds, 1e18)), Condition())
    alarms = scheduler().alarms
    exclusively() do
        index = length(alarms) + 1
        while index > 1 && alarms[index - 1].time <= alarm.time
            index -= 1
        end
        insert!(alarms, index, alarm)
    end
    wait(alarm.condition)
    return nothing
end

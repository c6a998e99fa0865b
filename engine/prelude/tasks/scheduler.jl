# Decides which task runs. Each host thread has a scheduler of its own, and tasks stay with theirs.
#
# A task that waits suspends its fiber. The thread's root task has none, so it waits by resuming
# the ready tasks in turn until its own turn comes. So does a task within a call from the host.

export current_task, schedule, sleep, wait, yield

mutable struct Scheduler
    root::Task
    ready::Vector{Task}
    alarms::Vector{Alarm}   # the latest first
end

struct Alarm
    time::UInt64
    condition::Condition
end

function scheduler()
    existing = __thread_scheduler()
    existing isa Scheduler && return existing
    made = Scheduler(Task(nothing, nothing), Task[], Alarm[])
    made.root.scheduler = made
    __thread_scheduler(made)
    return made
end

function current_task()
    task = __fiber_task()
    return task isa Task ? task : scheduler().root
end

function claim_for_thread(task::Task)
    own = scheduler()
    task.scheduler === nothing && (task.scheduler = own)
    task.scheduler === own || error("the task belongs to another thread")
    return own
end

function make_ready(task::Task, message, is_error::Bool)
    own = claim_for_thread(task)
    task.message = message
    task.must_throw = is_error
    task.awaited = nothing
    task.is_ready || push!(own.ready, task)
    task.is_ready = true
    return task
end

function schedule(task::Task, message = nothing; error::Bool = false)
    (task.is_ready || istaskdone(task)) && throw(ErrorException("schedule: Task not runnable"))
    return make_ready(task, message, error)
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
    for index in 1:length(own.ready)
        task = own.ready[index]
        (task === waiting || can_resume(own, task)) || continue
        index == 1 ? popfirst!(own.ready) : deleteat!(own.ready, index)
        task.is_ready = false
        return task
    end
    return nothing
end

function resume_others(own::Scheduler, waiting::Task)
    while true
        ring_alarms(own)
        task = take_next(own, waiting)
        task === waiting && return nothing
        if task !== nothing
            task.fiber === nothing && (task.fiber = __fiber_make(task))
            istaskdone(task) || __fiber_resume(task.fiber)
        elseif isempty(own.alarms)
            waiting.awaited = nothing
            error("deadlock: every task is waiting")
        else
            now = __time_ns()::UInt64
            __doze(max(own.alarms[end].time, now) - now)
        end
    end
end

function wait()
    task = current_task()
    __fiber_suspend()::Bool || resume_others(scheduler(), task)
    return take_message(task)
end

function yield()
    make_ready(current_task(), nothing, false)
    return wait()
end

function yield(task::Task, message = nothing)
    own = scheduler()
    make_ready(current_task(), nothing, false)
    schedule(task, message)
    pushfirst!(own.ready, pop!(own.ready))
    return wait()
end

function sleep(seconds::Real)
    seconds >= 0 || throw(ArgumentError("cannot sleep for $seconds seconds"))
    alarm = Alarm(__time_ns()::UInt64 + ceil(UInt64, min(1e9 * seconds, 1e18)), Condition())
    alarms = scheduler().alarms
    index = length(alarms) + 1
    while index > 1 && alarms[index - 1].time <= alarm.time
        index -= 1
    end
    insert!(alarms, index, alarm)
    wait(alarm.condition)
    return nothing
end

# Shares spawned tasks among the threads of the pool, if the host has asked for one.
#
# A task goes to a worker that has nothing to do, or else waits in one queue for the first thread
# that has none. A host's thread takes only tasks that stem from its own. Once a task has been
# given to a thread it stays there. Queues, conditions and channels change only `exclusively`.

const WORKER_COUNT = __worker_count()::Int
const HAS_POOL = WORKER_COUNT > 0

const WORKERS = Scheduler[Scheduler(number + 1) for number in 1:WORKER_COUNT]
const UNCLAIMED_TASKS = Task[]

# `f` must not wait. A cancellation lets it finish.
@inline exclusively(f::F) where {F} = __call_whole(f)

is_worker(own::Scheduler) = own.id > 1
workers_can_run() = HAS_POOL && __workers_can_run()::Bool
workers_have_work() = any(worker -> !worker.is_idle || !isempty(worker.alarms), WORKERS)

# A cancellation ends all that was spawned before it, whether running, waiting or yet to start.
is_cancelled(task::Task) = HAS_POOL && task.era >= 0 && task.era != __cancellation_count()::Int

function wake(other::Scheduler)
    other.is_idle = false
    other === __thread_scheduler() || __ring(other.bell)
    return nothing
end

# `id` is that of the thread that must run it, or 0 for any.
function share_task(task::Task, id::Int)
    parent = current_task()
    origin = parent.origin::Scheduler
    task.origin = origin
    task.era = parent.era >= 0 ? parent.era : __cancellation_count()::Int
    exclusively() do
        index = id == 0 ? findfirst(worker -> worker.is_idle, WORKERS) : id - 1
        if index === nothing
            task.is_ready = true
            push!(UNCLAIMED_TASKS, task)
            wake(origin)
        else
            task.scheduler = index == 0 ? origin : WORKERS[index]
            make_ready(task, nothing, false)
        end
    end
    return task
end

function claim_shared_task(own::Scheduler)
    index = findfirst(task -> is_worker(own) || task.origin === own, UNCLAIMED_TASKS)
    index === nothing && return false
    task = UNCLAIMED_TASKS[index]
    task.scheduler = own
    push!(own.ready, task)
    index == 1 ? popfirst!(UNCLAIMED_TASKS) : deleteat!(UNCLAIMED_TASKS, index)
    return true
end

# The task was running when `exception` went past all of its handlers.
function give_up_task(task::Task, exception)
    if exception isa ExitRequest
        origin = task.origin::Scheduler
        origin.exit_request = exception
        wake(origin)
    end
    task.state === :runnable && end_task(task, :failed, exception)
    return nothing
end

# To be called `exclusively`.
function honor_exit_request(own::Scheduler)
    request, own.exit_request = own.exit_request, nothing
    request === nothing || __abandon(request)
    return nothing
end

# A worker's turn in the engine, which `ending` cut short the last time unless it is nothing.
# Gives the nanoseconds until its next alarm, or -1.
function serve_tasks(number::Int, @nospecialize(ending))
    own = WORKERS[number]
    __thread_scheduler(own)
    ending === nothing || exclusively() do
        own.running === nothing || give_up_task(own.running, ending)
        own.running = nothing
    end
    while true
        next = exclusively() do
            previous, own.running = own.running, nothing
            previous === nothing || end_if_cut_short(previous)
            task = take_next(own, own.root)
            own.running = task
            own.is_idle = task === nothing
            task === nothing ? time_to_alarm(own) : task
        end
        next isa Task || return next
        resume(next)
    end
end

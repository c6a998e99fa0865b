# Threads.@spawn and Threads.@threads, whose tasks run on the pool or else on the thread that made
# them, and the storage that each task has to itself.

export Threads, task_local_storage

public Threads: @spawn, @threads, nthreads, threadid, maxthreadid, threadpool, nthreadpools, threadpoolsize

nthreads(pool::Symbol = :default) = threadpoolsize(pool)
threadpoolsize(pool::Symbol = :default) =
    pool === :default ? WORKER_COUNT + 1 : pool === :interactive ? 0 : throw(ArgumentError("invalid threadpool specified"))
nthreadpools() = 2
maxthreadid() = nthreads()
threadid() = HAS_POOL ? scheduler().id : 1
threadid(task::Task) = !HAS_POOL ? 1 : task.scheduler === nothing ? 0 : (task.scheduler::Scheduler).id
threadpool(thread::Union{Integer,Task} = 1) = :default

function spawn_task(task::Task, id::Int = 0)
    __require_threads()
    task.sticky = false
    return workers_can_run() ? share_task(task, id) : schedule(task)
end

macro spawn(code)
    return started_task_expression(code, spawn_task)
end

macro spawn(pool, code)
    return :(threadpoolsize($(esc(pool))); $(started_task_expression(code, spawn_task)))
end

# Gives each thread's task one stretch of the positions of `items`.
function run_on_threads(work, items, is_static::Bool)
    __require_threads()
    count, parts = length(items), nthreads()
    stretch(part) = firstindex(items) .+ (count * (part - 1) ÷ parts:count * part ÷ parts - 1)
    wait_for_tasks([spawn_task(Task(() -> work(items, stretch(part))), is_static ? part : 0) for part in 1:parts])
end

macro threads(parts...)
    loop = last(parts)
    length(parts) == 1 || length(parts) == 2 && parts[1] in (QuoteNode(:static), QuoteNode(:dynamic)) ||
        throw(ArgumentError("unsupported schedule argument in @threads"))
    isexpr(loop, :for) || throw(ArgumentError("@threads requires a `for` loop expression"))
    isexpr(loop.args[1], :(=)) || throw(ArgumentError("nested outer loops are not currently supported by @threads"))
    variable, source = loop.args[1].args
    return quote
        run_on_threads($(esc(source)), $(parts[1] == QuoteNode(:static))) do items, positions
            for position in positions
                local $(esc(variable)) = @inbounds items[position]
                $(esc(loop.args[2]))
            end
        end
    end
end

function task_local_storage()
    task = current_task()
    task.storage === nothing && (task.storage = IdDict{Any,Any}())
    return task.storage::IdDict{Any,Any}
end

task_local_storage(key) = task_local_storage()[key]
task_local_storage(key, value) = task_local_storage()[key] = value

function task_local_storage(f::Function, key, value)
    storage = task_local_storage()
    earlier = haskey(storage, key) ? Some(storage[key]) : nothing
    storage[key] = value
    try
        return f()
    finally
        earlier === nothing ? delete!(storage, key) : storage[key] = something(earlier)
    end
end

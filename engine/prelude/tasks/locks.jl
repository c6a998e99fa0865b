# Locks, and the events, semaphores and conditions that are made of them.
#
# A lock works between the tasks of different host threads, which cannot count on waking each other.
# So a task waits in a lock's queue only while the owner stems from the same one, and polls otherwise.

export ReentrantLock, lock, unlock, trylock, islocked, @lock

public Threads: SpinLock, Event, LockedCondition as Condition

abstract type AbstractLock end

mutable struct ReentrantLock <: AbstractLock
    locked_by::Any # a Task, or nothing
    reentrancy_cnt::Int
    const released::Condition
    is_awaited::Bool # with a pool: set before a waiter looks at `locked_by`, read after that is cleared
    ReentrantLock() = new(nothing, 0, Condition(), false)
end

# With several tasks on one thread, a lock that only spun would never see its owner run.
struct SpinLock <: AbstractLock
    inner::ReentrantLock
    SpinLock() = new(ReentrantLock())
end

islocked(guard::ReentrantLock) = load_field(guard, :locked_by) !== nothing

function trylock(guard::ReentrantLock)
    task = current_task()
    owner = exchange_field(guard, :locked_by, nothing, task)
    owner === nothing || owner === task || return false
    guard.reentrancy_cnt += 1
    task.finalizer_holds += 1
    return true
end

function lock(guard::ReentrantLock)
    while !trylock(guard)
        owner = exclusively() do
            HAS_POOL && swapfield!(guard, :is_awaited, true)
            holder = load_field(guard, :locked_by)
            holder isa Task && holder.origin === current_task().origin && enlist(guard.released)
            holder
        end
        owner isa Task && (owner.origin === current_task().origin ? wait() : sleep(1e-5))
    end
    return nothing
end

function assert_havelock(guard::ReentrantLock)
    load_field(guard, :locked_by) === current_task() || throw(ConcurrencyViolationError("lock must be held"))
    return nothing
end

function unlock(guard::ReentrantLock)
    task = current_task()
    load_field(guard, :locked_by) === task ||
        error(islocked(guard) ? "unlock from wrong thread" : "unlock count must match lock count")
    task.finalizer_holds -= 1
    (guard.reentrancy_cnt -= 1) > 0 && return nothing
    HAS_POOL || isempty(guard.released) || notify(guard.released)
    exchange_field(guard, :locked_by, task, nothing)
    HAS_POOL && exchange_field(guard, :is_awaited, true, false) && notify(guard.released)
    return nothing
end

islocked(guard::SpinLock) = islocked(guard.inner)
trylock(guard::SpinLock) = !islocked(guard) && trylock(guard.inner)
unlock(guard::SpinLock) = unlock(guard.inner)
assert_havelock(guard::SpinLock) = assert_havelock(guard.inner)
function lock(guard::SpinLock)
    load_field(guard.inner, :locked_by) === current_task() && error("deadlock: a SpinLock is not reentrant")
    return lock(guard.inner)
end

function holding(f, guard)
    try
        return f()
    finally
        unlock(guard)
    end
end

lock(f, guard::AbstractLock) = (lock(guard); holding(f, guard))
trylock(f, guard::AbstractLock) = trylock(guard) && holding(f, guard)
lock(::IO) = nothing
unlock(::IO) = nothing

macro lock(guard, code)
    return quote
        local held = $(esc(guard))
        lock(held)
        try
            $(esc(code))
        finally
            unlock(held)
        end
    end
end

macro lock_nofail(guard, code)
    return :(@lock $(esc(guard)) $(esc(code)))
end

deepcopy_internal(guard::ReentrantLock, copies::IdDict) = get!(ReentrantLock, copies, guard)

# Threads.Condition, which packages also know by its own name.
const GenericCondition = LockedCondition

struct LockedCondition{L<:AbstractLock}
    waiting::Condition
    lock::L
end

LockedCondition(guard::AbstractLock = ReentrantLock()) = LockedCondition(Condition(), guard)
lock(condition::LockedCondition) = lock(condition.lock)
lock(f, condition::LockedCondition) = lock(f, condition.lock)
unlock(condition::LockedCondition) = unlock(condition.lock)
trylock(condition::LockedCondition) = trylock(condition.lock)
islocked(condition::LockedCondition) = islocked(condition.lock)
isempty(condition::LockedCondition) = isempty(condition.waiting)
isempty(condition::Condition) = isempty(condition.waiters)

function notify(condition::LockedCondition, message = nothing; options...)
    assert_havelock(condition.lock)
    return notify(condition.waiting, message; options...)
end

function wait(condition::LockedCondition)
    guard = condition.lock
    assert_havelock(guard)
    depth = guard isa ReentrantLock ? guard.reentrancy_cnt : 1
    exclusively(() -> enlist(condition.waiting))
    foreach(_ -> unlock(guard), 1:depth)
    try
        return wait()
    finally
        foreach(_ -> lock(guard), 1:depth)
    end
end

# Events and semaphores

mutable struct Event
    const notify::LockedCondition{ReentrantLock}
    const autoreset::Bool
    set::Bool
    Event(autoreset::Bool = false) = new(LockedCondition(), autoreset, false)
end

function wait(event::Event)
    lock(event.notify) do
        event.set ? (event.set = !event.autoreset) : wait(event.notify)
    end
    return nothing
end

function notify(event::Event)
    lock(event.notify) do
        woken = notify(event.notify; all = !event.autoreset)
        event.set = !event.autoreset || woken == 0
    end
    return nothing
end

reset(event::Event) = (lock(() -> event.set = false, event.notify); nothing)

mutable struct Semaphore
    const sem_size::Int
    curr_cnt::Int
    const cond_wait::LockedCondition{ReentrantLock}
    Semaphore(size) = size > 0 ? new(size, 0, LockedCondition()) : throw(ArgumentError("Semaphore size must be > 0"))
end

function acquire(semaphore::Semaphore)
    lock(semaphore.cond_wait) do
        while semaphore.curr_cnt >= semaphore.sem_size
            wait(semaphore.cond_wait)
        end
        semaphore.curr_cnt += 1
    end
    return nothing
end

function acquire(f, semaphore::Semaphore)
    acquire(semaphore)
    try
        return f()
    finally
        release(semaphore)
    end
end

function release(semaphore::Semaphore)
    lock(semaphore.cond_wait) do
        semaphore.curr_cnt > 0 || error("release count must match acquire count")
        semaphore.curr_cnt -= 1
        notify(semaphore.cond_wait; all = false)
    end
    return nothing
end

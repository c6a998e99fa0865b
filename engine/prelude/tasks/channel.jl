# Channels: queues between the tasks of one thread, or of the pool.

export AbstractChannel, Channel, InvalidStateException, bind, isopen, isready, put!

abstract type AbstractChannel{T} end

struct InvalidStateException <: Exception
    msg::String
    state::Symbol
end

showerror(io::IO, exception::InvalidStateException) = print(io, "InvalidStateException: ", exception.msg)

mutable struct Channel{T} <: AbstractChannel{T}
    items::Vector{T}
    capacity::Int
    closed_by::Any   # the exception for those who come too late, or nothing
    filled::Condition
    drained::Condition
    takers::Vector{Task}   # without capacity, items go straight to these
    function Channel{T}(capacity::Real = 0) where {T}
        capacity >= 0 || throw(ArgumentError("Channel size must be either 0, a positive integer or Inf"))
        room = capacity == Inf ? typemax(Int) : Int(capacity)
        return new{T}(T[], room, nothing, Condition(), Condition(), Task[])
    end
end

Channel(capacity::Real = 0) = Channel{Any}(capacity)
Channel(producer::Function, capacity = 0) = Channel{Any}(producer, capacity)

function Channel{T}(producer::Function, capacity = 0) where {T}
    channel = Channel{T}(capacity)
    task = Task(() -> producer(channel))
    bind(channel, task)
    yield(task)
    return channel
end

function bind(channel::Channel, task::Task)
    closer = Task() do
        wait_until_done(task)
        istaskfailed(task) ? close(channel, TaskFailedException(task)) : close(channel)
    end
    exclusively() do
        istaskdone(task) && return schedule(closer)
        closer.awaited = task.ended
        push!((task.ended::Condition).waiters, closer)
    end
    return channel
end

isopen(channel::Channel) = channel.closed_by === nothing
isready(channel::Channel) = !isempty(channel.items) || !isempty(channel.drained.waiters)
isempty(channel::Channel) = !isready(channel)
check_open(channel::Channel) = isopen(channel) || throw(channel.closed_by)

function close(channel::Channel, reason::Exception = InvalidStateException("Channel is closed.", :closed))
    exclusively() do
        isopen(channel) || return nothing
        channel.closed_by = reason
        wake_waiters(channel.filled)
        wake_waiters(channel.drained)
        for taker in channel.takers
            make_ready(taker, reason, true)
        end
        empty!(channel.takers)
    end
    return nothing
end

has_room(channel::Channel) =
    channel.capacity == 0 ? !isempty(channel.takers) : length(channel.items) < channel.capacity

function put!(channel::Channel{T}, value) where {T}
    item = convert(T, value)
    retry_on(channel.drained) do
        check_open(channel)
        HAS_POOL && filter!(!is_cancelled, channel.takers)
        fits = has_room(channel)
        if fits && channel.capacity == 0
            give_turn_to(popfirst!(channel.takers), item)
        else
            fits && push!(channel.items, item)
            wake_waiters(channel.filled)
        end
        fits
    end
    channel.capacity == 0 && wait()
    return item
end

wait(channel::Channel) = retry_on(() -> isready(channel) || !check_open(channel), channel.filled)

function first_item(channel::Channel{T}, removes::Bool) where {T}
    item = RefValue{T}()
    retry_on(channel.filled) do
        isempty(channel.items) && check_open(channel) && return false
        item[] = removes ? popfirst!(channel.items) : channel.items[1]
        removes && wake_waiters(channel.drained, nothing, false)
        true
    end
    return item[]
end

function fetch(channel::Channel)
    channel.capacity == 0 && error("`fetch` is not supported on an unbuffered Channel.")
    return first_item(channel, false)
end

function take_from_sender(channel::Channel)
    task = current_task()
    exclusively() do
        check_open(channel)
        push!(channel.takers, task_to_suspend())
        wake_waiters(channel.drained, nothing, false)
    end
    try
        return wait()
    catch
        exclusively(() -> filter!(taker -> taker !== task, channel.takers))
        rethrow()
    end
end

take!(channel::Channel{T}) where {T} = channel.capacity == 0 ? take_from_sender(channel)::T : first_item(channel, true)

function iterate(channel::Channel, state = nothing)
    try
        return (take!(channel), nothing)
    catch exception
        exception isa InvalidStateException && exception.state === :closed || rethrow()
        return nothing
    end
end

eltype(::Type{Channel{T}}) where {T} = T
IteratorSize(::Type{<:Channel}) = SizeUnknown()
show(io::IO, channel::Channel) = print(io, typeof(channel), "(", channel.capacity, ")")

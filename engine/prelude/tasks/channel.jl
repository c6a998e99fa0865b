# Channels: queues between the tasks of one thread.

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
    istaskdone(task) && (schedule(closer); return channel)
    closer.awaited = task.ended
    push!((task.ended::Condition).waiters, closer)
    return channel
end

isopen(channel::Channel) = channel.closed_by === nothing
isready(channel::Channel) = !isempty(channel.items) || !isempty(channel.drained.waiters)
isempty(channel::Channel) = !isready(channel)
check_open(channel::Channel) = isopen(channel) || throw(channel.closed_by)

function close(channel::Channel, reason::Exception = InvalidStateException("Channel is closed.", :closed))
    isopen(channel) || return nothing
    channel.closed_by = reason
    notify(channel.filled)
    notify(channel.drained)
    for taker in channel.takers
        make_ready(taker, reason, true)
    end
    empty!(channel.takers)
    return nothing
end

has_room(channel::Channel) =
    channel.capacity == 0 ? !isempty(channel.takers) : length(channel.items) < channel.capacity

function put!(channel::Channel{T}, value) where {T}
    item = convert(T, value)
    while check_open(channel) && !has_room(channel)
        notify(channel.filled)
        wait(channel.drained)
    end
    if channel.capacity == 0
        yield(popfirst!(channel.takers), item)
    else
        push!(channel.items, item)
        notify(channel.filled)
    end
    return item
end

function wait(channel::Channel)
    while !isready(channel) && check_open(channel)
        wait(channel.filled)
    end
    return nothing
end

function fetch(channel::Channel)
    channel.capacity == 0 && error("`fetch` is not supported on an unbuffered Channel.")
    while isempty(channel.items) && check_open(channel)
        wait(channel.filled)
    end
    return channel.items[1]
end

function take_from_sender(channel::Channel)
    check_open(channel)
    task = current_task()
    push!(channel.takers, task)
    notify(channel.drained; all = false)
    try
        return wait()
    catch
        filter!(taker -> taker !== task, channel.takers)
        rethrow()
    end
end

function take!(channel::Channel{T}) where {T}
    channel.capacity == 0 && return take_from_sender(channel)::T
    item = fetch(channel)
    popfirst!(channel.items)
    notify(channel.drained; all = false)
    return item
end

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

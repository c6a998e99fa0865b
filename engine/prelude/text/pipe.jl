# Streams between tasks: a reader waits until there are bytes, or the writer has closed.

export Pipe

mutable struct BufferStream <: IO
    const buffer::IOBuffer
    const changed::LockedCondition{ReentrantLock}
    BufferStream() = new(PipeBuffer(), LockedCondition())
end

show(io::IO, stream::BufferStream) =
    print(io, "BufferStream(bytes waiting=", bytesavailable(stream), ", isopen=", isopen(stream), ')')

function change_stream(change, stream::BufferStream)
    lock(stream.changed) do
        outcome = change(stream.buffer)
        notify(stream.changed)
        return outcome
    end
end

# Calls `take` on the buffer once it holds `count` bytes, or never will.
function when_filled(take, stream::BufferStream, count::Int)
    lock(stream.changed) do
        while isopen(stream) && bytesavailable(stream) < count
            wait(stream.changed)
        end
        return take(stream.buffer)
    end
end

write(stream::BufferStream, text::Textual) = change_stream(buffer -> write(buffer, text), stream)
write(stream::BufferStream, byte::UInt8) = write(stream, byte_character(byte))
closewrite(stream::BufferStream) = change_stream(closewrite, stream)
close(stream::BufferStream) = closewrite(stream)
isopen(stream::BufferStream) = iswritable(stream.buffer)
isreadable(stream::BufferStream) = isopen(stream) || bytesavailable(stream) > 0
bytesavailable(stream::BufferStream) = bytesavailable(stream.buffer)
eof(stream::BufferStream) = when_filled(eof, stream, 1)
read(stream::BufferStream, ::Type{UInt8}) = when_filled(buffer -> read(buffer, UInt8), stream, 1)
peek(stream::BufferStream, ::Type{T}) where {T} =
    when_filled(buffer -> peek(buffer, T), stream, T === Char ? character_size(stream) : sizeof(T))
character_size(stream::BufferStream) = clamp(leading_ones(peek(stream, UInt8)), 1, 4)

# Its two ends are one stream, linked from the start.
struct Pipe <: AbstractPipe
    in::BufferStream
    out::BufferStream
end

Pipe() = (stream = BufferStream(); Pipe(stream, stream))
pipe_writer(pipe::Pipe) = pipe.in
pipe_reader(pipe::Pipe) = pipe.out
link_pipe!(pipe::Pipe; reader_supports_async = false, writer_supports_async = false) = pipe

# `reader, writer = redirect_stdout()`
iterate(pipe::Pipe, place::Int = 1) = place > 2 ? nothing : (place == 1 ? pipe.out : pipe.in, place + 1)

# IOStream: an open file, or standard input.

export IOStream, open, stdin

mutable struct IOStream <: IO
    handle::Any # nothing until standard input is first used
    const name::String
    const is_readable::Bool
    const is_writable::Bool
    is_open::Bool
    mark::Int
end

const stdin = IOStream(nothing, "<stdin>", true, false, true, -1)

handle_of(stream::IOStream) =
    stream.handle === nothing ? stream.handle = stream_outcome(__stream_open(), "opening", stream) : stream.handle
@inline stream_outcome(outcome, deed::String, stream) = outcome isa Int32 ? throw_stream_error(outcome, deed, stream) : outcome
@noinline throw_stream_error(code, deed, stream) = systemerror("$deed $(stream.name)", code)

function open(path::AbstractString; lock::Bool = true, options...)
    flags = open_flags(; options...)
    handle = __stream_open(String(path), flags.read, flags.write, flags.create, flags.truncate, flags.append)
    handle isa Int32 && systemerror("opening file $(repr(path))", handle)
    stream = IOStream(handle, "<file $path>", flags.read, flags.write, true, -1)
    flags.append && __stream_seek(handle, 0, 2)
    return stream
end

function open(path::AbstractString, mode::AbstractString; lock::Bool = true)
    mode in ("r", "r+", "w", "w+", "a", "a+") || throw(ArgumentError("invalid open mode: $mode"))
    return open(path; read = mode[1] == 'r' || '+' in mode, write = mode != "r",
                truncate = mode[1] == 'w', append = mode[1] == 'a')
end

function open(f::Function, arguments...; options...)
    io = open(arguments...; options...)
    try
        return f(io)
    finally
        close(io)
    end
end

function close(stream::IOStream)
    stream.is_open || return nothing
    handle = handle_of(stream)
    stream.is_open = false
    stream_outcome(__stream_close(handle), "closing", stream)
    return nothing
end

show(io::IO, stream::IOStream) = print(io, "IOStream(", stream.name, ')')
isopen(stream::IOStream) = stream.is_open
isreadable(stream::IOStream) = stream.is_open && stream.is_readable
iswritable(stream::IOStream) = stream.is_open && stream.is_writable

function write(stream::IOStream, text::Textual)
    iswritable(stream) || throw(ArgumentError("write failed, IOStream is not writeable"))
    return stream_outcome(__stream_write(stream.handle, text), "writing", stream)::Int
end

write(stream::IOStream, byte::UInt8) = write(stream, byte_character(byte))
flush(stream::IOStream) = iswritable(stream) ? stream_outcome(__stream_flush(stream.handle), "writing", stream)::Nothing : nothing
truncate(stream::IOStream, size::Integer) =
    (stream_outcome(__stream_truncate(handle_of(stream), Int(size)), "truncating", stream); stream)

next_byte(stream::IOStream, takes::Bool) =
    isreadable(stream) ? stream_outcome(__stream_next(handle_of(stream), takes), "reading", stream)::Int : -1
byte_or_end(code::Int) = code < 0 ? throw(EOFError()) : code % UInt8
eof(stream::IOStream) = next_byte(stream, false) < 0
peek(stream::IOStream, ::Type{UInt8}) = byte_or_end(next_byte(stream, false))
read(stream::IOStream, ::Type{UInt8}) = byte_or_end(next_byte(stream, true))
bytesavailable(stream::IOStream) = stream_outcome(__stream_available(handle_of(stream)), "reading", stream)::Int

function read_text(stream::IOStream, most::Int, delimiter::Int)
    stream.is_readable || throw(ArgumentError("read failed, IOStream is not readable"))
    stream.is_open || return ""
    return stream_outcome(__stream_read(handle_of(stream), most, delimiter), "reading", stream)::String
end

move_within(stream::IOStream, offset::Integer, whence::Int) =
    stream_outcome(__stream_seek(handle_of(stream), Int(offset), whence), "seeking in", stream)::Int
position(stream::IOStream) = move_within(stream, 0, 1)
seek(stream::IOStream, offset::Integer) = (move_within(stream, offset, 0); stream)
seekend(stream::IOStream) = (move_within(stream, 0, 2); stream)

function filesize(stream::IOStream)
    start = position(stream)
    size = move_within(stream, 0, 2)
    seek(stream, start)
    return size
end

# A path stands for its file.

write(path::AbstractString, x, more...) = open(io -> write(io, x, more...), path, "w")
read(path::AbstractString, what...) = open(io -> read(io, what...), path)
read(path::AbstractString, ::Type{T}) where {T} = open(io -> read(io, T), path)
read!(path::AbstractString, array) = open(io -> read!(io, array), path)
readline(path::AbstractString; keep::Bool = false) = open(io -> readline(io; keep), path)
readuntil(path::AbstractString, delimiter; keep::Bool = false) = open(io -> readuntil(io, delimiter; keep), path)
countlines(path::AbstractString; eol::AbstractChar = '\n') = open(io -> countlines(io; eol), path)
eachline(path::AbstractString; keep::Bool = false) = (file = open(path); EachLine(file, keep, () -> close(file)))

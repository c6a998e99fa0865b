# IOBuffer: a stream in memory.

export IOBuffer, PipeBuffer, take!

# bytes.c knows these fields.
mutable struct IOBuffer <: IO
    data::Vector{UInt8} # its first `size` bytes are the contents
    size::Int
    position::Int # of the next read, from 0; and of the next write, unless it appends
    mark::Int
    maxsize::Int
    append::Bool
    is_open::Bool

    function IOBuffer(; sizehint::Integer = 32, maxsize::Integer = typemax(Int), append = false,
                      read = true, write = true, truncate = true)
        return new(Vector{UInt8}(undef, sizehint), 0, 0, -1, maxsize, append === true, true)
    end
end

function copy(buffer::IOBuffer)
    made = IOBuffer(; maxsize = buffer.maxsize, append = buffer.append)
    made.data, made.size, made.position = copy(buffer.data), buffer.size, buffer.position
    return made
end

function IOBuffer(contents::Union{AbstractString,AbstractVector{UInt8}}; truncate = false, options...)
    buffer = IOBuffer(; options...)
    truncate === true || write(buffer, contents)
    return seekstart(buffer)
end

PipeBuffer(contents::AbstractVector{UInt8} = UInt8[]; maxsize::Integer = typemax(Int)) =
    IOBuffer(contents; append = true, maxsize)

show(io::IO, buffer::IOBuffer) = print(io, "IOBuffer(size=", buffer.size, ", ptr=", buffer.position + 1, ')')
isopen(buffer::IOBuffer) = buffer.is_open
close(buffer::IOBuffer) = (take!(buffer); buffer.is_open = false; nothing)
write(buffer::IOBuffer, byte::UInt8) = write(buffer, byte_character(byte))

@noinline function write(buffer::IOBuffer, text::Textual)
    count = __buffer_write(buffer, text)::Int
    count >= 0 && return count
    resize!(buffer.data, -2 * count)
    return __buffer_write(buffer, text)::Int
end

function take_text!(buffer::IOBuffer)
    text = __text_from_bytes(buffer.data, 0, buffer.size)::String
    buffer.size = buffer.position = 0
    return text
end

function take!(buffer::IOBuffer)
    bytes = resize!(buffer.data, buffer.size)
    buffer.append && deleteat!(bytes, 1:buffer.position)
    buffer.data = UInt8[]
    buffer.size = buffer.position = 0
    return bytes
end

function truncate(buffer::IOBuffer, size::Integer)
    0 <= size <= buffer.maxsize || throw(ArgumentError("cannot truncate the IOBuffer to $size bytes"))
    size > length(buffer.data) && resize!(buffer.data, size)
    foreach(index -> buffer.data[index] = 0x00, buffer.size+1:size)
    buffer.size = size
    return seek(buffer, buffer.position)
end

position(buffer::IOBuffer) = buffer.position
seek(buffer::IOBuffer, position::Integer) = (buffer.position = clamp(position, 0, buffer.size); buffer)
seekend(buffer::IOBuffer) = seek(buffer, buffer.size)
eof(buffer::IOBuffer) = buffer.position >= buffer.size
bytesavailable(buffer::IOBuffer) = buffer.size - buffer.position
read(buffer::IOBuffer, ::Type{UInt8}) = eof(buffer) ? throw(EOFError()) : buffer.data[buffer.position += 1]

function read_text(buffer::IOBuffer, most::Int, delimiter::Int)
    start = buffer.position
    limit = start + clamp(most, 0, bytesavailable(buffer))
    stop = delimiter < 0 ? limit : start
    while stop < limit
        buffer.data[stop += 1] == delimiter && break
    end
    buffer.position = stop
    return __text_from_bytes(buffer.data, start, stop - start)::String
end

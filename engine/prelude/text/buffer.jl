# IOBuffer: a stream in memory.

export IOBuffer, PipeBuffer, take!

# bytes.c knows the fields up to `writable`.
mutable struct IOBuffer <: IO
    data::Vector{UInt8} # its first `size` bytes are the contents
    size::Int
    position::Int # of the next read, from 0; and of the next write, unless it appends
    mark::Int
    maxsize::Int
    append::Bool
    writable::Bool
    readable::Bool
    seekable::Bool
    is_lent::Bool # its data came from the caller, who may look at it

    IOBuffer(data::Vector{UInt8}, size::Int, maxsize::Int, append::Bool, writable::Bool, readable::Bool, is_lent::Bool) =
        new(data, size, 0, -1, maxsize, append, writable, readable, true, is_lent)
end

IOBuffer(; sizehint::Integer = 32, maxsize::Integer = typemax(Int), append = false, read = true, write = true, truncate = true) =
    IOBuffer(Vector{UInt8}(undef, sizehint), 0, Int(maxsize), append === true, write !== false, read !== false, false)

function IOBuffer(contents::AbstractVector{UInt8}; maxsize::Integer = typemax(Int), sizehint = nothing, options...)
    maxsize >= 0 || throw(ArgumentError("negative maxsize"))
    flags = open_flags(; options...)
    data = contents isa Vector ? contents : Vector{UInt8}(contents)
    return IOBuffer(data, flags.truncate ? 0 : length(data), Int(maxsize), flags.append, flags.write, flags.read,
                    data === contents)
end

IOBuffer(text::AbstractString; options...) = IOBuffer(codeunits(String(text)); options...)

function PipeBuffer(contents::AbstractVector{UInt8} = UInt8[]; maxsize::Integer = typemax(Int))
    buffer = IOBuffer(contents; read = true, append = true, maxsize)
    buffer.seekable = buffer.is_lent = false
    return buffer
end

function copy(buffer::IOBuffer)
    made = IOBuffer(copy(buffer.data), buffer.size, buffer.maxsize, buffer.append, buffer.writable, buffer.readable, false)
    made.position, made.seekable = buffer.position, buffer.seekable
    return made
end

show(io::IO, buffer::IOBuffer) =
    print(io, "IOBuffer(data=UInt8[...], readable=", buffer.readable, ", writable=", buffer.writable,
          ", seekable=", buffer.seekable, ", append=", buffer.append, ", size=", buffer.size,
          ", maxsize=", buffer.maxsize == typemax(Int) ? "Inf" : buffer.maxsize,
          ", ptr=", buffer.position + 1, ", mark=", buffer.mark, ')')

isreadable(buffer::IOBuffer) = buffer.readable
iswritable(buffer::IOBuffer) = buffer.writable
isopen(buffer::IOBuffer) = buffer.readable || buffer.writable || buffer.seekable || bytesavailable(buffer) > 0
closewrite(buffer::IOBuffer) = (buffer.writable = false; nothing)

function close(buffer::IOBuffer)
    buffer.readable = buffer.writable = buffer.seekable = false
    buffer.data, buffer.size, buffer.position, buffer.mark = UInt8[], 0, 0, -1
    return nothing
end

@noinline refuse_use(deed::String, quality::String) = throw(ArgumentError("$deed failed, IOBuffer is not $quality"))

function write(buffer::IOBuffer, byte::UInt8)
    size = buffer.size
    buffer.writable & !buffer.append & (buffer.position == size) & (size < min(length(buffer.data), buffer.maxsize)) ||
        return write_text(buffer, byte_character(byte))
    buffer.data[size+1] = byte
    buffer.size = buffer.position = size + 1
    return 1
end

write(buffer::IOBuffer, text::Textual) =
    text isa Char && char_bits(text) << 8 == 0 ? write(buffer, (char_bits(text) >> 24) % UInt8) : write_text(buffer, text)
write(buffer::IOBuffer, source::IOBuffer) =
    buffer === source ? (seekend(buffer); 0) : write(buffer, read(source, String))

@noinline function write_text(buffer::IOBuffer, text::Union{Textual,Int})
    buffer.writable || refuse_use("write", "writeable")
    # Moving what is unread costs no more than reading the rest did, unless there is a limit to keep.
    buffer.seekable || (2 * buffer.position >= buffer.size || buffer.maxsize < typemax(Int)) && compact(buffer)
    count = __buffer_write(buffer, text)::Int
    count >= 0 && return count
    resize!(buffer.data, buffer.is_lent ? -count : min(-2 * count, buffer.maxsize))
    return __buffer_write(buffer, text)::Int
end

# Drops what a pipe's reader has passed, and cannot return to.
function compact(buffer::IOBuffer)
    buffer.writable || refuse_use("compact", "writeable")
    buffer.seekable && throw(ArgumentError("compact failed, IOBuffer is seekable"))
    passed = ismarked(buffer) ? min(buffer.mark, buffer.position) : buffer.position
    passed == 0 && return nothing
    copyto!(buffer.data, 1, buffer.data, passed + 1, buffer.size - passed)
    buffer.size -= passed
    buffer.position -= passed
    ismarked(buffer) && (buffer.mark -= passed)
    return nothing
end

function take_text!(buffer::IOBuffer)
    text = __text_from_bytes(buffer.data, 0, buffer.size)::String
    buffer.size = buffer.position = 0
    return text
end

function take!(buffer::IOBuffer)
    unmark(buffer)
    buffer.seekable || return read(buffer)
    buffer.writable || return buffer.data[1:buffer.size]
    bytes = resize!(buffer.data, buffer.size)
    buffer.data, buffer.is_lent = UInt8[], false
    buffer.size = buffer.position = 0
    return bytes
end

function truncate(buffer::IOBuffer, size::Integer)
    buffer.writable || refuse_use("truncate", "writeable")
    buffer.seekable || refuse_use("truncate", "seekable")
    0 <= size <= buffer.maxsize || throw(ArgumentError("cannot truncate the IOBuffer to $size bytes"))
    size > length(buffer.data) && resize!(buffer.data, size)
    foreach(index -> buffer.data[index] = 0x00, buffer.size+1:size)
    buffer.size = size
    return seek(buffer, buffer.position)
end

position(buffer::IOBuffer) = buffer.position
move_to(buffer::IOBuffer, position::Integer) = (buffer.position = clamp(position, 0, buffer.size); buffer)
seek(buffer::IOBuffer, position::Integer) =
    buffer.seekable || (ismarked(buffer) && position == buffer.mark) ? move_to(buffer, position) : refuse_use("seek", "seekable")
seekend(buffer::IOBuffer) = move_to(buffer, buffer.size)
skip(buffer::IOBuffer, distance::Integer) = (distance < 0 ? seek : move_to)(buffer, widen(buffer.position) + distance)
eof(buffer::IOBuffer) = buffer.position >= buffer.size
bytesavailable(buffer::IOBuffer) = buffer.size - buffer.position

function read(buffer::IOBuffer, ::Type{UInt8})
    buffer.readable || refuse_use("read", "readable")
    return eof(buffer) ? throw(EOFError()) : buffer.data[buffer.position += 1]
end

function peek(buffer::IOBuffer, ::Type{T}) where {T}
    start = buffer.position
    try
        return read(buffer, T)
    finally
        buffer.position = start
    end
end

function read_text(buffer::IOBuffer, most::Int, delimiter::Int)
    buffer.readable || refuse_use("read", "readable")
    start = buffer.position
    limit = start + clamp(most, 0, bytesavailable(buffer))
    stop = delimiter < 0 ? limit : start
    while stop < limit
        buffer.data[stop += 1] == delimiter && break
    end
    buffer.position = stop
    return __text_from_bytes(buffer.data, start, stop - start)::String
end

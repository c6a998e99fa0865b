# Where text goes: the host's two streams, and buffers in memory.
#
# A new kind of IO needs only write(io, ::UInt8).

export IO, IOBuffer, stdout, stderr, devnull, write, flush, close, take!, position, seek, seekstart
export seekend
export eof, read, readline, readlines, eachline

abstract type IO end

write(io::IO, ::UInt8) = error(typeof(io), " does not support byte I/O")
write(io::IO, text::Textual) = write(io, codeunits(string(text)))
write(io::IO, text::Literal) = write(io, codeunits(string(utf8(text))))
write(io::IO, bytes::AbstractVector{UInt8}) =
    (foreach(byte -> write(io, byte), bytes); length(bytes))
write(io::IO, x::Union{Bool,BitInteger,IEEEFloat}) = write(io, collect(bytes_of(x)))
write(io::IO, x, next, more...) = write(io, x) + write(io, next, more...)
flush(::IO) = nothing
close(::IO) = nothing
bytes_of(x::T) where {T} = __reinterpret(NTuple{sizeof(T),UInt8}, x)

struct HostStream <: IO
    number::Int
end

const stdout = HostStream(1)
const stderr = HostStream(2)

write(stream::HostStream, text::String) =
    (__write(getfield(stream, :number), text); __string_size(text))
write(stream::HostStream, text::Textual) = write(stream, __concatenate(text)::String)
write(stream::HostStream, byte::UInt8) = write(stream, byte_character(byte))
byte_character(byte::UInt8) = __bitcast(Char, UInt32(byte) << 24)

struct DevNull <: IO end

const devnull = DevNull()

write(::DevNull, ::UInt8) = 1

mutable struct IOBuffer <: IO
    data::Vector{UInt8} # its first `size` bytes are the contents
    size::Int
    position::Int # of the next read or write, from 0

    IOBuffer(; sizehint::Integer = 32) = new(Vector{UInt8}(undef, sizehint), 0, 0)
end

function IOBuffer(contents::Union{AbstractString,AbstractVector{UInt8}})
    buffer = IOBuffer()
    write(buffer, contents)
    return seekstart(buffer)
end

write(buffer::IOBuffer, byte::UInt8) = write(buffer, byte_character(byte))

@noinline function write(buffer::IOBuffer, text::Textual)
    count = __copy_text(buffer.data, buffer.position, text)::Int
    stop = buffer.position + count
    if stop > length(buffer.data)
        __copy_text(resize!(buffer.data, 2 * stop), buffer.position, text)
    end
    buffer.position = stop
    stop > buffer.size && (buffer.size = stop)
    return count
end

function take_text!(buffer::IOBuffer)
    text = __text_from_bytes(buffer.data, 0, buffer.size)::String
    buffer.size = buffer.position = 0
    return text
end

function take!(buffer::IOBuffer)
    bytes = resize!(buffer.data, buffer.size)
    buffer.data = UInt8[]
    buffer.size = buffer.position = 0
    return bytes
end

position(buffer::IOBuffer) = buffer.position
seek(buffer::IOBuffer, position::Integer) =
    (buffer.position = clamp(position, 0, buffer.size); buffer)
seekstart(buffer::IOBuffer) = seek(buffer, 0)
seekend(buffer::IOBuffer) = seek(buffer, buffer.size)
eof(buffer::IOBuffer) = buffer.position >= buffer.size

function read_up_to!(buffer::IOBuffer, stop::Int)
    text = __text_from_bytes(buffer.data, buffer.position, stop - buffer.position)::String
    buffer.position = stop
    return text
end

read(buffer::IOBuffer, ::Type{String}) = read_up_to!(buffer, buffer.size)
read(buffer::IOBuffer) = Vector{UInt8}(read(buffer, String))
read(buffer::IOBuffer, ::Type{UInt8}) =
    eof(buffer) ? throw(EOFError()) : buffer.data[buffer.position += 1]

read(buffer::IOBuffer, ::Type{T}) where {T<:Union{BitInteger,IEEEFloat}} =
    __reinterpret(T, ntuple(_ -> read(buffer, UInt8), sizeof(T)))::T

function read(buffer::IOBuffer, ::Type{Char})
    eof(buffer) && throw(EOFError())
    start = buffer.position
    c = first(read_up_to!(buffer, min(start + 4, buffer.size)))
    seek(buffer, start + ncodeunits(c))
    return c
end

function readline(buffer::IOBuffer; keep::Bool = false)
    stop = buffer.position
    while stop < buffer.size
        buffer.data[stop += 1] == UInt8('\n') && break
    end
    line = read_up_to!(buffer, stop)
    return keep ? line : String(chomp(line))
end

function readlines(buffer::IOBuffer; keep::Bool = false)
    lines = String[]
    while !eof(buffer)
        push!(lines, readline(buffer; keep))
    end
    return lines
end

eachline(buffer::IOBuffer; keep::Bool = false) = readlines(buffer; keep)

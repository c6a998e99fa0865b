# What every stream can do, and the host's two streams.
#
# A new kind of IO needs only write(io, ::UInt8) to be written, and read(io, UInt8) with eof(io) to
# be read. The prelude's own move whole texts: they have write(io, ::Textual) and read_text.

export IO, stdout, stderr, devnull, write, flush, close, closewrite, isopen, isreadable, iswritable
export redirect_stdout, redirect_stderr, redirect_stdio, htol, hton, ltoh, ntoh, ENDIAN_BOM

abstract type IO end

write(io::IO, ::UInt8) = error(typeof(io), " does not support byte I/O")

function write(io::IO, text::Textual)
    bytes = codeunits(__concatenate(text)::String)
    foreach(byte -> write(io, byte), bytes)
    return length(bytes)
end

write(io::IO, text::Literal) = write(io, utf8(text))
write(io::IO, x::Union{Bool,BitInteger,IEEEFloat}) = write(io, [x])
write(io::IO, z::Complex) = write(io, real(z), imag(z))
write(io::IO, x::Rational) = write(io, numerator(x), denominator(x))
write(io::IO, x::RefValue{T}) where {T} = write(io, T[x[]])
write(io::IO, source::IO) = write(io, read(source, String))
write(io::IO, x, next, more...) = write(io, x) + write(io, next, more...)

function write(io::IO, array::AbstractArray{T}) where {T}
    isbitstype(T) || error("`write` is not supported on non-isbits arrays")
    T === Char && return write(io, join(array))
    return write(io, __text_from_elements(array isa Array ? array : collect(T, array))::String)
end

# What the options that were given imply for the others.
function open_flags(; read = nothing, write = nothing, create = nothing, truncate = nothing, append = nothing)
    replaces = write === true && read !== true && append !== true
    writes = something(write, truncate === true || append === true)::Bool
    return (read = something(read, !writes)::Bool, write = writes,
            create = something(create, replaces || truncate === true || append === true)::Bool,
            truncate = something(truncate, replaces)::Bool, append = append === true)
end

flush(::IO) = nothing
close(::IO) = nothing
isopen(::IO) = true
isreadable(io::IO) = isopen(io)
iswritable(io::IO) = isopen(io)
bytes_of(x::T) where {T} = __reinterpret(NTuple{sizeof(T),UInt8}, x)
byte_character(byte::UInt8) = __bitcast(Char, UInt32(byte) << 24)

const ENDIAN_BOM = 0x04030201

htol(x) = x
ltoh(x) = x
hton(x) = bswap(x)
ntoh(x) = bswap(x)

mutable struct HostStream <: IO
    const number::Int
    redirection::Any # an IO, or nothing
end

const stdout = HostStream(1, nothing)
const stderr = HostStream(2, nothing)

function write(stream::HostStream, text::String)
    getfield(stream, :redirection) === nothing ? __write(getfield(stream, :number), text) :
        write_redirected(stream, text)
    return __string_size(text)
end

@noinline write_redirected(stream, text) = (write(stream.redirection, text); nothing)
write(stream::HostStream, text::Textual) = write(stream, __concatenate(text)::String)
write(stream::HostStream, byte::UInt8) = write(stream, byte_character(byte))
isreadable(::HostStream) = false
show(io::IO, stream::HostStream) = print(io, stream.number == 1 ? "stdout" : "stderr")

# To the other host stream, this goes by way of a copy, so that no two streams lead to each other.
function redirect(stream::HostStream, target::IO)
    stream.redirection = target === stream ? nothing :
                         target isa HostStream ? HostStream(target.number, target.redirection) : target
    return target
end

function redirect(f, stream::HostStream, target::IO)
    earlier = stream.redirection
    target === stream || redirect(stream, target)
    try
        return f()
    finally
        stream.redirection = earlier
    end
end

redirect_stdout(target::IO) = redirect(stdout, target)
redirect_stderr(target::IO) = redirect(stderr, target)
redirect_stdout(f::Function, target::IO) = redirect(f, stdout, target)
redirect_stderr(f::Function, target::IO) = redirect(f, stderr, target)
redirect_stdout() = redirect(stdout, Pipe())
redirect_stderr() = redirect(stderr, Pipe())

function redirect_stdio(; stdout = nothing, stderr = nothing)
    stdout === nothing || redirect_stdout(stdout)
    stderr === nothing || redirect_stderr(stderr)
    return nothing
end

# A target may also be a path, and one path for both is opened once.
function redirect_stdio(f; stdout = nothing, stderr = nothing)
    stdout isa AbstractString && return open(stdout, "w") do file
        redirect_stdio(f; stdout = file, stderr = stderr == stdout ? file : stderr)
    end
    stderr isa AbstractString && return open(file -> redirect_stdio(f; stdout, stderr = file), stderr, "w")
    return redirect(Base.stdout, something(stdout, Base.stdout)) do
        redirect(f, Base.stderr, something(stderr, Base.stderr))
    end
end

struct DevNull <: IO end

const devnull = DevNull()

write(::DevNull, ::UInt8) = 1
eof(::DevNull) = true
bytesavailable(::DevNull) = 0
read(::DevNull, ::Type{UInt8}) = throw(EOFError())

# A stream that passes everything on to its pipe_writer and its pipe_reader.
abstract type AbstractPipe <: IO end

write(pipe::AbstractPipe, text::Textual) = write(pipe_writer(pipe), text)
write(pipe::AbstractPipe, byte::UInt8) = write(pipe_writer(pipe), byte)
flush(pipe::AbstractPipe) = flush(pipe_writer(pipe))
close(pipe::AbstractPipe) = (close(pipe_writer(pipe)); close(pipe_reader(pipe)))
isopen(pipe::AbstractPipe) = isopen(pipe_writer(pipe)) || isopen(pipe_reader(pipe))
eof(pipe::AbstractPipe) = eof(pipe_reader(pipe))
read(pipe::AbstractPipe, ::Type{UInt8}) = read(pipe_reader(pipe), UInt8)
peek(pipe::AbstractPipe, ::Type{T}) where {T} = peek(pipe_reader(pipe), T)
closewrite(pipe::AbstractPipe) = closewrite(pipe_writer(pipe))
bytesavailable(pipe::AbstractPipe) = bytesavailable(pipe_reader(pipe))

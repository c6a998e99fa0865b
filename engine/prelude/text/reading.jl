# Reading from any stream: bytes, numbers, arrays, characters and lines.

export eof, read, read!, readbytes!, readavailable, bytesavailable, readeach, readuntil, readchomp
export readline, readlines, eachline, countlines, peek, skipchars
export position, seek, seekstart, seekend, skip, mark, unmark, reset, ismarked, truncate

const NO_DELIMITER = -1

# At most so many bytes, and none after the first that is the delimiter.
function read_text(io::IO, most::Int, delimiter::Int)
    bytes = UInt8[]
    while length(bytes) < most && !eof(io)
        push!(bytes, read(io, UInt8))
        bytes[end] == delimiter && break
    end
    return String(bytes)
end

read(io::IO, ::Type{UInt8}) = error(typeof(io), " does not support byte I/O")
read(io::IO, ::Type{String}) = read_text(io, typemax(Int), NO_DELIMITER)
read(io::IO, most::Integer = typemax(Int)) = Vector{UInt8}(read_text(io, Int(most), NO_DELIMITER))
read(io::IO, ::Type{T}) where {T<:Union{BitInteger,IEEEFloat}} =
    __reinterpret(T, ntuple(_ -> read(io, UInt8), Val(sizeof(T))))::T
read(io::IO, ::Type{Bool}) = read(io, UInt8) != 0
read(io::IO, ::Type{Complex{T}}) where {T} = Complex{T}(read(io, T), read(io, T))
read(io::IO, ::Type{Rational{T}}) where {T} = read(io, T) // read(io, T)
readavailable(io::IO) = eof(io) ? UInt8[] : read(io, bytesavailable(io))
readchomp(source) = chomp(read(source, String))

function read(io::IO, ::Type{Char})
    lead = read(io, UInt8)
    bits = UInt32(lead) << 24
    for position in 2:(lead < 0xf8 ? leading_ones(lead) : 0)
        !eof(io) && is_continuation(peek(io, UInt8)) || break
        bits |= UInt32(read(io, UInt8)) << (32 - 8 * position)
    end
    return __bitcast(Char, bits)
end

function read!(io::IO, array::AbstractArray{T}) where {T}
    if array isa Array && isbitstype(T) && T !== Bool && T !== Char
        text = read_text(io, length(array) * sizeof(T), NO_DELIMITER)
        __elements_from_text(array, text)::Bool || throw(EOFError())
    else
        foreach(index -> array[index] = read_plain(io, T), eachindex(array))
    end
    return array
end

read!(io::IO, ref::RefValue{T}) where {T} = (ref[] = read_plain(io, T); ref)
read_plain(io::IO, T::Type) =
    isbitstype(T) && T !== Bool && T !== Char ? only(read!(io, Vector{T}(undef, 1))) : read(io, T)

function readbytes!(io::IO, bytes::AbstractArray{UInt8}, most::Integer = length(bytes); all::Bool = true)
    found = codeunits(read_text(io, Int(most), NO_DELIMITER))
    length(found) > length(bytes) && resize!(bytes, length(found))
    copyto!(bytes, found)
    return length(found)
end

struct ReadEach{T,S<:IO}
    stream::S
end

readeach(io::IO, T::Type) = ReadEach{T,typeof(io)}(io)
iterate(items::ReadEach{T}, state = nothing) where {T} =
    eof(items.stream) ? nothing : (read(items.stream, T), nothing)
IteratorSize(::Type{<:ReadEach}) = SizeUnknown()

# Positions. A stream that can be marked has a field `mark`, which is negative while it is not.

seekstart(io::IO) = seek(io, 0)
skip(io::IO, distance::Integer) = seek(io, position(io) + distance)
mark(io::IO) = io.mark = position(io)
ismarked(io::IO) = io.mark >= 0
unmark(io::IO) = (was_marked = ismarked(io); io.mark = -1; was_marked)

function reset(io::IO)
    ismarked(io) || throw(ArgumentError("$(typeof(io)) not marked"))
    marked = io.mark
    seek(io, marked)
    unmark(io)
    return marked
end

peek(io::IO) = peek(io, UInt8)

function peek(io::IO, ::Type{T}) where {T}
    T === Char && peek(io, UInt8) < 0x80 && return Char(peek(io, UInt8))
    start = position(io)
    try
        return read(io, T)
    finally
        seek(io, start)
    end
end

# The stream stays where it was.
startswith(io::IO, prefix::Characters) = !eof(io) && peek(io, Char) in prefix

function startswith(io::IO, prefix::AbstractString)
    mark(io)
    found = read_text(io, ncodeunits(utf8(prefix)), NO_DELIMITER)
    reset(io)
    return found == prefix
end

function skipchars(test, io::IO; linecomment = nothing)
    while !eof(io)
        c = peek(io, Char)
        c === linecomment ? readline(io) : test(c) ? read(io, Char) : break
    end
    return io
end

# Lines

function readuntil(io::IO, delimiter::Literal; keep::Bool = false)
    ending = string(delimiter)
    isempty(ending) && return ""
    buffer, final = IOBuffer(), Int(codeunit(ending, ncodeunits(ending)))
    while !eof(io)
        write(buffer, read_text(io, typemax(Int), final))
        start = buffer.size - ncodeunits(ending)
        start >= 0 && __text_from_bytes(buffer.data, start, ncodeunits(ending)) === ending || continue
        keep || truncate(buffer, start)
        break
    end
    return take_text!(buffer)
end

readuntil(io::IO, delimiter::Union{UInt8,AbstractVector{UInt8}}; keep::Bool = false) =
    Vector{UInt8}(readuntil(io, String(UInt8[delimiter...]); keep))

function readline(io::IO = stdin; keep::Bool = false)
    line = read_text(io, typemax(Int), Int('\n'))
    size = ncodeunits(line)
    (keep || size == 0 || codeunit(line, size) != 0x0a) && return line
    return String(byte_span(line, 0, size > 1 && codeunit(line, size - 1) == 0x0d ? size - 2 : size - 1))
end

struct EachLine{S<:IO}
    stream::S
    keep::Bool
    ondone::Function
end

EachLine(io::IO = stdin; keep::Bool = false, ondone::Function = Returns(nothing)) = EachLine(io, keep, ondone)
eachline(io::IO = stdin; keep::Bool = false) = EachLine(io; keep)
readlines(source = stdin; keep::Bool = false) = collect(eachline(source; keep))
eltype(::Type{<:EachLine}) = String
IteratorSize(::Type{<:EachLine}) = SizeUnknown()
isdone(lines::EachLine, state...) = eof(lines.stream)

function iterate(lines::EachLine, state = nothing)
    eof(lines.stream) || return (readline(lines.stream; lines.keep), nothing)
    lines.ondone()
    return nothing
end

function countlines(io::IO; eol::AbstractChar = '\n')
    isascii(eol) || throw(ArgumentError("only ASCII line terminators are supported"))
    lines = 0
    while !isempty(read_text(io, typemax(Int), Int(eol)))
        lines += 1
    end
    return lines
end

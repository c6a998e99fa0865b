# Bytes as text, in the base 64 encoding of RFC 4648.
module Base64

export Base64EncodePipe, Base64DecodePipe, base64encode, base64decode, stringmime

const DIGITS = UInt8['A':'Z'; 'a':'z'; '0':'9'; '+'; '/']
const PADDING = UInt8('=')
const VALUES = [something(findfirst(==(byte), DIGITS), 0) - 1 for byte in 0:255]

# Closing it writes the last group, and leaves `io` open.
mutable struct Base64EncodePipe <: IO
    const io::IO
    bits::Int
    count::Int # of the bits that wait for a digit
    Base64EncodePipe(io::IO) = new(io, 0, 0)
end

function Base.write(pipe::Base64EncodePipe, byte::UInt8)
    pipe.bits = (pipe.bits & 0xff) << 8 | byte
    pipe.count += 8
    while pipe.count >= 6
        pipe.count -= 6
        write(pipe.io, DIGITS[pipe.bits >> pipe.count & 63 + 1])
    end
    return 1
end

function Base.close(pipe::Base64EncodePipe)
    missing_bits = 6 - pipe.count
    pipe.count > 0 && write(pipe.io, DIGITS[pipe.bits << missing_bits & 63 + 1], fill(PADDING, missing_bits ÷ 2))
    pipe.count = 0
    return nothing
end

Base.isreadable(::Base64EncodePipe) = false

# It passes over whatever is neither a digit nor padding, such as line ends.
struct Base64DecodePipe <: IO
    io::IO
    decoded::Vector{UInt8}
    Base64DecodePipe(io::IO) = new(io, UInt8[])
end

function decode_group!(pipe::Base64DecodePipe)
    bits = digits = 0
    while digits < 4 && !eof(pipe.io)
        byte = read(pipe.io, UInt8)
        byte == PADDING && digits > 0 && break
        VALUES[byte+1] < 0 && continue
        bits |= VALUES[byte+1] << (18 - 6 * digits)
        digits += 1
    end
    digits == 1 && throw(ArgumentError("malformed base64 sequence"))
    for place in 1:digits-1
        push!(pipe.decoded, (bits >> (24 - 8 * place)) % UInt8)
    end
end

Base.eof(pipe::Base64DecodePipe) = isempty(pipe.decoded) && (decode_group!(pipe); isempty(pipe.decoded))
Base.read(pipe::Base64DecodePipe, ::Type{UInt8}) = eof(pipe) ? throw(EOFError()) : popfirst!(pipe.decoded)
Base.peek(pipe::Base64DecodePipe, ::Type{UInt8}) = eof(pipe) ? throw(EOFError()) : first(pipe.decoded)
Base.iswritable(::Base64DecodePipe) = false

function base64encode(writer::Function, arguments...; context = nothing)
    text = IOBuffer()
    pipe = Base64EncodePipe(text)
    writer(context === nothing ? pipe : IOContext(pipe, context), arguments...)
    close(pipe)
    return String(take!(text))
end

base64encode(values...; context = nothing) = base64encode(write, values...; context)
base64decode(text) = read(Base64DecodePipe(IOBuffer(text)))

function stringmime(mime, x; context = nothing)
    shown = repr(mime, x; context)
    return istextmime(mime) ? shown : base64encode(shown)
end

end

# Writes values to a stream and reads them back, with their sharing and cycles.
#
# A value is a tag and what that tag calls for. Types, functions and modules go by name, so the
# reader must have defined them. Reading fills in fields without calling a constructor: read only
# what you trust. The format is this package's own.
module Serialization

export serialize, deserialize, AbstractSerializer, Serializer

const HEADER = b"SYS\x01"

@enum Tag::UInt8 SEEN UNSET NOTHING TEXT SYMBOL MODULE BOTTOM UNION WHERE VARIABLE VARARG DATA_TYPE INSTANCE

abstract type AbstractSerializer end

struct Serializer{I<:IO} <: AbstractSerializer
    io::I
    numbers::IdDict{Any,Int} # of the objects written so far
    objects::Vector{Any}     # read so far, in the same order
end

Serializer(io::IO) = Serializer(io, IdDict{Any,Int}(), Any[])

serialize(io::IO, x) = (write(io, HEADER); serialize(Serializer(io), x); nothing)
serialize(path::AbstractString, x) = open(io -> serialize(io, x), path, "w")
deserialize(path::AbstractString) = open(deserialize, path)

function deserialize(io::IO)
    eof(io) && throw(EOFError())
    read(io, length(HEADER)) == HEADER || throw(ArgumentError("the stream was not written by this `serialize`"))
    return deserialize(Serializer(io))
end

include("writing.jl")
include("reading.jl")

end

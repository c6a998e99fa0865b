# Strings: making, indexing and iterating them.
#
# A string is indexed by code unit, from 1, and only where a character starts. A new kind of string
# needs ncodeunits, codeunit, isvalid and iterate(s, index).

export SubString, ncodeunits, codeunit, codeunits, thisind, nextind, prevind, reverseind, ascii

struct SubString{T<:AbstractString} <: AbstractString
    string::T
    offset::Int
    ncodeunits::Int

    function SubString{T}(s::T, from::Int, to::Int) where {T<:AbstractString}
        from > to && return new{T}(s, 0, 0)
        1 <= from && to <= ncodeunits(s) || throw_string_bounds(s, from:to)
        isvalid(s, from) || throw_string_index(s, from)
        isvalid(s, to) || throw_string_index(s, to)
        return new{T}(s, from - 1, nextind(s, to) - from)
    end
end

# The strings whose bytes the natives can read, and all that they read as text.
const Utf8 = Union{String,SubString{String}}
const Textual = Union{String,SubString{String},Char,Symbol}

utf8(s::Union{AbstractString,AbstractChar}) = s isa Textual ? s : s isa AbstractChar ? Char(s) : gathered_text(s)
@noinline gathered_text(s) = (buffer = IOBuffer(); foreach(c -> write(buffer, Char(c)), s); take_text!(buffer))

@noinline throw_string_bounds(s, index) = throw(BoundsError(s, index))
@noinline throw_string_index(s, index) = throw(StringIndexError(s, index))

SubString(s::AbstractString, from::Integer = 1, to::Integer = lastindex(s)) =
    substring(s, Int(from), Int(to))
SubString(s::AbstractString, range::AbstractUnitRange{<:Integer}) =
    SubString(s, first(range), last(range))
SubString{T}(s::AbstractString) where {T<:AbstractString} = SubString(convert(T, s))
substring(s::AbstractString, from, to) = SubString{typeof(s)}(s, from, to)

function substring(s::SubString, from, to)
    from > to || (1 <= from && to <= ncodeunits(s)) || throw_string_bounds(s, from:to)
    return substring(s.string, s.offset + from, s.offset + to)
end

# The text from index `from` up to, and without, index `stop`.
function text_between(s::AbstractString, from::Int, stop::Int)
    s isa Utf8 && from < stop && isvalid(s, from) && (stop == ncodeunits(s) + 1 || isvalid(s, stop)) &&
        return byte_span(s, from - 1, stop - 1)
    return substring(s, from, prevind(s, stop))
end

# The bytes between two offsets from 0, which the caller has checked.
byte_span(s::String, start::Int, stop::Int) = __new(SubString{String}, s, start, max(stop - start, 0))
byte_span(s::SubString{String}, start::Int, stop::Int) = byte_span(s.string, s.offset + start, s.offset + stop)

String(s::String) = s
String(s::AbstractString) = __concatenate(utf8(s))::String
String(name::Symbol) = __concatenate(name)::String
String(characters::AbstractVector{<:AbstractChar}) = join(characters)
String(bytes::AbstractVector{UInt8}) = String(collect(bytes))

# As in Julia, the string takes the bytes and leaves the vector empty.
function String(bytes::Vector{UInt8})
    text = __text_from_bytes(bytes, 0, length(bytes))::String
    empty!(bytes)
    return text
end

function ascii(s::AbstractString)
    index = findfirst(!isascii, s)
    return index === nothing ? String(s) :
        throw(ArgumentError("invalid ASCII at index $index in $(repr(s))"))
end

Symbol(name::Symbol) = name
Symbol(parts...) = __symbol_named(string(parts...))::Symbol
convert(::Type{T}, s::AbstractString) where {T<:AbstractString} = s isa T ? s : T(s)::T
convert(::Type{T}, s::T) where {T<:AbstractString} = s
one(::Union{T,Type{T}}) where {T<:AbstractString} = convert(T, "")
typemin(::Union{String,Type{String}}) = ""
parent(s::SubString) = s.string
parentindices(s::SubString) = (s.offset+1:thisind(s.string, s.offset + s.ncodeunits),)

# Code units.

ncodeunits(s::String) = __string_size(s)
ncodeunits(s::SubString) = s.ncodeunits
sizeof(s::AbstractString) = ncodeunits(s) * sizeof(codeunit(s))
codeunit(::String) = UInt8
codeunit(s::SubString) = codeunit(s.string)

@inline function codeunit(s::String, index::Integer)
    1 <= index <= __string_size(s) || throw_string_bounds(s, index)
    return __string_byte(s, Int(index) - 1)
end

@inline function codeunit(s::SubString, index::Integer)
    1 <= index <= s.ncodeunits || throw_string_bounds(s, index)
    return codeunit(s.string, s.offset + index)
end

struct CodeUnits{T,S<:AbstractString} <: AbstractVector{T}
    s::S
end

CodeUnits(s::AbstractString) = CodeUnits{codeunit(s),typeof(s)}(s)
codeunits(s::AbstractString) = CodeUnits(s)
IndexStyle(::Type{<:CodeUnits}) = IndexLinear()
size(units::CodeUnits) = (ncodeunits(units.s),)
getindex(units::CodeUnits, index::Int) = codeunit(units.s, index)
strides(::CodeUnits) = (1,)
Array{UInt8,1}(s::AbstractString) = collect(codeunits(utf8(s)))
Array{UInt8}(s::AbstractString) = Array{UInt8,1}(s)
Array{T,1}(s::AbstractString) where {T<:AbstractChar} = collect(T, s)

# Characters.

is_continuation(byte::UInt8) = byte & 0xc0 == 0x80

@inline function iterate(s::Utf8, index::Int = 1)
    1 <= index <= ncodeunits(s) || return s isa String || index == ncodeunits(s) + 1 ? nothing : throw_string_bounds(s, index)
    lead = codeunit(s, index)
    lead < 0xc0 && return (__bitcast(Char, UInt32(lead) << 24), index + 1)
    return read_sequence(s, index)
end

# A lead byte with as many of the continuation bytes that it announces as are there.
@noinline function read_sequence(s::Utf8, start::Int)
    lead = codeunit(s, start)
    announced = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : lead < 0xf8 ? 3 : 0
    bits = UInt32(lead) << 24
    index = start + 1
    while index <= min(start + announced, ncodeunits(s)) && is_continuation(codeunit(s, index))
        bits |= UInt32(codeunit(s, index)) << (24 - 8 * (index - start))
        index += 1
    end
    return (__bitcast(Char, bits), index)
end

iterate(s::AbstractString) = iterate(s, 1)

function iterate(s::SubString{T}, index::Integer) where {T}
    index == ncodeunits(s) + 1 && return nothing
    1 <= index <= ncodeunits(s) || throw_string_bounds(s, index)
    c, next = iterate(s.string, s.offset + Int(index))
    return (c, next - s.offset)
end

@inline function isvalid(s::String, index::Integer)
    1 <= index <= ncodeunits(s) || return false
    return !is_continuation(codeunit(s, index)) || !is_inside_sequence(s, Int(index))
end

@noinline function is_inside_sequence(s::String, index::Int)
    start = index
    while start > max(1, index - 3) && is_continuation(codeunit(s, start))
        start -= 1
    end
    return codeunit(s, start) >= 0xc0 && read_sequence(s, start)[2] > index
end

isvalid(s::SubString, index::Integer) =
    1 <= index <= ncodeunits(s) && isvalid(s.string, s.offset + index)
isvalid(s::AbstractString) = all(isvalid, s)
isvalid(::Type{String}, s::AbstractString) = isvalid(s)
isvalid(::Type{String}, bytes::AbstractVector{UInt8}) = isvalid(String(collect(bytes)))
isascii(s::AbstractString) = s isa Utf8 ? __is_ascii(s)::Bool : all(isascii, s)
eltype(::Type{<:AbstractString}) = Char
isempty(s::AbstractString) = ncodeunits(s) == 0
length(s::AbstractString) = __character_count(utf8(s))::Int
length(s::AbstractString, from::Integer, to::Integer) =
    1 <= from <= ncodeunits(s) + 1 && 0 <= to <= ncodeunits(s) ? count(index -> isvalid(s, index), from:to) :
    throw_string_bounds(s, from:to)
firstindex(::AbstractString) = 1
lastindex(s::AbstractString) = thisind(s, ncodeunits(s))
checkbounds(::Type{Bool}, s::AbstractString, index::Union{Integer,AbstractArray{<:Integer}}) =
    isempty(index) || 1 <= minimum(index) <= maximum(index) <= ncodeunits(s)
checkbounds(s::AbstractString, index) =
    checkbounds(Bool, s, index) ? nothing : throw_string_bounds(s, index)

function thisind(s::AbstractString, given::Integer)
    index = Int(given)
    0 <= index <= ncodeunits(s) + 1 || throw_string_bounds(s, index)
    while 1 < index <= ncodeunits(s) && !isvalid(s, index)
        index -= 1
    end
    return index
end

function nextind(s::AbstractString, given::Integer)
    0 <= given <= ncodeunits(s) || throw_string_bounds(s, given)
    index = Int(given) + 1
    while index <= ncodeunits(s) && !isvalid(s, index)
        index += 1
    end
    return index
end

function prevind(s::AbstractString, index::Integer)
    1 <= index <= ncodeunits(s) + 1 || throw_string_bounds(s, index)
    return thisind(s, index - 1)
end

reverseind(s::AbstractString, index::Integer) = thisind(s, ncodeunits(s) + 1 - index)

function checked_start(s::AbstractString, given::Integer, steps::Integer, allowed::UnitRange{Int})
    steps < 0 && throw(ArgumentError("n cannot be negative: $steps"))
    given in allowed || throw_string_bounds(s, given)
    steps > 0 || thisind(s, given) == given || throw_string_index(s, given)
    return Int(given)
end

# Past either end, each step is one index.
function nextind(s::AbstractString, given::Integer, steps::Integer)
    index = checked_start(s, given, steps, 0:ncodeunits(s))
    while steps > 0 && index <= ncodeunits(s)
        index = nextind(s, index)
        steps -= 1
    end
    return index + steps
end

function prevind(s::AbstractString, given::Integer, steps::Integer)
    index = checked_start(s, given, steps, 1:ncodeunits(s)+1)
    while steps > 0 && index >= 1
        index = prevind(s, index)
        steps -= 1
    end
    return index - steps
end

struct EachStringIndex{T<:AbstractString}
    s::T
end

keys(s::AbstractString) = EachStringIndex(s)
eachindex(s::AbstractString) = EachStringIndex(s)
length(indices::EachStringIndex) = length(indices.s)
first(::EachStringIndex) = 1
last(indices::EachStringIndex) = lastindex(indices.s)
eltype(::Type{<:EachStringIndex}) = Int
iterate(indices::EachStringIndex, index::Int = 1) =
    index > ncodeunits(indices.s) ? nothing : (index, nextind(indices.s, index))

@inline function getindex(s::AbstractString, index::Integer)
    next = isvalid(s, index) ? iterate(s, Int(index)) : nothing
    next === nothing || return next[1]
    1 <= index <= ncodeunits(s) ? throw_string_index(s, index) : throw_string_bounds(s, index)
end

getindex(s::AbstractString, range::AbstractUnitRange{<:Integer}) =
    s isa String ? String(SubString(s, range)) : SubString(s, range)
getindex(s::AbstractString, indices::AbstractVector{<:Integer}) =
    join(s[index] for index in indices)
getindex(::AbstractString, ::AbstractVector{Bool}) = throw(ArgumentError("logical indexing not supported for strings"))
getindex(s::AbstractString, ::Colon) = s
view(s::AbstractString, range::AbstractUnitRange{<:Integer}) = SubString(s, range)
maybeview(s::AbstractString, range::AbstractUnitRange{<:Integer}) = SubString(s, range)
get(s::AbstractString, index::Integer, default) = checkbounds(Bool, s, index) ? s[index] : default
first(s::AbstractString, count::Integer) = s[1:min(lastindex(s), nextind(s, 0, count))]
last(s::AbstractString, count::Integer) =
    s[max(1, prevind(s, ncodeunits(s) + 1, count)):lastindex(s)]

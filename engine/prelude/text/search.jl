# Finding things in strings. A pattern is a character, a collection of characters, a predicate on
# characters, a string or a Regex. A match of the last two is a range; any other's is an index.

export occursin, contains, startswith, endswith, findfirst, findnext, findlast, findprev, findall
export AbstractPattern

abstract type AbstractPattern end

const Characters = Union{AbstractChar,Tuple{Vararg{AbstractChar}},
                         AbstractVector{<:AbstractChar},AbstractSet{<:AbstractChar}}
const Literal = Union{AbstractString,AbstractChar}

character_test(test) = test
character_test(c::AbstractChar) = ==(c)
character_test(characters::Union{Tuple,AbstractVector,AbstractSet}) = in(characters)

function findnext(test::Function, s::AbstractString, start::Integer)
    1 <= start <= ncodeunits(s) + 1 || throw_string_bounds(s, start)
    found = next_passing(test, s, Int(start))
    return found === nothing ? nothing : found[1]
end

# The index of the next character that passes the test, and the index after it.
@inline function next_passing(test, s::AbstractString, index::Int)
    index > ncodeunits(s) || isvalid(s, index) || throw_string_index(s, index)
    while index <= ncodeunits(s)
        c, next = s isa Utf8 ? iterate(s, index)::Tuple{Char,Int} : (s[index], nextind(s, index))
        test(c) && return (index, next)
        index = next
    end
    return nothing
end

function findprev(test::Function, s::AbstractString, start::Integer)
    0 <= start <= ncodeunits(s) + 1 || throw_string_bounds(s, start)
    index = thisind(s, min(Int(start), ncodeunits(s)))
    while index >= 1
        test(s[index]) && return index
        index = prevind(s, index)
    end
    return nothing
end

function findnext(c::AbstractChar, s::AbstractString, start::Integer)
    is_plain_search(s, c) && isvalid(s, start) || return findnext(==(c), s, start)
    offset = __find_text(s, c, Int(start) - 1)::Int
    return offset < 0 ? nothing : offset + 1
end

findprev(c::AbstractChar, s::AbstractString, start::Integer) = findprev(==(c), s, start)

# The range of `part`, which occurs in `s` at `index`.
match_range(part, s, index) =
    index:(isempty(part) ? index - 1 : nextind(s, index, length(part) - 1))

function findnext(part::AbstractString, s::AbstractString, start::Integer)
    1 <= start <= ncodeunits(s) + 1 || throw_string_bounds(s, start)
    if s isa Utf8
        offset = __find_text(s, utf8(part), Int(start) - 1)::Int
        return offset < 0 ? nothing : match_range(part, s, offset + 1)
    end
    for index in start:ncodeunits(s)
        isvalid(s, index) && startswith(SubString(s, index), part) &&
            return match_range(part, s, index)
    end
    return nothing
end

function findprev(part::AbstractString, s::AbstractString, stop::Integer)
    isempty(s) && isempty(part) && return 1:0
    for index in min(Int(stop), ncodeunits(s)):-1:1
        isvalid(s, index) && startswith(SubString(s, index), part) || continue
        range = match_range(part, s, index)
        last(range) <= stop && return range
    end
    return nothing
end

findfirst(pattern::Literal, s::AbstractString) = findnext(pattern, s, 1)
findfirst(test::Function, s::AbstractString) = findnext(test, s, 1)
findlast(pattern::Literal, s::AbstractString) = findprev(pattern, s, lastindex(s))
findlast(test::Function, s::AbstractString) = findprev(test, s, lastindex(s))

# The next match of any pattern, as its first index and the index after it.
function next_match(pattern, s::AbstractString, start::Int)
    start > ncodeunits(s) + 1 && return nothing
    if s isa Utf8 && pattern isa Union{Char,Utf8} && start >= 1 && ends_in_ascii(pattern)
        offset = __find_text(s, pattern, start - 1)::Int
        return offset < 0 ? nothing : (offset + 1, offset + 1 + ncodeunits(pattern))
    end
    test = character_test(pattern)
    test isa Function && start >= 1 && return next_passing(test, s, start)
    found = findnext(test, s, start)
    found === nothing && return nothing
    return (first(found), isempty(found) ? first(found) : nextind(s, last(found)))
end

ends_in_ascii(c::Char) = c < '\x80' && ncodeunits(c) == 1
ends_in_ascii(s::Utf8) = !isempty(s) && codeunit(s, ncodeunits(s)) < 0x80

pattern_range(s, start, stop) = start:(start == stop ? start - 1 : prevind(s, stop))

# The index after the character at `index`, which may be the end.
step_over(s, index) = index > ncodeunits(s) ? index + 1 : nextind(s, index)

findall(test::Function, s::AbstractString) = Int[index for index in eachindex(s) if test(s[index])]
findall(c::AbstractChar, s::AbstractString) = findall(==(c), s)

function findall(part::Union{AbstractString,AbstractPattern}, s::AbstractString; overlap::Bool = false)
    ranges = UnitRange{Int}[]
    found = next_match(part, s, 1)
    while found !== nothing
        start, stop = found
        push!(ranges, pattern_range(s, start, stop))
        found = next_match(part, s, overlap || start == stop ? step_over(s, start) : stop)
    end
    return ranges
end

count(pattern::Union{Literal,AbstractPattern}, s::AbstractString; overlap::Bool = false) =
    length(findall(pattern isa AbstractChar ? string(pattern) : pattern, s; overlap))
occursin(pattern::Literal, s::AbstractString) = __find_text(utf8(s), utf8(pattern), 0)::Int >= 0
occursin(s) = Fix2(occursin, s)
contains(s::AbstractString, pattern) = occursin(pattern, s)
contains(pattern) = Fix2(contains, pattern)
in(::AbstractString, ::AbstractString) =
    error("use occursin(needle, haystack) for string containment")

function startswith(s::AbstractString, prefix::AbstractString)
    whole, part = utf8(s), utf8(prefix)
    return __has_text_at(whole, part, 0)::Bool && is_boundary(whole, ncodeunits(part) + 1)
end

is_boundary(s::AbstractString, index::Int) = index > ncodeunits(s) || isvalid(s, index)
startswith(s::AbstractString, characters::Characters) =
    is_plain_search(s, characters) ? __has_text_at(s, characters, 0)::Bool : !isempty(s) && first(s) in characters
is_plain_search(s, c) = s isa Utf8 && c isa Char && c < '\x80'
startswith(prefix) = Fix2(startswith, prefix)
endswith(s::AbstractString, characters::Characters) =
    is_plain_search(s, characters) ? __has_text_at(s, characters, ncodeunits(s) - 1)::Bool :
    !isempty(s) && last(s) in characters
endswith(suffix) = Fix2(endswith, suffix)

function endswith(s::AbstractString, suffix::AbstractString)
    whole, part = utf8(s), utf8(suffix)
    offset = ncodeunits(whole) - ncodeunits(part)
    return __has_text_at(whole, part, offset)::Bool && is_boundary(whole, offset + 1)
end

# A run of bytes among others.

const Bytes = AbstractVector{<:Union{Int8,UInt8}}

bytes_at(run::Bytes, bytes::Bytes, start::Int) = view(bytes, start:start+length(run)-1) == run

function findnext(run::Bytes, bytes::Bytes, start::Integer)
    firstindex(bytes) <= start <= lastindex(bytes) + 1 || throw(BoundsError(bytes, start))
    for index in Int(start):lastindex(bytes)-length(run)+1
        bytes_at(run, bytes, index) && return index:index+length(run)-1
    end
    return nothing
end

function findprev(run::Bytes, bytes::Bytes, stop::Integer)
    stop >= firstindex(bytes) - 1 || throw(BoundsError(bytes, stop))
    for index in min(Int(stop), lastindex(bytes))-length(run)+1:-1:firstindex(bytes)
        bytes_at(run, bytes, index) && return index:index+length(run)-1
    end
    return nothing
end

findfirst(run::Bytes, bytes::Bytes) = findnext(run, bytes, firstindex(bytes))
findlast(run::Bytes, bytes::Bytes) = findprev(run, bytes, lastindex(bytes))

# Bytes within bytes.

const ByteVector = AbstractVector{<:Union{Int8,UInt8}}

function first_place_of(part::ByteVector, bytes::ByteVector, starts)
    for start in starts
        span = start:start+length(part)-1
        view(bytes, span) == part && return span
    end
    return nothing
end

function findnext(part::ByteVector, bytes::ByteVector, start::Integer)
    firstindex(bytes) <= start <= lastindex(bytes) + 1 || throw(BoundsError(bytes, start))
    return first_place_of(collect(part), bytes, Int(start):lastindex(bytes)-length(part)+1)
end

function findprev(part::ByteVector, bytes::ByteVector, stop::Integer)
    stop >= firstindex(bytes) - 1 || throw(BoundsError(bytes, stop))
    return first_place_of(collect(part), bytes, min(Int(stop), lastindex(bytes))-length(part)+1:-1:firstindex(bytes))
end

findfirst(part::ByteVector, bytes::ByteVector) = findnext(part, bytes, firstindex(bytes))
findlast(part::ByteVector, bytes::ByteVector) = findprev(part, bytes, lastindex(bytes))

function findall(part::ByteVector, bytes::ByteVector; overlap::Bool = false)
    spans = UnitRange{Int}[]
    start = firstindex(bytes)
    while start <= lastindex(bytes) + 1 && (span = findnext(part, bytes, start)) !== nothing
        push!(spans, span)
        start = overlap || isempty(span) ? first(span) + 1 : last(span) + 1
    end
    return spans
end

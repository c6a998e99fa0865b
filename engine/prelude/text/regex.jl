# Regular expressions, with PCRE2's syntax. The options have PCRE2's numbers.

export Regex, RegexMatch, AbstractMatch, SubstitutionString, match, eachmatch, @r_str, @s_str

const REGEX_FLAGS = ('i' => 0x00000008, 'm' => 0x00000400, 's' => 0x00000020, 'x' => 0x00000080)
const FLAG_OPTIONS = 0x000004a8
const REGEX_UNICODE = 0x040a0000 # UTF, UCP and MATCH_INVALID_UTF
const DEFAULT_COMPILER_OPTS = 0x040a0002 # those, and ALT_BSUX
const DEFAULT_MATCH_OPTS = 0x40000000
const MATCH_AT_START = 0x80000000
const MATCH_TO_END = 0x20000000
const MATCH_NOT_EMPTY_AT_START = 0x00000008

mutable struct Regex <: AbstractPattern
    const pattern::String
    const compile_options::UInt32
    const match_options::UInt32
    const compiled::Any
    const group_names::Vector{String} # empty for a group without one

    function Regex(pattern::AbstractString, compile_options::Integer, match_options::Integer)
        compiled = __regex_compile(String(pattern), UInt32(compile_options))
        group_names = terminated_texts(__regex_group_names(compiled)::String)
        return new(String(pattern), compile_options, match_options, compiled, group_names)
    end
end

Regex(pattern::AbstractString) = Regex(pattern, DEFAULT_COMPILER_OPTS, DEFAULT_MATCH_OPTS)

function Regex(pattern::AbstractString, flags::AbstractString)
    options = 'a' in flags ? DEFAULT_COMPILER_OPTS & ~REGEX_UNICODE : DEFAULT_COMPILER_OPTS
    for flag in flags
        flag in "imsxa" || throw(ArgumentError("unknown regex flag: $flag"))
    end
    for (flag, option) in REGEX_FLAGS
        flag in flags && (options |= option)
    end
    return Regex(pattern, options, DEFAULT_MATCH_OPTS)
end

macro r_str(pattern, flags...)
    return Regex(pattern, flags...)
end

# The pieces of a text in which a NUL follows each.
function terminated_texts(text::String)
    pieces = String[]
    start = 0
    while start < ncodeunits(text)
        stop = __find_text(text, '\0', start)::Int
        push!(pieces, String(__new(SubString{String}, text, start, stop - start)))
        start = stop + 1
    end
    return pieces
end

flag_letters(options::UInt32) = join(flag for (flag, option) in REGEX_FLAGS if options & option != 0)

function show(io::IO, regex::Regex)
    others = regex.compile_options & ~FLAG_OPTIONS
    regex.match_options == DEFAULT_MATCH_OPTS && others in (DEFAULT_COMPILER_OPTS, DEFAULT_COMPILER_OPTS & ~REGEX_UNICODE) ||
        return print(io, "Regex", regex_identity(regex))
    print(io, "r\"", escape_raw_string(regex.pattern), '"', flag_letters(regex.compile_options))
    regex.compile_options & REGEX_UNICODE == 0 && print(io, 'a')
    return nothing
end

regex_identity(regex::Regex) = (regex.pattern, regex.compile_options, regex.match_options)
==(left::Regex, right::Regex) = regex_identity(left) == regex_identity(right)
hash(regex::Regex, seed::UInt) = hash(regex_identity(regex), seed)
broadcastable(pattern::AbstractPattern) = Ref(pattern)

# The flags that all parts have go to the whole, and the others stay with their part.
function *(part::Union{Regex,Literal}, more::Union{Regex,Literal}...)
    parts = (part, more...)
    options = [each.compile_options for each in parts if each isa Regex]
    shared = reduce(&, options)
    all(each -> each & ~FLAG_OPTIONS == shared & ~FLAG_OPTIONS, options) ||
        throw(ArgumentError("cannot multiply regexes: incompatible options"))
    piece(regex::Regex) = "(?$(flag_letters(regex.compile_options & ~shared)):$(regex.pattern))"
    piece(text) = "\\Q$(replace(string(text), "\\E" => "\\\\E\\QE"))\\E"
    return Regex(join(map(piece, parts)), shared, DEFAULT_MATCH_OPTS)
end

*(regex::Regex) = regex
^(regex::Regex, count::Integer) =
    Regex("(?:$(regex.pattern)){$count}", regex.compile_options, regex.match_options)

# Searching

# Whether there is a match from an index on. `bounds` gets offsets from 0, as far as it has room.
function find_bounds!(bounds::Vector{Int}, regex::Regex, s::AbstractString, index::Integer, options = 0x00000000)
    s isa Utf8 || return find_bounds!(bounds, regex, String(s), index, options)
    1 <= index <= ncodeunits(s) + 1 || throw_string_bounds(s, index)
    return __regex_match(regex.compiled, s, Int(index) - 1, regex.match_options | options, bounds)::Bool
end

function next_match(regex::Regex, s::AbstractString, start::Int)
    bounds = [0, 0]
    start <= ncodeunits(s) + 1 && find_bounds!(bounds, regex, s, start) || return nothing
    return (bounds[1] + 1, bounds[2] + 1)
end

function findnext(regex::Regex, s::AbstractString, start::Integer)
    bounds = [0, 0]
    return find_bounds!(bounds, regex, s, start) ? pattern_range(s, bounds[1] + 1, bounds[2] + 1) : nothing
end

findfirst(regex::Regex, s::AbstractString) = findnext(regex, s, 1)
occursin(regex::Regex, s::AbstractString; offset::Integer = 0) = find_bounds!(Int[], regex, s, offset + 1)
startswith(s::AbstractString, regex::Regex) = find_bounds!(Int[], regex, s, 1, MATCH_AT_START)
endswith(s::AbstractString, regex::Regex) = find_bounds!(Int[], regex, s, 1, MATCH_TO_END)

function chopprefix(s::AbstractString, regex::Regex)
    bounds = [0, 0]
    return SubString(s, find_bounds!(bounds, regex, s, 1, MATCH_AT_START) ? bounds[2] + 1 : 1)
end

function chopsuffix(s::AbstractString, regex::Regex)
    bounds = [0, 0]
    return find_bounds!(bounds, regex, s, 1, MATCH_TO_END) ? text_between(s, 1, bounds[1] + 1) : SubString(s)
end

# Matches

abstract type AbstractMatch end

struct RegexMatch <: AbstractMatch
    match::SubString{String}
    captures::Vector{Union{Nothing,SubString{String}}}
    offset::Int
    offsets::Vector{Int}
    regex::Regex
end

function match(regex::Regex, s::Utf8, index::Integer = 1, options::UInt32 = 0x00000000)
    groups = length(regex.group_names)
    bounds = Vector{Int}(undef, 2 * groups + 2)
    find_bounds!(bounds, regex, s, index, options) || return nothing
    captures = Vector{Union{Nothing,SubString{String}}}(undef, groups)
    offsets = Vector{Int}(undef, groups)
    for group in 1:groups
        start = bounds[2 * group + 1]
        captures[group] = start < 0 ? nothing : byte_span(s, start, bounds[2 * group + 2])
        offsets[group] = start + 1
    end
    return RegexMatch(byte_span(s, bounds[1], bounds[2]), captures, bounds[1] + 1, offsets, regex)
end

match(::Regex, ::AbstractString, ::Integer = 1) =
    throw(ArgumentError("regex matching is only available for the String type; use String(s) to convert"))

function group_named(found::RegexMatch, name)
    wanted = String(name)
    groups = [group for (group, each) in enumerate(found.regex.group_names) if each == wanted != ""]
    isempty(groups) && return nothing
    return groups[something(findfirst(group -> found.offsets[group] > 0, groups), 1)]
end

getindex(found::RegexMatch, group::Integer) = found.captures[group]
getindex(found::RegexMatch, name::Union{AbstractString,Symbol}) =
    found[@something(group_named(found, name), error("no capture group named $name found in regex"))]
haskey(found::RegexMatch, group::Integer) = 1 <= group <= length(found)
haskey(found::RegexMatch, name::Union{AbstractString,Symbol}) = group_named(found, name) !== nothing
keys(found::RegexMatch) = [isempty(name) ? group : name for (group, name) in enumerate(found.regex.group_names)]
length(found::RegexMatch) = length(found.captures)
eltype(::Type{RegexMatch}) = Union{Nothing,SubString{String}}
iterate(found::RegexMatch, position::Int = 1) = iterate(found.captures, position)

function show(io::IO, found::RegexMatch)
    print(io, "RegexMatch(", repr(found.match))
    for (key, capture) in zip(keys(found), found.captures)
        print(io, ", ", key, '=', repr(capture))
    end
    print(io, ')')
end

struct RegexMatchIterator
    regex::Regex
    string::String
    overlap::Bool
end

eachmatch(regex::Regex, s::AbstractString; overlap::Bool = false) = RegexMatchIterator(regex, String(s), overlap)
eltype(::Type{RegexMatchIterator}) = RegexMatch
IteratorSize(::Type{RegexMatchIterator}) = SizeUnknown()

function iterate(matches::RegexMatchIterator, (index, follows_empty) = (1, false))
    s = matches.string
    found = match(matches.regex, s, index, follows_empty ? MATCH_NOT_EMPTY_AT_START : 0x00000000)
    found === nothing && return nothing
    size = ncodeunits(found.match)
    return found, (matches.overlap && size > 0 ? nextind(s, found.offset) : found.offset + size, size == 0)
end

# Substitutions

struct SubstitutionString{T<:AbstractString} <: AbstractString
    string::T
end

macro s_str(text)
    return SubstitutionString(text)
end

ncodeunits(s::SubstitutionString) = ncodeunits(s.string)
codeunit(s::SubstitutionString) = codeunit(s.string)
codeunit(s::SubstitutionString, index::Integer) = codeunit(s.string, index)
isvalid(s::SubstitutionString, index::Integer) = isvalid(s.string, index)
iterate(s::SubstitutionString, index::Integer) = iterate(s.string, index)
show(io::IO, s::SubstitutionString) = print(io, "s\"", escape_raw_string(s.string), '"')

const GROUP_REFERENCE = r"\\(?:(\d+)|g<([^>]*)>|\\)"

function print_replacement(io, template::SubstitutionString, pattern, s, from, start, stop)
    text, copied = String(template.string), 1
    found = pattern isa Regex ? match(pattern, s isa Utf8 ? s : String(s), from) : nothing
    for reference in eachmatch(GROUP_REFERENCE, text)
        print(io, unescape_string(text_between(text, copied, reference.offset)))
        copied = reference.offset + ncodeunits(reference.match)
        name = something(reference[1], reference[2], '\\')
        group = name === '\\' ? name : something(tryparse(Int, name), name)
        if group === '\\' || group === 0
            print(io, group === 0 ? text_between(s, start, stop) : group)
        elseif found !== nothing && haskey(found, group)
            print(io, something(found[group], ""))
        else
            error("Bad replacement string: the pattern has no group $group")
        end
    end
    print(io, unescape_string(SubString(text, copied)))
end

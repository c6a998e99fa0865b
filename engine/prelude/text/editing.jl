# New strings from old: joining, repeating, padding, trimming, splitting and replacing.

export join, repeat, lpad, rpad, strip, lstrip, rstrip, chop, chomp, chopprefix, chopsuffix
export split, rsplit, eachsplit, replace

*(part::Literal, more::Literal...) = string(part, more...)
^(part::Literal, count::Integer) = repeat(part, count)

function repeat(part::Literal, count::Integer)
    count < 0 && throw(ArgumentError("can't repeat a string $count times"))
    return __repeat_text(utf8(part), Int(count))::String
end

function join(io::IO, items, separator = "", last_separator = separator)
    next = iterate(items)
    is_first = true
    while next !== nothing
        item, state = next
        next = iterate(items, state)
        is_first || print(io, next === nothing ? last_separator : separator)
        print(io, item)
        is_first = false
    end
    return nothing
end

function join(items, separator = "", last_separator = separator)
    if items isa Vector{<:Union{Textual,Int}} && separator isa Textual && separator === last_separator
        text = __join_texts(items, separator)
        text isa String && return text
    end
    return sprint(join, items, separator, last_separator)
end

reverse(s::AbstractString) = s isa Utf8 && isascii(s) ? __reverse_bytes(s)::String : join(reverse!(collect(s)))
filter(keep, s::AbstractString) = join(Filter(keep, s))

function map(f, s::AbstractString)
    buffer = IOBuffer()
    for c in s
        mapped = f(c)
        mapped isa AbstractChar || throw(ArgumentError(
            "map(f, s::AbstractString) requires f to return AbstractChar; " *
            "try map(f, collect(s)) or a comprehension instead"))
        print(buffer, mapped)
    end
    return take_text!(buffer)
end

function padding(text, width, filler)
    missing_width = Int(width) - textwidth(text)
    missing_width <= 0 && return ""
    filler isa Char && ' ' <= filler <= '~' && return repeat(filler, missing_width)
    whole, rest = divrem(missing_width, textwidth(filler))
    return string(repeat(filler, whole), first(string(filler), rest))
end

lpad(x, width::Integer, filler::Literal = ' ') =
    (text = string(x); string(padding(text, width, filler), text))
rpad(x, width::Integer, filler::Literal = ' ') =
    (text = string(x); string(text, padding(text, width, filler)))

lstrip(unwanted, s::AbstractString) =
    SubString(s, something(findfirst(c -> !unwanted(c), s), ncodeunits(s) + 1))
rstrip(unwanted, s::AbstractString) = SubString(s, 1, something(findlast(c -> !unwanted(c), s), 0))
strip(unwanted, s::AbstractString) = lstrip(unwanted, rstrip(unwanted, s))
lstrip(s::AbstractString) = lstrip(isspace, s)
rstrip(s::AbstractString) = rstrip(isspace, s)
strip(s::AbstractString) = s isa Utf8 && has_printing_ends(s) ? byte_span(s, 0, ncodeunits(s)) : strip(isspace, s)
has_printing_ends(s) = ncodeunits(s) > 0 && 0x20 < codeunit(s, 1) < 0x80 && 0x20 < codeunit(s, ncodeunits(s)) < 0x80
lstrip(s::AbstractString, unwanted::Characters) = lstrip(in(unwanted), s)
rstrip(s::AbstractString, unwanted::Characters) = rstrip(in(unwanted), s)
strip(s::AbstractString, unwanted::Characters) = strip(in(unwanted), s)

strip(::AbstractString, ::AbstractString) = throw_two_strings()
lstrip(::AbstractString, ::AbstractString) = throw_two_strings()
rstrip(::AbstractString, ::AbstractString) = throw_two_strings()
@noinline throw_two_strings() = throw(ArgumentError("what to strip is a character, a collection of them or a predicate, not a string"))

chop(s::AbstractString; head::Integer = 0, tail::Integer = 1) =
    isempty(s) ? SubString(s) : SubString(s, nextind(s, 1, head), prevind(s, lastindex(s), tail))
chopprefix(s::AbstractString, prefix::AbstractString) =
    chop(s; head = startswith(s, prefix) ? length(prefix) : 0, tail = 0)
chopsuffix(s::AbstractString, suffix::AbstractString) =
    chop(s; tail = endswith(s, suffix) ? length(suffix) : 0)
chomp(s::AbstractString) = chopsuffix(s, endswith(s, "\r\n") ? "\r\n" : "\n")

function split(s::AbstractString, separator; limit::Integer = 0, keepempty::Bool = true)
    pieces = typeof(SubString(s))[]
    start = from = 1
    while length(pieces) + 1 != limit
        found = next_match(separator, s, from)
        (found === nothing || found[1] > ncodeunits(s)) && break
        cut, stop = found
        from = cut == stop ? step_over(s, cut) : stop
        stop == start && continue # an empty separator cuts only between characters
        (keepempty || cut > start) && push!(pieces, text_between(s, start, cut))
        start = stop
    end
    (keepempty || start <= ncodeunits(s)) && push!(pieces, SubString(s, start))
    return pieces
end

function rsplit(s::AbstractString, separator; limit::Integer = 0, keepempty::Bool = true)
    mirrored = separator isa AbstractString ? reverse(separator) : separator
    pieces = split(reverse(s), mirrored; limit, keepempty)
    return reverse!(map(piece -> SubString(reverse(piece)), pieces))
end

split(s::AbstractString; limit::Integer = 0, keepempty::Bool = false) =
    split(s, isspace; limit, keepempty)
rsplit(s::AbstractString; limit::Integer = 0, keepempty::Bool = false) =
    rsplit(s, isspace; limit, keepempty)
eachsplit(s::AbstractString, separator...; options...) = split(s, separator...; options...)

# The leftmost match is replaced first, and among those the earliest rule's.
function replace(buffer::IO, s::AbstractString, rules::Pair...; count::Integer = typemax(Int))
    count < 0 && throw(DomainError(count, "`count` must be non-negative."))
    matches = Union{Nothing,Tuple{Int,Int}}[next_match(rule.first, s, 1) for rule in rules]
    searched = fill(1, length(rules))
    copied = 1
    for _ in 1:count
        winner = earliest_match(matches)
        winner == 0 && break
        start, stop = matches[winner]
        pattern, replacement = rules[winner]
        print(buffer, text_between(s, copied, start))
        start == stop == copied > 1 || # an empty match just after another match is none
            print_replacement(buffer, replacement, pattern, s, searched[winner], start, stop)
        copied = stop
        from = start == stop ? step_over(s, start) : stop
        for (position, found) in enumerate(matches)
            found !== nothing && found[1] < from || continue
            matches[position] = next_match(rules[position].first, s, from)
            searched[position] = from
        end
    end
    print(buffer, SubString(s, copied))
    return buffer
end

function replace(s::AbstractString, rules::Pair...; count::Integer = typemax(Int))
    if s isa Utf8 && rules isa Tuple{Pair{<:Union{Char,Utf8},<:Textual}} && count >= 0 && ends_in_ascii(rules[1].first)
        return __replace_text(s, rules[1].first, rules[1].second, clamp(count, Int))::String
    end
    return take_text!(replace(IOBuffer(), s, rules...; count))
end

# A search from the index `from` found the pattern between `start` and `stop`.
print_replacement(io, replacement, pattern, s, from, start, stop) = print(io, replacement)
print_replacement(io, f::Function, pattern, s, from, start, stop) =
    print(io, f(pattern isa Union{AbstractString,AbstractPattern} ? text_between(s, start, stop) : s[start]))

function earliest_match(matches)
    winner, start = 0, typemax(Int)
    for (position, found) in enumerate(matches)
        found !== nothing && found[1] < start && ((winner, start) = (position, found[1]))
    end
    return winner
end

# Writing and reading dates and times by a format, such as "yyyy-mm-dd". Names are English.

# A run of one of these letters is a slot. Anything else, or anything after a backslash, stands for itself.
const SLOT_LETTERS = "yYmuUdeEHIMSsp"

struct DateFormat
    text::String
    tokens::Vector{Union{Char,Tuple{Char,Int}}} # a slot has its letter and width
end

function DateFormat(text::AbstractString, locale::AbstractString = "english")
    locale == "english" || throw(ArgumentError("the only locale is \"english\""))
    tokens, is_escaped = Union{Char,Tuple{Char,Int}}[], false
    for c in text
        if is_escaped || !(c in SLOT_LETTERS)
            is_escaped = !is_escaped && c == '\\'
            is_escaped || push!(tokens, c)
        elseif !isempty(tokens) && tokens[end] isa Tuple && tokens[end][1] == c
            tokens[end] = (c, tokens[end][2] + 1)
        else
            push!(tokens, (c, 1))
        end
    end
    return DateFormat(text, tokens)
end

DateFormat(form::DateFormat) = form
show(io::IO, form::DateFormat) = print(io, "dateformat\"", form.text, '"')
Base.broadcastable(form::DateFormat) = Ref(form)

macro dateformat_str(text)
    return DateFormat(text)
end

const ISODateTimeFormat = DateFormat("yyyy-mm-dd\\THH:MM:SS.s")
const ISODateFormat = DateFormat("yyyy-mm-dd")
const ISOTimeFormat = DateFormat("HH:MM:SS.s")
const RFC1123Format = DateFormat("e, dd u yyyy HH:MM:SS")

default_format(T::Type) = T === Date ? ISODateFormat : T === Time ? ISOTimeFormat : ISODateTimeFormat

# Writing

function slot_text(x::TimeType, letter::Char, width::Int)
    letter == 'u' && return monthabbr(x)
    letter == 'U' && return monthname(x)
    letter == 'e' && return dayabbr(x)
    letter == 'E' && return dayname(x)
    letter == 'p' && return hour(x) < 12 ? "AM" : "PM"
    letter == 's' && return rpad(rstrip(string(millisecond(x); pad = 3), '0'), width, '0')
    number = letter in "yY" ? year(x) : letter == 'm' ? month(x) : letter == 'd' ? day(x) :
             letter == 'H' ? hour(x) : letter == 'I' ? mod1(hour(x), 12) : letter == 'M' ? minute(x) : second(x)
    return string(letter == 'y' && width < 4 ? number % 10^width : number; pad = width)
end

function format(io::IO, x::TimeType, form::DateFormat)
    full = x isa Date ? DateTime(x) : x
    foreach(token -> print(io, token isa Char ? token : slot_text(full, token...)), form.tokens)
end

format(x::TimeType, form::Union{DateFormat,AbstractString}) = sprint(format, x, DateFormat(form))

print(io::IO, x::Date) = format(io, x, ISODateFormat)

function print(io::IO, x::Time)
    join(io, (string(part(x); pad = 2) for part in (hour, minute, second)), ':')
    value(x) % 10^9 == 0 || print(io, '.', rstrip(string(value(x) % 10^9; pad = 9), '0'))
    return nothing
end

print(io::IO, x::DateTime) =
    print(io, Date(x), 'T', floor(Time(x), Second), millisecond(x) == 0 ? "" : "." * string(millisecond(x); pad = 3))

show(io::IO, ::MIME"text/plain", x::TimeType) = print(io, x)
show(io::IO, x::Dated) = print(io, typeof(x), "(\"", x, "\")")

function show(io::IO, x::Time)
    parts = [part(x) for part in PART_READERS[6:end]]
    print(io, Time, '(', join(parts[1:something(findlast(!iszero, parts), 1)], ", "), ')')
end

# Reading. The text may end before the format does.

function slot_pattern(letter::Char, width::Int, is_last_or_delimited::Bool)
    letter in "uUeEp" && return "([[:alpha:]]{$(is_last_or_delimited ? "1," : letter == 'p' ? 2 : 3)})"
    return "($(letter in "yY" ? "[+-]?" : "")[0-9]{$(is_last_or_delimited ? "1,18" : width)})"
end

function slot_number(letter::Char, text::AbstractString)
    letter == 's' && return length(text) <= 3 || all(==('0'), text[4:end]) ? parse(Int64, rpad(text, 3, '0')[1:3]) : nothing
    letter in "uUeEp" || return parse(Int64, text)
    list = letter == 'p' ? ("AM", "PM") : letter in "uU" ? MONTH_NAMES : DAY_NAMES
    return findfirst(name -> lowercase(letter in "ue" ? name[1:3] : name) == lowercase(text), list)
end

function Base.parse(::Type{T}, text::AbstractString, form::DateFormat = default_format(T)) where {T<:TimeType}
    tokens = form.tokens
    pattern = join("(?:" * (token isa Char ? "\\Q$token\\E" : slot_pattern(token..., get(tokens, position + 1, ' ') isa Char))
                   for (position, token) in enumerate(tokens))
    found = isempty(text) ? nothing : match(Regex("^" * pattern * ")?"^length(tokens) * "\\z"), String(text))
    refuse() = throw(ArgumentError("Unable to parse date time. Expected the format $form, got $(repr(text))"))
    found === nothing && refuse()
    counts = [1, 1, 1, 0, 0, 0, 0, 0, 0]
    for ((letter, _), capture) in zip(filter(token -> token isa Tuple, tokens), found)
        capture === nothing && break
        place = findfirst(contains(letter), ("yY", "muU", "d", "HI", "M", "S", "s", "p", "eE"))
        counts[place] = @something(slot_number(letter, capture), refuse())
    end
    counts[8] > 0 && (counts[4] = in_range("Hour", counts[4], 1, 12) % 12 + 12 * (counts[8] - 1))
    return T(counts[T === Date ? (1:3) : T === Time ? (4:7) : (1:7)]...)
end

function Base.tryparse(::Type{T}, text::AbstractString, form::DateFormat = default_format(T)) where {T<:TimeType}
    try
        return parse(T, text, form)
    catch problem
        return problem isa ArgumentError ? nothing : rethrow()
    end
end

(::Type{T})(text::AbstractString, form::Union{DateFormat,AbstractString} = default_format(T)) where {T<:TimeType} =
    parse(T, text, DateFormat(form))

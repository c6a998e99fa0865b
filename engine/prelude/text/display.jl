# MIME types, displays, and the longer form of `show` that the REPL and `display` use.

export MIME, display, showable, summary, istextmime, Text, HTML, @MIME_str, @text_str, @html_str
export AbstractDisplay, TextDisplay, pushdisplay, popdisplay, displayable, redisplay

struct MIME{name} end

const PlainText = MIME{Symbol("text/plain")}

macro MIME_str(name)
    return MIME{Symbol(name)}
end

MIME(name) = MIME{Symbol(name)}()
print(io::IO, ::MIME{name}) where {name} = print(io, name)
show(io::IO, ::MIME{name}) where {name} = print(io, "MIME type ", name)
showable(mime::MIME, x) = hasmethod(show, Tuple{IO,typeof(mime),typeof(x)})
showable(mime::AbstractString, x) = showable(MIME(mime), x)

show(io::IO, ::PlainText, x) = show(io, x)
show(io::IO, mime::AbstractString, x) = show(io, MIME(mime), x)
istextmime(mime::Union{MIME,AbstractString}) =
    startswith(string(mime), "text/") || any(kind -> endswith(string(mime), kind), ("json", "xml", "latex", "javascript"))

function repr(mime::Union{MIME,AbstractString}, x; context = nothing)
    # Text or bytes that are in a format already stand for themselves.
    x isa (istextmime(mime) ? String : Vector{UInt8}) && string(mime) != "text/plain" && return x
    text = sprint(show, mime, x; context)
    return istextmime(mime) ? text : Vector{UInt8}(text)
end

# Content that is shown as it is. A function prints it.

struct Text{T}
    content::T
end

struct HTML{T}
    content::T
end

macro text_str(content)
    return Text(content)
end

macro html_str(content)
    return HTML(content)
end

print_content(io::IO, content) = content isa Function ? content(io) : print(io, content)
show(io::IO, text::Text) = print_content(io, text.content)
show(io::IO, ::MIME{Symbol("text/html")}, page::HTML) = print_content(io, page.content)

# Displays. The newest that has a method for a value gets it.

abstract type AbstractDisplay end

struct TextDisplay <: AbstractDisplay
    io::IO
end

const DISPLAYS = AbstractDisplay[]

pushdisplay(target::AbstractDisplay) = push!(DISPLAYS, target)
popdisplay() = pop!(DISPLAYS)
popdisplay(target::AbstractDisplay) = popat!(DISPLAYS, @something(findlast(==(target), DISPLAYS), throw(KeyError(target))))
display(target::TextDisplay, x) = display(target, PlainText(), x)
display(target::TextDisplay, mime::MIME, x) = (show(target.io, mime, x); println(target.io))
display(target::AbstractDisplay, mime::AbstractString, x) = display(target, MIME(mime), x)
display(x) = display_newest(x)
display(mime::Union{MIME,AbstractString}, x) = display_newest(mime isa MIME ? mime : MIME(mime), x)
redisplay(arguments...) = display(arguments...)
displayable(::TextDisplay, mime::MIME) = istextmime(mime)
displayable(target::AbstractDisplay, mime::MIME) = hasmethod(display, Tuple{typeof(target),typeof(mime),Any})
displayable(target::AbstractDisplay, mime::AbstractString) = displayable(target, MIME(mime))
displayable(mime::Union{MIME,AbstractString}) = istextmime(mime) || any(target -> displayable(target, mime), DISPLAYS)

function display_newest(arguments...)
    for target in reverse(DISPLAYS)
        applicable(display, target, arguments...) && return display(target, arguments...)
    end
    return display(TextDisplay(stdout), arguments...)
end

summary(x) = sprint(summary, x)
summary(io::IO, x) = print(io, typeof(x))
summary(io::IO, s::AbstractString) =
    print(io, isempty(s) ? "empty " : "$(ncodeunits(s))-codeunit ", typeof(s))

function show(io::IO, ::PlainText, f::Function)
    (get(io, :compact, false) || f isa Union{ComposedFunction,Returns,Splat}) && return show(io, f)
    f isa Builtin && return print(io, nameof(f), " (built-in function)")
    name = is_named_function(f) || is_closure(f) ? nameof(f) : "(::$(typeof(f)))"
    print(io, name, startswith(string(name), '@') ? " (macro with " : " (generic function with ", counted(length(methods(f)), "method"), ')')
end

function show(io::IO, ::PlainText, @nospecialize(T::Type))
    show(io, T)
    get(io, :compact, false) || !(T isa DataType && is_function_type(T)) ||
        print(io, " (singleton type of function ", name_text(nameof(T.instance)), ", subtype of Function)")
    return nothing
end

show(io::IO, ::PlainText, ::UndefInitializer) =
    print(io, undef, get(io, :compact, false) ? "" : ": array initializer with undefined values")

# Under :limit, a text of more than `limit` characters loses its middle. In a container it gets a line.
function show(io::IO, ::PlainText, s::AbstractString; limit::Union{Int,Nothing} = nothing)
    limit === nothing && !get(io, :limit, false) && return show(io, s)
    room = @something limit max(20, displaysize(io)[2]) * (haskey(io, :typeinfo) ? 1 : 7)
    gap(bytes) = " ⋯ $bytes bytes ⋯ "
    room = max(room, length(gap(ncodeunits(s))) + 4)
    length(s) + 2 <= room && return show(io, s)
    # The count of bytes takes room too, and is known only once the ends have been chosen.
    for kept in room-length(gap(0))-4:-1:0
        head, rest = first(s, cld(kept, 2)), last(s, fld(kept, 2))
        mark = gap(ncodeunits(s) - ncodeunits(head) - ncodeunits(rest))
        kept + length(mark) + 4 <= room && return (show(io, head); print(io, mark); show(io, rest))
    end
end

const CATEGORY_NAMES = (
    Lu = "Letter, uppercase", Ll = "Letter, lowercase", Lt = "Letter, titlecase",
    Lm = "Letter, modifier", Lo = "Letter, other", Mn = "Mark, nonspacing",
    Mc = "Mark, spacing combining", Me = "Mark, enclosing", Nd = "Number, decimal digit",
    Nl = "Number, letter", No = "Number, other", Pc = "Punctuation, connector",
    Pd = "Punctuation, dash", Ps = "Punctuation, open", Pe = "Punctuation, close",
    Pi = "Punctuation, initial quote", Pf = "Punctuation, final quote", Po = "Punctuation, other",
    Sm = "Symbol, math", Sc = "Symbol, currency", Sk = "Symbol, modifier", So = "Symbol, other",
    Zs = "Separator, space", Zl = "Separator, line", Zp = "Separator, paragraph",
    Cc = "Other, control", Cf = "Other, format", Cs = "Other, surrogate", Co = "Other, private use",
    Cn = "Other, not assigned", Ma = "Malformed, bad data",
)

function show(io::IO, ::PlainText, c::AbstractChar)
    show(io, c)
    get(io, :compact, false) && return nothing
    if isoverlong(c) && !ismalformed(c)
        return print(io, ": [overlong] ", split(repr(PlainText(), Char(encoded_number(c))), ": "; limit = 2)[2])
    elseif category(c) === :Ma
        print(io, ": Malformed UTF-8")
    else
        print(io, isascii(c) ? ": ASCII/" : ": ", "Unicode U+",
              uppercase(hexadecimal(codepoint(c), 4)))
    end
    print(io, " (category ", category(c), ": ", CATEGORY_NAMES[category(c)], ')')
end

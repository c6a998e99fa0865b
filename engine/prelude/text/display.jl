# MIME types, and the longer form of `show` that the REPL and `display` use.

export MIME, display, showable, summary

struct MIME{name} end

const PlainText = MIME{Symbol("text/plain")}

MIME(name) = MIME{Symbol(name)}()
print(io::IO, ::MIME{name}) where {name} = print(io, name)
show(io::IO, ::MIME{name}) where {name} = print(io, "MIME type ", name)
showable(mime::MIME, x) = hasmethod(show, Tuple{IO,typeof(mime),typeof(x)})
showable(mime::AbstractString, x) = showable(MIME(mime), x)

show(io::IO, ::PlainText, x) = show(io, x)
show(io::IO, mime::AbstractString, x) = show(io, MIME(mime), x)
repr(mime::Union{MIME,AbstractString}, x; context = nothing) = sprint(show, mime, x; context)
display(x) = display(PlainText(), x)
display(mime::Union{MIME,AbstractString}, x) = (show(stdout, mime, x); println())

summary(x) = sprint(summary, x)
summary(io::IO, x) = print(io, typeof(x))
summary(io::IO, s::AbstractString) =
    print(io, isempty(s) ? "empty " : "$(ncodeunits(s))-codeunit ", typeof(s))

function show(io::IO, ::PlainText, f::Function)
    (get(io, :compact, false) || f isa Union{ComposedFunction,Returns,Splat}) && return show(io, f)
    f isa Builtin && return print(io, nameof(f), " (built-in function)")
    name = is_named_function(f) || is_closure(f) ? nameof(f) : "(::$(typeof(f)))"
    print(io, name, " (generic function with ", counted(length(methods(f)), "method"), ')')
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
    if category(c) === :Ma
        print(io, ": Malformed UTF-8")
    else
        print(io, isascii(c) ? ": ASCII/" : ": ", "Unicode U+",
              uppercase(hexadecimal(codepoint(c), 4)))
    end
    print(io, " (category ", category(c), ": ", CATEGORY_NAMES[category(c)], ')')
end

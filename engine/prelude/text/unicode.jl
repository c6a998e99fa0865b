# Classes, case and width of characters, from utf8proc's tables. ASCII does not need them.

export isletter, isdigit, isxdigit, isspace, ispunct, isuppercase, islowercase, isnumeric, iscntrl
export isprint
export uppercase, lowercase, titlecase, uppercasefirst, lowercasefirst, textwidth

# The general category's two letters, such as :Lu; :Ma for malformed bytes.
category(c::AbstractChar) = __character_category(decode_character(Char(c)))::Symbol

isdigit(c::AbstractChar) = '0' <= c <= '9'
isxdigit(c::AbstractChar) = isdigit(c) || 'a' <= c <= 'f' || 'A' <= c <= 'F'
iscntrl(c::AbstractChar) = c < ' ' || '\x7f' <= c <= '\u9f'
isuppercase(c::AbstractChar) = isascii(c) ? 'A' <= c <= 'Z' : category(c) === :Lu
islowercase(c::AbstractChar) = isascii(c) ? 'a' <= c <= 'z' : category(c) === :Ll
isletter(c::AbstractChar) =
    isascii(c) ? 'a' <= c <= 'z' || 'A' <= c <= 'Z' : category(c) in (:Lu, :Ll, :Lt, :Lm, :Lo)
isspace(c::AbstractChar) =
    isascii(c) ? c == ' ' || '\t' <= c <= '\r' : c == '\u85' || category(c) === :Zs
isnumeric(c::AbstractChar) = category(c) in (:Nd, :Nl, :No)
ispunct(c::AbstractChar) = category(c) in (:Pc, :Pd, :Ps, :Pe, :Pi, :Pf, :Po)
isprint(c::AbstractChar) =
    isascii(c) ? ' ' <= c <= '~' : !(category(c) in (:Ma, :Cn, :Cc, :Cf, :Cs, :Co, :Zl, :Zp))

textwidth(c::AbstractChar) = __text_width(Char(c))::Int
textwidth(s::AbstractString) = __text_width(utf8(s))::Int

uppercase(c::AbstractChar) =
    !isascii(c) ? Char(__upper_case(Int(c))::Int) : islowercase(c) ? c - 32 : c
lowercase(c::AbstractChar) =
    !isascii(c) ? Char(__lower_case(Int(c))::Int) : isuppercase(c) ? c + 32 : c
titlecase(c::AbstractChar) = Char(__title_case(Int(c))::Int)
uppercase(s::AbstractString) = (text = __text_in_case(utf8(s), true); text isa String ? text : map(uppercase, s))
lowercase(s::AbstractString) = (text = __text_in_case(utf8(s), false); text isa String ? text : map(lowercase, s))
uppercasefirst(s::AbstractString) =
    isempty(s) ? "" : string(titlecase(first(s)), chop(s; head = 1, tail = 0))
lowercasefirst(s::AbstractString) =
    isempty(s) ? "" : string(lowercase(first(s)), chop(s; head = 1, tail = 0))

function titlecase(s::AbstractString; wordsep::Function = !isletter, strict::Bool = true)
    buffer = IOBuffer()
    starts_word = true
    for c in s
        print(buffer, wordsep(c) ? c : starts_word ? titlecase(c) : strict ? lowercase(c) : c)
        starts_word = wordsep(c)
    end
    return take_text!(buffer)
end

# For the standard package Unicode.
normalized_text(s::String, options::Int) = __normalized_text(s, options)::String
grapheme_end(s::String, offset::Int) = __grapheme_end(s, offset)::Int

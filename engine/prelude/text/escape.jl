# Strings, characters and symbols as they are written in source.

export escape_string, unescape_string, bytes2hex, hex2bytes, hex2bytes!, @raw_str, @b_str

const NAMED_ESCAPES = "abtnvfr" # of the codes 7 to 13

hexadecimal(code, digits) = string(code; base = 16, pad = digits)
bytes2hex(bytes) = join(hexadecimal(byte::UInt8, 2) for byte in bytes)

bytes2hex(io::IO, bytes) = print(io, bytes2hex(bytes))
hex2bytes(digits) = hex2bytes!(Vector{UInt8}(undef, length(digits) >> 1), digits)

function hex2bytes!(bytes::AbstractVector{UInt8}, digits)
    length(digits) == 2 * length(bytes) || throw(ArgumentError("there must be two digits for each byte"))
    for (index, (high, low)) in zip(eachindex(bytes), Iterators.partition((parse(UInt8, Char(digit); base = 16) for digit in digits), 2))
        bytes[index] = high << 4 | low
    end
    return bytes
end

# `following` decides how many digits are needed for it not to be read as one more.
function print_escaped(io, c::Char, following::Char)
    if c == '\\'
        print(io, "\\\\")
    elseif isprint(c)
        print(io, c)
    elseif c == '\0'
        print(io, '0' <= following <= '7' ? "\\x00" : "\\0")
    elseif c == '\e'
        print(io, "\\e")
    elseif '\a' <= c <= '\r'
        print(io, '\\', NAMED_ESCAPES[Int(c) - 6])
    elseif isascii(c) || decode_character(c) < 0
        for byte in codeunits(string(c))
            print(io, "\\x", hexadecimal(byte, 2))
        end
    else
        is_wide = codepoint(c) > 0xffff
        print(io, is_wide ? "\\U" : "\\u",
              hexadecimal(codepoint(c), !isxdigit(following) ? 1 : is_wide ? 8 : 4))
    end
end

function escape_string(io::IO, s::AbstractString, special = '"'; keep = ())
    next = iterate(s)
    while next !== nothing
        c, state = next
        next = iterate(s, state)
        c in special ? print(io, '\\', c) : c in keep ? print(io, c) :
            print_escaped(io, Char(c), next === nothing ? ' ' : Char(next[1]))
    end
end

escape_string(s::AbstractString, special = '"'; keep = ()) = sprint(io -> escape_string(io, s, special; keep))

function show(io::IO, s::AbstractString)
    print(io, '"')
    s isa Utf8 && __is_plain_text(s)::Bool ? write(io, s) : escape_string(io, s, "\"\$")
    print(io, '"')
end

show(io::IO, c::AbstractChar) = print(io, '\'', escape_string(string(c), '\''), '\'')

function show(io::IO, name::Symbol)
    if isidentifier(name)
        print(io, ':', name)
    elseif String(name) in ENCLOSED_OPERATORS
        print(io, ":(", name, ')')
    elseif isoperator(name) && !ispostfixoperator(name)
        print(io, ':', name)
    else
        print(io, "Symbol(", repr(String(name)), ')')
    end
end

# Those that cannot follow a colon directly.
const ENCLOSED_OPERATORS = ("=", "==", "===", "=>", ":", "::", ":=")

# A name where source would need `var"..."` around anything but an identifier or operator.
name_text(name::Symbol) = isidentifier(name) || isoperator(name) ? String(name) : "var\"$name\""

# Text as it stands between the quotes of a string macro.
function escape_raw_string(s::AbstractString, delimiter::AbstractChar = '"')
    buffer, backslashes = IOBuffer(), 0
    for c in s
        c == delimiter && print(buffer, '\\'^(backslashes + 1))
        print(buffer, c)
        backslashes = c == '\\' ? backslashes + 1 : 0
    end
    print(buffer, '\\'^backslashes)
    return take_text!(buffer)
end

const ESCAPE_SEQUENCE =
    r"\\(?:[0-7]{1,3}|[xu][[:xdigit:]]{1,2}(?:(?<!x.|x..)[[:xdigit:]]{1,2})?|U[[:xdigit:]]{1,8}|.?)"s

function unescaped(sequence::AbstractString, keep)
    kind = length(sequence) > 1 ? sequence[2] : '\0'
    kind in keep && return sequence
    kind in "\\\"'\$" && return kind
    kind == 'e' && return '\e'
    kind in NAMED_ESCAPES && return Char(findfirst(kind, NAMED_ESCAPES) + 6)
    code = '0' <= kind <= '7' ? tryparse(UInt8, sequence[2:end]; base = 8) :
           kind in "xuU" ? tryparse(UInt32, sequence[3:end]; base = 16) : nothing
    (code === nothing || code > 0x10ffff) && throw(ArgumentError("invalid escape sequence $sequence"))
    return kind in "uU" ? Char(code) : byte_character(UInt8(code))
end

unescape_string(s::AbstractString, keep = ()) =
    '\\' in s ? replace(String(s), ESCAPE_SEQUENCE => sequence -> unescaped(sequence, keep)) : String(s)
unescape_string(io::IO, s::AbstractString, keep = ()) = print(io, unescape_string(s, keep))

macro raw_str(text)
    return text
end

macro b_str(text)
    return codeunits(unescape_string(text))
end

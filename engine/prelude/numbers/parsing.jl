# Reading numbers from text.
#
# Each type has a `read_number` that gives the number or the exception that describes the fault, so that
# `parse` and `tryparse` accept exactly the same texts.

export parse, tryparse

function parse(::Type{T}, text::AbstractString; options...) where {T<:Number}
    outcome = read_number(T, text; options...)
    return outcome isa Exception ? throw(outcome) : outcome
end

function tryparse(::Type{T}, text::AbstractString; options...) where {T<:Number}
    outcome = read_number(T, text; options...)
    return outcome isa Exception ? nothing : outcome
end

function parse(::Type{T}, character::AbstractChar; base::Integer=10) where {T<:Integer}
    digit = digit_value(character, checked_parsing_base(base))
    digit < base || throw(ArgumentError("invalid base $base digit $(repr(character))"))
    return convert(T, digit)
end

function checked_parsing_base(base::Integer)
    2 <= base <= 62 || throw(ArgumentError("invalid base: base must be 2 ≤ base ≤ 62, got $base"))
    return Int(base)
end

# At least `base` for a character that is no digit. Past base 36, small letters follow the capitals.
function digit_value(character::AbstractChar, base::Int)
    '0' <= character <= '9' && return character - '0'
    'A' <= character <= 'Z' && return character - 'A' + 10
    'a' <= character <= 'z' && return character - 'a' + (base <= 36 ? 10 : 36)
    return base
end

# Splits off white space, a sign, and unless the base is given a prefix such as 0x.
function integer_parts(text::AbstractString, base, allows_sign::Bool)
    body = strip(text)
    negative = allows_sign && startswith(body, '-')
    if negative || (allows_sign && startswith(body, '+'))
        body = lstrip(SubString(body, 2))
    end
    base === nothing || return (negative, checked_parsing_base(base), body)
    radix = startswith(body, "0x") ? 16 : startswith(body, "0o") ? 8 : startswith(body, "0b") ? 2 : 10
    return (negative, radix, radix == 10 ? body : SubString(body, 3))
end

function missing_digits_error(text::AbstractString)
    all(isspace, text) && return ArgumentError("input string is empty or only contains whitespace")
    return ArgumentError("premature end of integer: $(repr(text))")
end

# The value of up to 18 decimal digits after an optional minus, or nothing for any other text.
function plain_integer(text::Utf8)
    negative = !isempty(text) && codeunit(text, 1) == UInt8('-')
    1 <= ncodeunits(text) - negative <= 18 || return nothing
    value = 0
    for index in 1+negative:ncodeunits(text)
        digit = codeunit(text, index) - UInt8('0')
        digit <= 9 || return nothing
        value = 10 * value + digit
    end
    return negative ? -value : value
end

function read_number(::Type{T}, text::AbstractString; base=nothing) where {T<:Integer}
    plain = T === Int && text isa Utf8 && base === nothing ? plain_integer(text) : nothing
    return plain === nothing ? read_integer(T, text, base) : plain
end

@noinline function read_integer(::Type{T}, text::AbstractString, base) where {T<:Integer}
    negative, radix, body = integer_parts(text, base, T <: Signed)
    isempty(body) && return missing_digits_error(text)
    value = zero(T)
    for character in body
        digit = digit_value(character, radix)
        if digit >= radix
            isspace(character) && return ArgumentError("extra characters after whitespace in $(repr(text))")
            return ArgumentError("invalid base $radix digit $(repr(character)) in $(repr(text))")
        end
        # Building a negative number downward reaches typemin.
        value = multiply_add_within(value, T(radix), T(negative ? -digit : digit))
        value === nothing && return OverflowError("overflow parsing $(repr(text))")
    end
    return value
end

function read_number(::Type{Bool}, text::AbstractString; base=nothing)
    word = strip(text)
    word == "true" && return true
    word == "false" && return false
    number = read_number(UInt8, word; base=base)
    number isa UInt8 && number <= 1 && return number == 1
    return ArgumentError("invalid Bool representation: $(repr(text))")
end

unreadable_error(T, text) = ArgumentError("cannot parse $(repr(text)) as $T")

function read_number(::Type{T}, text::AbstractString) where {T<:IEEEFloat}
    value = __float_from_text(T === Float64 ? Float64 : Float32, String(text))
    return value === nothing ? unreadable_error(T, text) : T(value::HardwareFloat)
end

# Takes "1", "2im" and "1 + 2im", with `i` or `j` for `im` too.
function read_number(::Type{Complex{T}}, text::AbstractString) where {T<:Real}
    body = strip(text)
    unit = endswith(body, "im") ? 2 : endswith(body, 'i') || endswith(body, 'j') ? 1 : 0
    body = String(chop(body; tail=unit))
    operator = unit == 0 ? nothing : separating_sign(body)
    if operator === nothing
        part = read_number(T, body)
        return part isa Exception ? part : unit == 0 ? Complex(part) : Complex(zero(T), part)
    end
    x = read_number(T, body[1:prevind(body, operator)])
    y = read_number(T, body[operator+1:end])
    (x isa Exception || y isa Exception) && return unreadable_error(Complex{T}, text)
    return Complex(x, body[operator] == '-' ? -y : y)
end

# The first sign that belongs neither to the first number nor to its exponent.
function separating_sign(text::String)
    for index in 2:ncodeunits(text)
        is_sign = codeunit(text, index) == UInt8('+') || codeunit(text, index) == UInt8('-')
        is_sign && codeunit(text, index - 1) | 0x20 != UInt8('e') && return index
    end
    return nothing
end

function read_number(::Type{Rational{T}}, text::AbstractString) where {T<:Integer}
    terms = map(term -> read_number(T, term), split(text, occursin("//", text) ? "//" : "/"; limit=2))
    fault = findfirst(term -> term isa Exception, terms)
    fault === nothing || return terms[fault]
    return Rational{T}(terms...)
end

# Printf: what `@printf` and `@sprintf` call. The format is read as it is printed.

public Printf: @printf, @sprintf, print_formatted, format_string
internal Printf: tofloat

macro printf(arguments...)
    return esc(Expr(:call, print_formatted, arguments...))
end

macro sprintf(arguments...)
    return esc(Expr(:call, format_string, arguments...))
end

# One conversion, such as `%-8.3f`.
struct Conversion
    flags::String
    width::Int
    precision::Int # negative when unstated
    letter::Char
end

format_string(format::AbstractString, arguments...) = sprint(print_formatted, format, arguments...)
print_formatted(format::AbstractString, arguments...) =
    print_formatted(stdout, format, arguments...)
print_formatted(io::IO, format::AbstractString, arguments...) =
    (write(io, formatted_text(String(format), arguments)::String); nothing)

@noinline function formatted_text(format::String, @nospecialize(arguments))
    buffer = IOBuffer()
    used = Ref(0)
    # Goes on counting when the arguments run out, so that the error can say how many are needed.
    take_argument() = (used[] += 1) <= nfields(arguments) ? getfield(arguments, used[]) : 0
    index = 1
    while (percent = __find_text(format, '%', index - 1)::Int + 1) > 0
        print(buffer, text_between(format, index, percent))
        conversion, index = read_conversion(format, percent + 1, take_argument)
        if conversion.letter == '%'
            print(buffer, '%')
        else
            x = take_argument()
            x isa Union{Textual,BitInteger,IEEEFloat} ? print_conversion(buffer, conversion, x) :
                print_by_specification(buffer, conversion, x)
        end
    end
    used[] == nfields(arguments) || throw(ArgumentError(
        "Number of format specifiers and number of provided args differ: " *
        "$(used[]) != $(nfields(arguments))"))
    print(buffer, SubString(format, index))
    return take_text!(buffer)
end

# The index of the first character from `index` on that is not among `characters`.
function skip_over(characters::String, format::String, index::Int)
    while index <= ncodeunits(format) && occursin(format[index], characters)
        index += 1
    end
    return index
end

function read_count(format::String, start::Int, take_argument)
    get(format, start, ' ') == '*' && return (Int(take_argument())::Int, start + 1)
    stop = skip_over("0123456789", format, start)
    return (start == stop ? 0 : parse(Int, text_between(format, start, stop)), stop)
end

# '%' flags width ['.' precision] size letter. Gives the index after it too.
function read_conversion(format::String, start::Int, take_argument)
    flags_end = skip_over("-+ 0#", format, start)
    width, index = read_count(format, flags_end, take_argument)
    precision = -1
    if index <= ncodeunits(format) && format[index] == '.'
        precision, index = read_count(format, index + 1, take_argument)
    end
    index = skip_over("hlLqjzt", format, index)
    index <= ncodeunits(format) && occursin(format[index], "diuxXoeEfFgGaAcs%") ||
        throw(ArgumentError("invalid format string: $(repr(format))"))
    flags = String(text_between(format, start, flags_end))
    return (Conversion(flags, width, precision, format[index]), index + 1)
end

has_flag(conversion::Conversion, flag::Char) = occursin(flag, conversion.flags)
sign_text(conversion, is_negative) =
    is_negative ? "-" : has_flag(conversion, '+') ? "+" : has_flag(conversion, ' ') ? " " : ""

# Zeros, where they are allowed and asked for, go between the prefix and the body.
function print_padded(io, conversion, prefix::String, body::String, allows_zeros::Bool)
    room = max(0, conversion.width - textwidth(prefix) - textwidth(body))
    if has_flag(conversion, '-')
        print(io, prefix, body, ' '^room)
    elseif allows_zeros && has_flag(conversion, '0')
        print(io, prefix, '0'^room, body)
    else
        print(io, ' '^room, prefix, body)
    end
end

function print_conversion(io, conversion, x)
    letter = conversion.letter
    if letter == 's'
        text =
            has_flag(conversion, '#') &&
            x isa Union{AbstractString,Symbol} ? repr(x) : String(string(x))
        print_padded(io, conversion, "",
                     conversion.precision < 0 ? text : first(text, conversion.precision), false)
    elseif letter == 'c'
        print_padded(io, conversion, "", string(Char(first(x))), false)
    elseif !occursin(letter, "diuxXo")
        print_float(io, conversion, x)
    elseif x isa Union{Integer,AbstractChar}
        print_integer(io, conversion, x isa Union{Bool,AbstractChar} ? Int(x) : x)
    else
        print_float(io, Conversion(conversion.flags, conversion.width, 0, 'f'), x)
    end
end

function print_integer(io, conversion, n::Integer)
    letter = conversion.letter
    base = letter == 'o' ? 8 : letter == 'x' || letter == 'X' ? 16 : 10
    digits = String(lstrip(string(n; base, pad = max(1, conversion.precision)), '-'))
    marker = base == 10 || !has_flag(conversion, '#') ? "" : base == 8 ? "0" : string('0', letter)
    prefix = sign_text(conversion, n < 0) * marker
    body = letter == 'X' ? uppercase(digits) : digits
    print_padded(io, conversion, prefix, body, conversion.precision < 0)
end

tofloat(x) = (y = float(x); y isa AbstractFloat ? y : Float64(y))

function print_float(io, conversion, given)
    x = tofloat(given)
    sign = sign_text(conversion, signbit(x) && !isnan(x))
    isfinite(x) || return print_padded(io, conversion, sign, isnan(x) ? "NaN" : "Inf", false)
    body = printf_float(conversion.letter, conversion.precision, has_flag(conversion, '#'), abs(x))
    print_padded(io, conversion, sign, body, true)
end

printf_float(letter::Char, precision::Int, is_alternate::Bool, x) =
    __format_float(letter, precision, is_alternate, Float64(x))::String

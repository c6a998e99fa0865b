# Printf's formats as values, and the hook by which a package prints its own numbers.

internal Printf: PrintfSpec as Spec, PrintfFormat as Format, printf_apply as format, @format_str
internal Printf: printf_store as fmt, printf_length as plength
internal Printf: PrintfInts as Ints, PrintfFloats as Floats, PrintfChars as Chars, PrintfStrings as Strings

const PrintfInts = Union{Val{'d'},Val{'i'},Val{'u'},Val{'x'},Val{'X'},Val{'o'}}
const PrintfFloats = Union{Val{'e'},Val{'E'},Val{'f'},Val{'F'},Val{'g'},Val{'G'},Val{'a'},Val{'A'}}
const PrintfChars = Val{'c'}
const PrintfStrings = Val{'s'}

struct PrintfSpec{Letter}
    conversion::Conversion
end

struct PrintfFormat
    text::String
    formats::Tuple
end

specification_of(conversion::Conversion) = PrintfSpec{Val{conversion.letter}}(conversion)

function PrintfFormat(given::AbstractString)
    text, found, index = String(given), Any[], 1
    while (percent = findnext('%', text, index)) !== nothing
        conversion, index = read_conversion(text, percent + 1, Returns(0))
        conversion.letter == '%' || push!(found, specification_of(conversion))
    end
    return PrintfFormat(text, (found...,))
end

macro format_str(text)
    return PrintfFormat(unescape_string(text))
end

printf_apply(format::PrintfFormat, arguments...) = format_string(format.text, arguments...)
printf_apply(io::IO, format::PrintfFormat, arguments...) = print_formatted(io, format.text, arguments...)
printf_length(specification::PrintfSpec, x) = ncodeunits(sprint(print_conversion, specification.conversion, x))

# Writes from a position on, and gives the position after the text. The vector grows to hold it.
function printf_store(bytes, position, x, specification::PrintfSpec)
    text = codeunits(sprint(print_conversion, specification.conversion, x))
    resize!(bytes, max(length(bytes), position + length(text) - 1))
    copyto!(bytes, position, text, 1, length(text))
    return position + length(text)
end

# A package's own method may write to the vector unchecked, so it has room to spare.
@noinline function print_by_specification(io, conversion::Conversion, @nospecialize(x))
    bytes = zeros(UInt8, 1024 + conversion.width + max(conversion.precision, 0))
    write(io, resize!(bytes, printf_store(bytes, 1, x, specification_of(conversion)) - 1))
end

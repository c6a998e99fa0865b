# Base.Ryu: floats as text, as the writers of JSON, CSV and axis labels ask for it.

public Ryu: writeshortest, writefixed, writeexp
internal Ryu: neededdigits

neededdigits(::Type{T}) where {T<:IEEEFloat} = ceil(Int, log10(floatmax(T))) + 17

function signed_text(text::String, plus::Bool, space::Bool)
    return startswith(text, '-') || text == "NaN" ? text : plus ? '+' * text : space ? ' ' * text : text
end

writeshortest(x::IEEEFloat, plus::Bool = false, space::Bool = false) = signed_text(string(x), plus, space)

# Gives the position after the text.
function writeshortest(bytes::AbstractVector{UInt8}, position::Integer, x::IEEEFloat, options...)
    text = codeunits(writeshortest(x, options...))
    copyto!(bytes, position, text, 1, length(text))
    return position + length(text)
end

function rounded_text(x::IEEEFloat, letter::Char, precision::Integer, keeps_point::Bool, point::UInt8, trims::Bool)
    text = format_string(string(keeps_point ? "%#." : "%.", precision, letter), x)
    if trims && '.' in text
        stop = something(findfirst('e', text), ncodeunits(text) + 1)
        text = chopsuffix(rstrip(text[1:stop-1], '0'), ".") * text[stop:end]
    end
    return replace(text, '.' => Char(point))
end

function writefixed(x::IEEEFloat, precision::Integer, plus::Bool = false, space::Bool = false,
                    keeps_point::Bool = false, point::UInt8 = UInt8('.'), trims::Bool = false)
    return signed_text(rounded_text(x, 'f', precision, keeps_point, point, trims), plus, space)
end

function writeexp(x::IEEEFloat, precision::Integer, plus::Bool = false, space::Bool = false,
                  keeps_point::Bool = false, marker::UInt8 = UInt8('e'), point::UInt8 = UInt8('.'),
                  trims::Bool = false)
    text = rounded_text(x, 'e', precision, keeps_point, point, trims)
    return signed_text(replace(text, 'e' => Char(marker)), plus, space)
end

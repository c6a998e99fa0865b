# Text as UTF-8, UTF-16 or UTF-32 code units.

export transcode

const CodeUnit = Union{UInt8,UInt16,UInt32,Int32}

transcode(::Type{String}, text::String) = text
transcode(::Type{String}, units::AbstractVector{UInt8}) = String(collect(units))
transcode(::Type{String}, units::AbstractVector{<:Union{UInt32,Int32}}) = join(Char(unit) for unit in units)

# A surrogate without its partner stands for itself.
function transcode(::Type{String}, units::AbstractVector{UInt16})
    text, index = IOBuffer(), firstindex(units)
    while index <= lastindex(units)
        code = UInt32(units[index])
        if code >> 10 == 0x36 && index < lastindex(units) && units[index+1] >> 10 == 0x37
            code = 0x10000 + (code & 0x3ff) << 10 + units[index += 1] & 0x3ff
        end
        write(text, Char(code))
        index += 1
    end
    return take_text!(text)
end

transcode(::Type{UInt8}, text::String) = codeunits(text)
transcode(::Type{T}, text::String) where {T<:Union{UInt32,Int32}} = T[codepoint(c) for c in text]

function transcode(::Type{UInt16}, text::String)
    units = UInt16[]
    for code in transcode(UInt32, text)
        code < 0x10000 ? push!(units, code) : push!(units, 0xd800 + (code - 0x10000) >> 10, 0xdc00 + code & 0x3ff)
    end
    return units
end

transcode(::Type{T}, units::AbstractVector{<:CodeUnit}) where {T<:CodeUnit} =
    eltype(units) === T ? units : Vector{T}(transcode(T, transcode(String, units)))

# LazyString: a message that is put together only if it is read.

export LazyString, @lazy_str

mutable struct LazyString <: AbstractString
    const parts::Tuple
    text::Union{Nothing,String}

    LazyString(parts...) = new(parts, nothing)
end

String(s::LazyString) = s.text === nothing ? (s.text = string(s.parts...)::String) : s.text::String
ncodeunits(s::LazyString) = ncodeunits(String(s))
codeunit(::LazyString) = UInt8
codeunit(s::LazyString, index::Integer) = codeunit(String(s), index)
isvalid(s::LazyString, index::Integer) = isvalid(String(s), index)
iterate(s::LazyString, index::Integer) = iterate(String(s), Int(index))

macro lazy_str(text)
    parts, index = Any[], 1
    while (dollar = findnext('$', text, index)) !== nothing
        code, next = parseatom(text, dollar + 1)
        push!(parts, String(text_between(text, index, dollar)), esc(code))
        index = next
    end
    return Expr(:call, LazyString, parts..., text[index:end])
end

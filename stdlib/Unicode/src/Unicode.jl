# Normal forms and graphemes, from utf8proc's tables.
module Unicode

export graphemes, isequal_normalized

function normalize(s::AbstractString, form::Symbol)
    form in (:NFC, :NFD, :NFKC, :NFKD) || throw(ArgumentError(":$form is not one of :NFC, :NFD, :NFKC, :NFKD"))
    return normalize(s; stable = true, decompose = form in (:NFD, :NFKD), compat = form in (:NFKC, :NFKD))
end

function normalize(s::AbstractString; stable::Bool = false, compat::Bool = false, compose::Bool = true,
                   decompose::Bool = false, stripignore::Bool = false, rejectna::Bool = false,
                   newline2ls::Bool = false, newline2ps::Bool = false, newline2lf::Bool = false,
                   stripcc::Bool = false, casefold::Bool = false, lump::Bool = false, stripmark::Bool = false)
    newline2ls + newline2ps + newline2lf > 1 && throw(ArgumentError("only one newline conversion may be specified"))
    # In the order of utf8proc's option bits, from the second.
    options = (stable, compat, compose && !decompose, decompose, stripignore, rejectna, newline2ls || newline2lf,
               newline2ps || newline2lf, stripcc, casefold, false, lump, stripmark)
    return Base.normalized_text(String(s), sum(option << bit for (bit, option) in enumerate(options)))
end

function isequal_normalized(left::AbstractString, right::AbstractString; casefold::Bool = false, stripmark::Bool = false)
    return normalize(left; decompose = true, casefold, stripmark) == normalize(right; decompose = true, casefold, stripmark)
end

isassigned(c) = isvalid(Char, UInt32(c)) && !(Base.category(Char(c)) in (:Cn, :Cs))

struct GraphemeIterator
    s::String
end

graphemes(s::AbstractString) = GraphemeIterator(s)
Base.eltype(::Type{GraphemeIterator}) = SubString{String}
Base.length(all::GraphemeIterator) = count(Returns(true), all)

function Base.iterate(all::GraphemeIterator, offset::Int = 0)
    offset < ncodeunits(all.s) || return nothing
    stop = Base.grapheme_end(all.s, offset)
    return Base.byte_span(all.s, offset, stop), stop
end

end

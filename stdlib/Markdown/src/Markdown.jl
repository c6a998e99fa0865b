# Text that is marked as Markdown, for documentation. It is kept and shown as it was written.
module Markdown

export @md_str, @doc_str

struct MD
    text::String
end

parse(text::AbstractString) = MD(text)
parse(io::IO) = MD(read(io, String))
plain(io::IO, document) = print(io, plain(document))
plain(document::MD) = isempty(strip(document.text)) ? "" : strip(document.text, '\n') * "\n"
plain(document) = plain(MD(string(document)))

Base.:(==)(left::MD, right::MD) = plain(left) == plain(right)
Base.hash(document::MD, seed::UInt) = hash(plain(document), seed)
Base.show(io::IO, document::MD) = plain(io, document)
Base.show(io::IO, ::MIME"text/markdown", document::MD) = plain(io, document)

macro md_str(text)
    return MD(text)
end

macro doc_str(text)
    return MD(text)
end

end

# The text/plain form of a LinRange: its elements on one line, cut in the middle if the screen is limited.

function show(io::IO, ::PlainText, r::LinRange)
    isempty(r) && return show(io, r)
    summary(io, r)
    context = IOContext(io, :typeinfo => eltype(r), :compact => get(io, :compact, true))
    room = get(io, :limit, false) ? displaysize(io)[2] - 1 : typemax(Int)
    texts = fitting_texts(context, r, room)
    if length(texts) < length(r)
        ending = reverse!(fitting_texts(context, reverse(r), (room - 4) ÷ 2 + 1))
        texts = [fitting_texts(context, r, room - textwidth(join(ending, ", ")) - 5); "…"; ending]
    end
    print(io, ":\n ", join(texts, ", "))
end

# The first elements, as many as take less than `room` columns with a comma and a space after each.
function fitting_texts(context::IO, r::AbstractRange, room::Int)
    texts = String[]
    for element in r
        text = repr(element; context)
        room -= textwidth(text) + 2
        room > 0 || isempty(texts) || break
        push!(texts, text)
    end
    return texts
end

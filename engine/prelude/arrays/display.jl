# Arrays as tables under a summary: the text/plain form.

show(io::IO, ::PlainText, A::AbstractArray) = show_table(io, A)

function show_table(io::IO, A::AbstractArray{T,N}) where {T,N}
    A isa Union{AbstractRange,CartesianIndices} && !(A isa LinRange) && return show(io, A)
    isempty(A) && (A isa Vector || get(io, :compact, false)) && return show(io, A)
    summary(io, A)
    isempty(A) && return nothing
    println(io, ":")
    show_circular(io, A) && return nothing
    inner = IOContext(io, :SHOWN_SET => A, :typeinfo => T)
    if (size(A, 2) > 1 || A isa LinRange) && !haskey(io, :compact)
        inner = IOContext(inner, :compact => true)
    end
    N == 0 && return show_element(inner, A, ())
    A isa LinRange && return print(io, " ", join((repr(x; context=inner) for x in A), ", "))
    cells = has_offset_axes(A) ? pinned(A) : A
    N <= 2 && return show_grid(inner, cells, ())
    pages = CartesianIndices(tail(tail(size(A))))
    for page in pages
        page == first(pages) || print(io, "\n\n")
        println(io, "[:, :, ", join(page.I, ", "), "] =")
        show_grid(inner, cells, page.I)
    end
end

# An entry's text, and how much of its width lies to either side of its column's axis.
struct TableCell
    text::String
    left::Int
    right::Int
end

function table_cell(io::IO, A::AbstractArray, index::Dims)
    is_element_set(A, index) || return TableCell("#undef", 3, 3)
    x = A[index...]
    if ndims(A) == 2 && is_structural_zero(A, index[1], index[2])
        model = table_cell(io, x)
        return TableCell(rpad(lpad("⋅", max(model.left, 1) + min(model.right, 1)),
                              model.left + model.right), model.left, model.right)
    end
    return table_cell(io, x)
end

is_structural_zero(A, i::Int, j::Int) = false

function table_cell(io::IO, x)
    # The long form is used if it fits on a line, except that text is always shown as a literal.
    text = sprint(show, PlainText(), x; context=io)
    if x isa Union{AbstractChar,AbstractString} || '\n' in text
        text = sprint(show, x; context=io)
    end
    left = textwidth(text[1:prevind(text, axis_position(x, text))])
    return TableCell(text, left, textwidth(text) - left)
end

# The index in `text` at which the part right of the axis starts.
function axis_position(x, text::String)
    after_end = ncodeunits(text) + 1
    x isa Rational && return something(findlast('/', text), after_end)
    x isa Integer && return after_end
    x isa Real && return something(findfirst(in(".eEfF"), text), after_end)
    if x isa Complex
        signs = [i for i in 2:after_end-1 if isvalid(text, i) && text[i] in "+-" &&
                 !(text[prevind(text, i)] in "ef")]
        return isempty(signs) ? after_end : last(signs) + 1
    end
    if x isa Pair
        arrow = findfirst("=>", text)
        return arrow === nothing ? 1 : first(arrow)
    end
    return x isa Number ? after_end : 1
end

function show_grid(io::IO, A::AbstractArray, page::Dims)
    height = size(A, 1)
    room = get(io, :limit, false) ? max(displaysize(io)[1] - 4, 3) : height
    rows = height <= room ? collect(1:height) : [1:room÷2; 0; height-(room-1)÷2+1:height]
    cells = [i == 0 ? TableCell(j % 5 == 1 ? "⋮" : " ", 1, 0) :
             table_cell(io, A, ndims(A) == 1 ? (i,) : (i, j, page...))
             for i in rows, j in 1:size(A, 2)]
    lefts = maximum(cell -> cell.left, cells; dims=1)
    rights = maximum(cell -> cell.right, cells; dims=1)
    for i in axes(cells, 1)
        i > 1 && println(io)
        for j in axes(cells, 2)
            cell = cells[i, j]
            print(io, j == 1 ? " " : "  ", " "^(lefts[j] - cell.left), cell.text)
            j < size(cells, 2) && print(io, " "^(rights[j] - cell.right))
        end
    end
end

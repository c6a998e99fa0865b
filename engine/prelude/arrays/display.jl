# Arrays as tables under a summary: the text/plain form.

show(io::IO, ::PlainText, A::AbstractArray) = show_table(io, A)

function show_table(io::IO, A::AbstractArray{T,N}) where {T,N}
    A isa AbstractRange && return show(io, A)
    isempty(A) && (A isa Vector || get(io, :compact, false)) && return show(io, A)
    summary(io, A)
    isempty(A) && return nothing
    print(io, ":")
    get(io, :limit, false) && displaysize(io)[1] <= 4 && return print(io, " …")
    println(io)
    show_circular(io, A) && return nothing
    inner = IOContext(io, :SHOWN_SET => A, :typeinfo => T)
    if size(A, 2) > 1 && !haskey(io, :compact)
        inner = IOContext(inner, :compact => true)
    end
    return print_array(inner, A)
end

function print_array(io::IO, A::AbstractArray{T,N}) where {T,N}
    N == 0 && return show_element(io, A, ())
    N <= 2 && return print_matrix(io, A)
    later = tail(tail(axes(A)))
    shown = map(axis -> shown_indices(axis, get(io, :limit, false) && length(axis) > 10, 3, 3), later)
    for (count, page) in enumerate(product(shown...))
        # Left-out pages are marked once, where all the dimensions before theirs start.
        gap = findlast(isnothing, page)
        gap === nothing || all(d -> page[d] == first(later[d]), 1:gap-1) || continue
        count > 1 && print(io, "\n\n")
        if gap === nothing
            println(io, "[:, :, ", join(page, ", "), "] =")
            print_matrix(io, view(A, :, :, page...))
        else
            print(io, ";"^(gap + 2), " … ")
        end
    end
end

# The indices of an axis or, if it is cut, those at its ends with nothing for the gap.
shown_indices(axis::AbstractUnitRange, is_cut::Bool, leading::Int, trailing::Int) =
    !is_cut ? Union{Nothing,Int}[i for i in first(axis):last(axis)] :
    Union{Nothing,Int}[first(axis):first(axis)+leading-1; nothing; last(axis)-trailing+1:last(axis)]

# An entry's text, and how much of its width lies to either side of its column's axis.
struct TableCell
    text::String
    left::Int
    right::Int
end

function table_cell(io::IO, A::AbstractVecOrMat, i::Int, j::Int)
    isassigned(A, i, j) || return TableCell("#undef", 3, 3)
    x = A[i, j]
    # The long form is used if it fits on a line, except that a character is always shown as a literal.
    text = sprint(show, PlainText(), x; context=io)
    if x isa AbstractChar || '\n' in text
        text = sprint(show, x; context=io)
    end
    widths = x isa Union{PlainNumber,String} ? widths_around_axis(x, text) : alignment(io, x)
    return TableCell(replace_in_print_matrix(A, i, j, text), widths...)
end

# Lets a structured matrix show a mark for an element that it does not store.
replace_in_print_matrix(A::AbstractVecOrMat, i::Integer, j::Integer, text::AbstractString) =
    is_structural_zero(A, Int(i), Int(j)) ? replace_with_centered_mark(text) : text

is_structural_zero(A, i::Int, j::Int) = false

function replace_with_centered_mark(text::AbstractString; c::AbstractChar='⋅')
    width = textwidth(text)
    return width == 0 ? text : string(" "^cld(width - 1, 2), c, " "^fld(width - 1, 2))
end

# The widths of what `x` shows, to the left and to the right of its column's axis.
alignment(io::IO, x) = widths_around_axis(x, plain_text(io, x))

function alignment(io::IO, pair::Pair)
    text = plain_text(io, pair)
    shows_as_arrow(io, pair) || return 0, textwidth(text)
    left = textwidth(sprint(show_side, pair, 1; context=IOContext(io, :color => false))) + 1
    get(io, :compact, false) || (left += 1)
    return left, textwidth(text) - left
end

plain_text(io::IO, x) = sprint(show, x; context=get(io, :color, false) ? IOContext(io, :color => false) : io)

function widths_around_axis(x, text::String)
    left = textwidth(text[1:prevind(text, axis_position(x, text))])
    return left, textwidth(text) - left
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
    return x isa Number ? after_end : 1
end

# Under :limit, rows and columns in the middle are left out until the table fits the screen.
function print_matrix(io::IO, A::AbstractVecOrMat, before::AbstractString=" ", between::AbstractString="  ",
                      after::AbstractString="")
    height, width = get(io, :limit, false) ? displaysize(io) .- (4, 0) : (typemax(Int), typemax(Int))
    width -= length(before) + length(after)
    rows = shown_indices(axes(A, 1), size(A, 1) > height, height ÷ 2, (height - 1) ÷ 2)
    everything = axes(A, 2)
    columns = fitting_columns(io, A, rows, everything, width, length(between))
    leading = length(columns)
    if leading < length(everything)
        half = (width - 4) ÷ 2 + 1
        trailing = reverse!(fitting_columns(io, A, rows, reverse(UnitRange(everything)), half, length(between)))
        room = width - 5 - sum(column -> column.left + column.right + length(between), trailing) + length(between)
        columns = fitting_columns(io, A, rows, everything, room, length(between))
        leading = length(columns)
        append!(columns, trailing)
    end
    for (line, i) in enumerate(rows)
        line > 1 && println(io)
        print(io, line == 1 ? before : " "^length(before))
        for (place, column) in enumerate(columns)
            if place == leading + 1
                print(io, i === nothing ? "  ⋱  " : (i - firstindex(A, 1)) % 5 == 0 ? "  …  " : "     ")
            elseif place > 1
                print(io, between)
            end
            cell = column.cells[line]
            place == length(columns) && i === nothing && isempty(cell.text) && continue
            print(io, " "^max(0, column.left - cell.left), cell.text)
            place < length(columns) && print(io, " "^max(0, column.right - cell.right))
        end
        line == length(rows) && print(io, after)
    end
end

struct TableColumn
    cells::Vector{TableCell}
    left::Int
    right::Int
end

# As many of the columns as take less than `room`, but at least one.
function fitting_columns(io::IO, A::AbstractVecOrMat, rows::Vector, candidates, room::Int, gap::Int)
    columns, used = TableColumn[], 0
    for j in candidates
        cells = TableCell[i === nothing ? TableCell("", 0, 0) : table_cell(io, A, i, Int(j)) for i in rows]
        left, right = maximum(cell -> cell.left, cells), maximum(cell -> cell.right, cells)
        used += left + right + gap
        used >= room && !isempty(columns) && break
        for line in findall(isnothing, rows)
            dots = (j - firstindex(A, 2)) % 5 == 0
            cells[line] = dots ? TableCell("⋮", 1, 0) : TableCell("", 0, 0)
        end
        push!(columns, TableColumn(cells, left, right))
    end
    return columns
end

# Tables as text, with a row in each line.
module DelimitedFiles

export readdlm, writedlm

function writedlm(io::IO, table, delimiter = '\t'; quotes::Bool = true)
    needs_quotes(cell) = quotes && cell isa AbstractString && any(mark -> occursin(mark, cell), ('"', '\n', delimiter))
    cell_text(cell) = needs_quotes(cell) ? string('"', replace(cell, '"' => "\"\""), '"') : string(cell)
    for row in (table isa AbstractMatrix ? eachrow(table) : table)
        println(io, join(map(cell_text, row isa Union{AbstractString,Symbol} ? (row,) : Any[row...]), delimiter))
    end
end

writedlm(path::AbstractString, table, delimiter = '\t'; options...) =
    open(io -> writedlm(io, table, delimiter; options...), path, "w")

# Without a delimiter, runs of blanks part the cells.
function read_rows(text::String, delimiter::Union{Nothing,AbstractChar})
    mark = delimiter === nothing ? "[ \\t]" : "\\Q$delimiter\\E"
    blanks = delimiter === nothing ? "[ \\t]*" : ""
    cell = Regex("\\G$blanks(?:\"((?:[^\"]|\"\")*)\"|((?:(?!$mark)[^\\r\\n])*))(?:$blanks(\\r?\\n|\\z)|$mark)")
    rows, row, index = Vector{AbstractString}[], AbstractString[], 1
    while index <= ncodeunits(text) || !isempty(row)
        found = @something(match(cell, text, index), error("unexpected character in row $(length(rows) + 1)"))
        push!(row, found[1] === nothing ? found[2] : replace(found[1], "\"\"" => '"'))
        index += ncodeunits(found.match)
        found[3] === nothing && continue
        row == [""] || push!(rows, row)
        row = AbstractString[]
    end
    return rows
end

function cell_value(T::Type, text::AbstractString)
    T === Any && return @something(tryparse(Int, text), tryparse(Bool, text), tryparse(Float64, text), text)
    return T <: Number ? parse(T, text) : convert(T, text)
end

function readdlm(source, delimiter::Union{Nothing,AbstractChar} = nothing, T::Union{Nothing,Type} = nothing;
                 header::Bool = false, skipstart::Integer = 0)
    lines = readlines(source isa AbstractVector{UInt8} ? IOBuffer(source) : source; keep = true)
    rows = read_rows(join(lines[skipstart+1:end]), delimiter)
    isempty(rows) && throw(ArgumentError("the table has no rows"))
    cells = AbstractString[get(row, column, "") for row in rows, column in 1:maximum(length, rows)]
    body = cells[1+header:end, :]
    T = something(T, all(cell -> tryparse(Float64, cell) !== nothing, body) ? Float64 : Any)
    data = T[cell_value(T, cell) for cell in body]
    return header ? (data, cells[1:1, :]) : data
end

readdlm(source, T::Type; options...) = readdlm(source, nothing, T; options...)

end

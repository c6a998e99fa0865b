# Julia's undocumented names for printing, text and files.

public Filesystem: samefile, StatStruct, stat, isfile, isdir, joinpath, abspath, normpath, pwd, path_separator
public PCRE: MATCH_AT_START as ANCHORED, MATCH_TO_END as ENDANCHORED

internal Core: print, println, show, stdout, stderr

const undef_ref_str = "#undef"
const GenericIOBuffer = IOBuffer
const path_separator = "/"

isfile_casesensitive(path) = isfile(path)
error_color() = :light_red
warn_color() = :yellow
info_color() = :cyan
show_type_name(io::IO, name::TypeName) = print(io, family_text(name.wrapper))
show_datatype(io::IO, T::DataType) = invoke(show, Tuple{IO,Type}, io, T)
print_quoted(io::IO, s::AbstractString) = show(io, s)
_string_n(size::Integer) = repeat("\0", size)
StringVector(size::Integer) = Vector{UInt8}(undef, size)
is_id_start_char(c::AbstractChar) = isidentifier(string(c))
is_id_char(c::AbstractChar) = isidentifier(string('x', c))

function show_delim_array(io::IO, items, opening, delimiter, closing, marks_single::Bool)
    print(io, opening)
    join(io, (repr(item; context = io) for item in items), string(delimiter, ' '))
    print(io, marks_single && length(items) == 1 ? delimiter : "", closing)
end

# `widths` has the room to the left and right of each column's axis.
function print_matrix_row(io::IO, A::AbstractVecOrMat, widths::Vector, i::Integer, columns::AbstractVector,
                          between::AbstractString, last_column::Integer = last(axes(A, 2)))
    for (place, (j, (left, right))) in enumerate(zip(columns, widths))
        cell = table_cell(io, A, Int(i), Int(j))
        print(io, place > 1 ? between : "", " "^max(0, left - cell.left), cell.text)
        j == last_column || print(io, " "^max(0, right - cell.right))
    end
end

# Reads and writes TOML 1.0. The reader is the one that the prelude has for project files.
module TOML

import Dates

const ParserError = Base.TomlError

# An offset from UTC has no type to hold it, and is refused.
function make_time(found::RegexMatch)
    year, month, day, hour, minute, second = (part === nothing ? nothing : Base.parse(Int, part) for part in found.captures[1:6])
    found[8] in (nothing, "Z", "z") || return nothing
    try
        date = year === nothing ? nothing : Dates.Date(year, month, day)
        hour === nothing && return date
        time = Dates.Time(hour, minute, second, Base.parse(Int, rpad(something(found[7], "."), 4, '0')[2:4]))
        return date === nothing ? time : date + time
    catch problem
        return problem isa ArgumentError ? nothing : rethrow()
    end
end

parse(text::AbstractString) = Base.parse_toml(String(text), "none", make_time)
parse(io::IO) = parse(read(io, String))
parsefile(path::AbstractString) = Base.parse_toml(read(path, String), String(path), make_time)
tryparse(source) = table_or_error(parse, source)
tryparsefile(path::AbstractString) = table_or_error(parsefile, path)

function table_or_error(reader, source)
    try
        return reader(source)
    catch problem
        return problem isa ParserError ? problem : rethrow()
    end
end

# Writing

const Plain = Union{AbstractString,Integer,AbstractFloat,Dates.TimeType,AbstractVector,AbstractDict}

function quoted(text::AbstractString)
    escaped(c) = c in "\"\\\b\t\n\f\r" ? escape_string(string(c)) : iscntrl(c) ? "\\u" * string(UInt32(c); base = 16, pad = 4) : c
    return string('"', join(escaped(c) for c in text), '"')
end

key_text(key) = occursin(r"^[A-Za-z0-9_-]+\z", string(key)) ? string(key) : quoted(string(key))

# The same data in the types that TOML has. A table becomes a tuple that holds its entries in order.
function plain(x, convert, sorted::Bool, by)
    x isa Plain || (x = convert(x))
    x isa Plain || error("type `$(typeof(x))` is not a valid TOML type, pass a conversion function to `TOML.print`")
    x isa AbstractVector && return Any[plain(item, convert, sorted, by) for item in x]
    x isa AbstractDict || return x
    order = sorted ? sort!(collect(keys(x)); by) : collect(keys(x))
    return (Pair{String,Any}[key_text(key) => plain(x[key], convert, sorted, by) for key in order],)
end

value_text(x::AbstractString) = quoted(x)
value_text(x::Integer) = x isa Unsigned ? repr(x) : string(x)
value_text(x::AbstractFloat) = lowercase(string(Float64(x)))
value_text(x::Dates.Date) = string(x)
value_text(x::Dates.Time) = Dates.format(x, "HH:MM:SS.sss")
value_text(x::Dates.DateTime) = Dates.format(x, "YYYY-mm-dd\\THH:MM:SS.sss\\Z")
value_text(x::Vector) = "[" * join(map(value_text, x), ", ") * "]"
value_text((entries,)::Tuple) = "{" * join(("$key = $(value_text(x))" for (key, x) in entries), ", ") * "}"

has_header(x) = x isa Tuple || (x isa Vector && !isempty(x) && all(item -> item isa Tuple, x))

function add_table!(lines::Vector{String}, (entries,)::Tuple, path::Vector{String})
    indent = "    "^max(length(path) - 1, 0)
    for (key, x) in entries
        has_header(x) || push!(lines, "$indent$key = $(value_text(x))")
    end
    for (key, x) in entries, table in (!has_header(x) ? () : x isa Tuple ? (x,) : x)
        name = join([path; key], '.')
        if x isa Vector || isempty(table[1]) || !all(entry -> has_header(entry.second), table[1])
            isempty(lines) || push!(lines, "")
            push!(lines, "    "^length(path) * (x isa Vector ? "[[$name]]" : "[$name]"))
        end
        add_table!(lines, table, [path; key])
    end
    return lines
end

print(convert::Function, io::IO, table::AbstractDict; sorted::Bool = false, by = identity) =
    foreach(line -> println(io, line), add_table!(String[], plain(table, convert, sorted, by), String[]))
print(convert::Function, table::AbstractDict; options...) = print(convert, stdout, table; options...)
print(io::IO, table::AbstractDict; options...) = print(identity, io, table; options...)
print(table::AbstractDict; options...) = print(stdout, table; options...)

end

# Reads TOML 1.0, for project files and for the standard package TOML.

struct TomlError <: Exception
    msg::String
    file::String
    line::Int
    column::Int
end

showerror(io::IO, problem::TomlError) =
    print(io, "TOML Parser error: ", problem.file, ':', problem.line, ':', problem.column, ": ", problem.msg)

const TomlTable = Dict{String,Any}

mutable struct TomlReader
    const text::String
    const file::String
    const make_time::Any # from the match of a date or time
    const bounds::Vector{Int}
    const defined::Vector{Any} # the tables that a header or a dotted key has made
    const sealed::Vector{Any}  # the tables and arrays that were written as values
    offset::Int
end

const TOML_SPACE = r"\G[ \t]*+"
const TOML_BLANKS = r"\G(?:[ \t\n]++|\r\n|#[^\n]*+)*+"
const TOML_LINE_END = r"\G[ \t]*+(?:#[^\n]*+)?(?:\r?\n|\z)"
const TOML_BARE_KEY = r"\G[A-Za-z0-9_-]++"
const TOML_STRING = r"\G(?:\"\"\"(?:[^\"\\]++|\\.|\"(?!\"\"(?!\")))*+\"\"\"|'''.*?'''(?!')|\"(?:[^\"\\\n]++|\\.)*+\"|'[^'\n]*+')"s
const TOML_ESCAPE = r"\\(?:[ \t]*\r?\n\s*|u[[:xdigit:]]{4}|U[[:xdigit:]]{8}|.)"
const TOML_TIME = r"\G(?=\d\d(?:\d\d-|:))(?:(\d{4})-(\d\d)-(\d\d))?(?:[Tt ]?(\d\d):(\d\d):(\d\d)(\.\d+)?([Zz]|[+-]\d\d:\d\d)?)?(?<=\d|[Zz])"a
const TOML_SCALAR = r"\G(?:true|false|0x[[:xdigit:]](?:_?[[:xdigit:]])*|0o[0-7](?:_?[0-7])*|0b[01](?:_?[01])*|[+-]?(?:inf|nan|(?:0|[1-9](?:_?\d)*)(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d(?:_?\d)*)?))"a

@noinline function refuse_toml(reader::TomlReader, message)
    lines = split(byte_span(reader.text, 0, reader.offset), '\n')
    throw(TomlError(message, reader.file, length(lines), length(lines[end]) + 1))
end

# These move past what they find.

function accept!(reader::TomlReader, form::Regex)
    __regex_match(form.compiled, reader.text, reader.offset, 0x00000000, reader.bounds)::Bool || return nothing
    start, reader.offset = reader.offset, reader.bounds[2]
    return byte_span(reader.text, start, reader.offset)
end

function accept!(reader::TomlReader, token::String)
    accept!(reader, TOML_SPACE)
    __has_text_at(reader.text, token, reader.offset)::Bool || return false
    reader.offset += ncodeunits(token)
    return true
end

expect!(reader::TomlReader, token::String) = accept!(reader, token) || refuse_toml(reader, "expected `$token`")

function accept_string!(reader::TomlReader)
    quoted = accept!(reader, TOML_STRING)
    quoted === nothing && return nothing
    marks = __has_text_at(quoted, "\"\"\"", 0)::Bool || __has_text_at(quoted, "'''", 0)::Bool ? 3 : 1
    text = String(byte_span(quoted, marks, ncodeunits(quoted) - marks))
    marks == 3 && (text = String(chopprefix(text, startswith(text, '\r') ? "\r\n" : "\n")))
    startswith(quoted, "\"") && occursin("\\", text) || return text
    return replace(text, TOML_ESCAPE => sequence ->
        '\n' in sequence ? "" : length(sequence) > 2 || sequence[2] in "btnfr\"\\" ? unescaped(sequence, ()) :
        refuse_toml(reader, "invalid escape $sequence"))
end

function read_key!(reader::TomlReader)
    parts = String[]
    while isempty(parts) || accept!(reader, ".")
        accept!(reader, TOML_SPACE)
        push!(parts, @something(accept!(reader, TOML_BARE_KEY), accept_string!(reader), refuse_toml(reader, "expected a key")))
    end
    return parts
end

function read_array!(reader::TomlReader)
    items = Any[]
    while (accept!(reader, TOML_BLANKS); !accept!(reader, "]"))
        push!(items, read_value!(reader))
        accept!(reader, TOML_BLANKS)
        accept!(reader, ",") || (expect!(reader, "]"); break)
    end
    isempty(items) && return items
    T = typeof(items[1])
    return all(item -> item isa T, items) && T in (String, Int, Float64, Bool) ? Vector{T}(items) : items
end

function read_inline_table!(reader::TomlReader)
    table = TomlTable()
    accept!(reader, "}") && return table
    while (read_entry!(reader, table); accept!(reader, ","))
    end
    expect!(reader, "}")
    return table
end

function toml_scalar(word::String)
    word in ("true", "false") && return word == "true"
    if any(prefix -> startswith(word, prefix), ("0x", "0o", "0b"))
        return tryparse(UInt64, word[3:end]; base = word[2] == 'x' ? 16 : word[2] == 'o' ? 8 : 2)
    end
    return any(in(".eEn"), word) ? tryparse(Float64, word) : tryparse(Int, word)
end

function read_value!(reader::TomlReader)
    accept!(reader, "[") && return last(push!(reader.sealed, read_array!(reader)))
    accept!(reader, "{") && return last(push!(reader.sealed, read_inline_table!(reader)))
    text = accept_string!(reader)
    text === nothing || return text
    text = accept!(reader, TOML_TIME)
    text === nothing ||
        return @something(reader.make_time(match(TOML_TIME, text)), refuse_toml(reader, "invalid date or time"))
    word = @something(accept!(reader, TOML_SCALAR), refuse_toml(reader, "expected a value"))
    return @something(toml_scalar(replace(word, "_" => "")), refuse_toml(reader, "the number is out of range"))
end

is_among(x, list::Vector{Any}) = any(item -> item === x, list)

# The table that holds a key's last part.
function descend!(reader::TomlReader, table::TomlTable, key::Vector{String}, defines::Bool)
    for position in 1:length(key)-1
        inner = get!(TomlTable, table, key[position])
        (is_among(inner, reader.sealed) || !(inner isa Union{TomlTable,Vector{Any}})) &&
            refuse_toml(reader, "`$(key[position])` already has a value")
        table = inner isa TomlTable ? inner : inner[end]::TomlTable
        defines && push!(reader.defined, table)
    end
    return table
end

function read_entry!(reader::TomlReader, table::TomlTable)
    key = read_key!(reader)
    holder = descend!(reader, table, key, true)
    haskey(holder, key[end]) && refuse_toml(reader, "`$(key[end])` already has a value")
    expect!(reader, "=")
    holder[key[end]] = read_value!(reader)
    return nothing
end

function read_header!(reader::TomlReader, root::TomlTable, is_array::Bool)
    key = read_key!(reader)
    found = get!(is_array ? Vector{Any} : TomlTable, descend!(reader, root, key, false), key[end])
    found isa (is_array ? Vector{Any} : TomlTable) && !is_among(found, reader.sealed) && !is_among(found, reader.defined) ||
        refuse_toml(reader, "`$(key[end])` is already defined")
    expect!(reader, is_array ? "]]" : "]")
    return last(is_array ? push!(found, TomlTable()) : push!(reader.defined, found))::TomlTable
end

function parse_toml(text::String, file::String, make_time = found -> String(found.match))
    reader = TomlReader(text, file, make_time, [0, 0], Any[], Any[], 0)
    table = root = TomlTable()
    accept!(reader, "\ufeff")
    while (accept!(reader, TOML_BLANKS); reader.offset < ncodeunits(text))
        if accept!(reader, "[")
            table = read_header!(reader, root, accept!(reader, "["))
        else
            read_entry!(reader, table)
        end
        accept!(reader, TOML_LINE_END) === nothing && refuse_toml(reader, "expected the end of the line")
    end
    return root
end

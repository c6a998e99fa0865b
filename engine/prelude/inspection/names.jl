# The names that a user may have meant: completions, and the nearest to one that is unknown.

const COMPLETED_WORDS = (
    "abstract", "begin", "break", "catch", "const", "continue", "else", "elseif", "end", "export",
    "false", "finally", "for", "function", "global", "import", "let", "local", "module", "mutable",
    "primitive", "return", "struct", "true", "try", "using", "where", "while",
)

function written_names(symbols)
    found = String[]
    for symbol in symbols
        name = string(symbol)
        startswith(name, '#') || startswith(name, "__") || push!(found, name)
    end
    return found
end

function visible_names(home::Module)
    return append!(written_names(names(home; all = true)), written_names(names(Base)))
end

# The names that may follow `path` and a dot. Only globals and fields are read, so no code runs.
function member_names(home::Module, path::AbstractString)
    value = home
    for part in split(path, '.')
        isdefined(value, Symbol(part)) || return String[]
        value = getfield(value, Symbol(part))
    end
    return written_names(value isa Module ? names(value; all = true) : fieldnames(typeof(value)))
end

function completion_lines(home::Module, word::String)
    dot = findlast('.', word)
    if startswith(word, '@')
        candidates = append!(visible_names(home), written_names(names(Base; all = true)))
    elseif dot === nothing
        candidates = append!(visible_names(home), COMPLETED_WORDS)
    else
        path = word[1:prevind(word, dot)]
        candidates = String[string(path, '.', name) for name in member_names(home, path)]
    end
    return join(unique(sort!(filter(startswith(word), candidates))), '\n')
end

# The fewest characters to insert, delete or replace to get from one to the other.
function edit_distance(from::Vector{Char}, to::Vector{Char})
    row = collect(0:length(to))
    for i in 1:length(from)
        diagonal, row[1] = row[1], i
        for j in 1:length(to)
            best = min(diagonal + (from[i] != to[j]), row[j] + 1, row[j + 1] + 1)
            diagonal, row[j + 1] = row[j + 1], best
        end
    end
    return row[end]
end

# At most five. Among names that are as near, the user's own come first.
function nearest_names(unknown::String)
    wanted = collect(lowercase(unknown))
    limit = length(wanted) ÷ 3 + 1
    candidates = unique(visible_names(Main))
    distances = Int[edit_distance(wanted, collect(lowercase(name))) for name in candidates]
    nearest = String[]
    for distance in 0:limit, index in 1:length(candidates)
        distances[index] == distance && length(nearest) < 5 && push!(nearest, candidates[index])
    end
    return nearest
end

function with_nearest_names(error::UndefVarError)
    nearest = nearest_names(string(error.var))
    isempty(nearest) && return error
    return ArgumentError("`$(error.var)` is not defined; the nearest names are: $(join(nearest, ", "))")
end

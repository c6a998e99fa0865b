# Commands in backticks, as values: their words, and how those are read and printed.
#
# The engine starts no process, so nothing here runs one.

export Cmd

abstract type AbstractCmd end

struct Cmd <: AbstractCmd
    exec::Vector{String}
end

==(left::Cmd, right::Cmd) = left.exec == right.exec
hash(command::Cmd, seed::UInt) = hash(command.exec, ~seed)
length(command::Cmd) = length(command.exec)
eltype(::Type{Cmd}) = String
iterate(command::Cmd, state...) = iterate(command.exec, state...)
getindex(command::Cmd, index) = command.exec[index]
firstindex(::Cmd) = 1
lastindex(command::Cmd) = length(command)
show(io::IO, command::Cmd) = print(io, '`', replace(join(map(shell_word, command.exec), ' '), '`' => "\\`"), '`')

# What a shell would run a program with.
julia_cmd() = Cmd(["switchyard", "run"])

const SHELL_SPECIALS = "#{}()[]<>|&*?~;"

function shell_word(word::String)
    isempty(word) || any(c -> isspace(c) || c in "\\'\"\$" || c in SHELL_SPECIALS, word) || return word
    return '\'' in word ? string('"', replace(word, r"[\"$\\]" => s"\\\0"), '"') : string('\'', word, '\'')
end

# Each word as its pieces: stretches of text and, if it `interpolates`, the code after each `$`.
function shell_words(line::String, interpolates::Bool)
    words, pieces, quoting, at = Vector{Any}[], Any[], nothing, 1
    while at <= ncodeunits(line)
        c, at = iterate(line, at)
        following = get(line, at, nothing)
        if c == quoting || quoting === nothing && c in "'\""
            quoting = quoting === nothing ? c : nothing
            push!(pieces, "")
        elseif quoting == '\''
            push!(pieces, string(c))
        elseif c == '\\' && following in ('\n', '\r')
            at = something(findnext(!in(" \t"), line, at + (startswith(SubString(line, at), "\r\n") ? 2 : 1)), ncodeunits(line) + 1)
        elseif c == '\\' && (quoting === nothing || following in ('"', '$', '\\'))
            following === nothing && error("dangling backslash")
            push!(pieces, string(following))
            at = nextind(line, at)
        elseif c == '$' && interpolates
            (following === nothing || isspace(following)) && error("\$ in a command needs a name or `(` after it")
            code, at = parseatom(line, at)
            push!(pieces, esc(code))
        elseif quoting === nothing && isspace(c)
            isempty(pieces) || (push!(words, pieces); pieces = Any[])
        else
            quoting === nothing && interpolates && c in SHELL_SPECIALS &&
                error("parsing command `$line`: special characters \"$SHELL_SPECIALS\" must be quoted in commands")
            push!(pieces, string(c))
        end
    end
    quoting === nothing || error("unterminated ", quoting == '"' ? "double" : "single", " quote")
    return isempty(pieces) ? words : push!(words, pieces)
end

shell_split(line::AbstractString) = String[join(pieces) for pieces in shell_words(String(line), false)]

# A collection gives a word for each of its items.
function word_choices(@nospecialize(piece))
    piece === nothing && throw(ArgumentError("`nothing` can not be interpolated into commands (`Cmd`)"))
    piece isa Union{AbstractString,Number,AbstractChar} || !applicable(iterate, piece) || return String[
        only(word_choices(item isa AbstractString || item === nothing ? item : string(item))) for item in piece]
    return String[string(piece)]
end

function command_of(@nospecialize(words::Vector{Any}...))
    exec = String[]
    for pieces in words
        append!(exec, foldl((starts, piece) -> String[start * more for start in starts for more in word_choices(piece)],
                            pieces; init = [""]))
    end
    return Cmd(exec)
end

macro cmd(line::String)
    return Expr(:call, command_of, (Expr(:ref, Any, pieces...) for pieces in shell_words(line, true))...)
end

# Paths as text. Only `abspath`, `relpath` and those of the home folder may ask the system.

export joinpath, splitdir, splitdrive, splitext, splitpath, dirname, basename, isabspath, isdirpath
export normpath, abspath, relpath, homedir, expanduser, contractuser

isabspath(path::AbstractString) = startswith(path, '/')
isdirpath(path::AbstractString) = basename(path) in ("", ".", "..")
splitdrive(path::AbstractString) = ("", String(path))
dirname(path::AbstractString) = splitdir(path)[1]
basename(path::AbstractString) = splitdir(path)[2]

joinpath(path::AbstractString) = String(path)
joinpath(parts::Union{Tuple,AbstractVector}) = joinpath(parts...)
joinpath(path::AbstractString, next::AbstractString, more::AbstractString...) =
    joinpath(isabspath(next) ? next : isempty(path) || endswith(path, '/') ? string(path, next) :
             string(path, '/', next), more...)

function splitdir(path::AbstractString)
    slash = findlast('/', path)
    slash === nothing && return ("", String(path))
    folder = rstrip(SubString(path, 1, slash), '/')
    return (isempty(folder) ? "/" : String(folder), String(SubString(path, slash + 1)))
end

function splitext(path::AbstractString)
    dot = findlast('.', path)
    has_none = dot === nothing || dot <= something(findlast('/', path), 0) + 1
    return has_none ? (String(path), "") : (String(text_between(path, 1, dot)), String(SubString(path, dot)))
end

function splitpath(path::AbstractString)
    parts = String[split(path, '/'; keepempty = false)...]
    return isabspath(path) ? pushfirst!(parts, "/") : isempty(parts) ? [""] : parts
end

function normpath(path::AbstractString)
    parts = String[]
    for part in split(path, '/'; keepempty = false)
        if part == ".." && !isempty(parts) && parts[end] != ".."
            pop!(parts)
        elseif part != "." && !(part == ".." && isabspath(path))
            push!(parts, part)
        end
    end
    isempty(parts) && return isabspath(path) ? "/" : "."
    return string(isabspath(path) ? "/" : "", join(parts, '/'), isdirpath(path) && parts[end] != ".." ? "/" : "")
end

normpath(path::AbstractString, next::AbstractString, more::AbstractString...) = normpath(joinpath(path, next, more...))
abspath(path::AbstractString) = normpath(isabspath(path) ? path : joinpath(pwd(), path))
abspath(path::AbstractString, next::AbstractString, more::AbstractString...) = abspath(joinpath(path, next, more...))

function relpath(path::AbstractString, start::AbstractString = ".")
    isempty(path) && throw(ArgumentError("`path` must be non-empty"))
    isempty(start) && throw(ArgumentError("`startpath` must be non-empty"))
    to, from = splitpath(abspath(path)), splitpath(abspath(start))
    while !isempty(to) && !isempty(from) && to[1] == from[1]
        popfirst!(to), popfirst!(from)
    end
    return isempty(to) && isempty(from) ? "." : join(append!(fill("..", length(from)), to), '/')
end

homedir() = ENV["HOME"]

function expanduser(path::AbstractString)
    startswith(path, '~') || return path
    path == "~" || startswith(path, "~/") || throw(ArgumentError("~user tilde expansion not yet implemented"))
    return homedir() * SubString(path, 2)
end

contractuser(path::AbstractString) =
    path == homedir() || startswith(path, joinpath(homedir(), "")) ? "~" * chopprefix(path, homedir()) : path

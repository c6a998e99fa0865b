# ENV: the process's environment, as a dictionary; and its time zone.

export ENV, withenv

struct EnvDict <: AbstractDict{String,String} end

const ENV = EnvDict()

get(::EnvDict, name::AbstractString, default) =
    (value = __variable_get(String(name)); value isa String ? value : default)
length(::EnvDict) = length(variable_entries())
copy(::EnvDict) = Dict{String,String}(ENV)
variable_entries() = filter(contains('='), terminated_texts(__variable_list()::String))

function change_variable(arguments::String...)
    outcome = __variable_set(arguments...)
    outcome isa Int32 && systemerror("setenv", outcome)
    return ENV
end

setindex!(::EnvDict, value, name::AbstractString) = change_variable(String(name), string(value))
delete!(::EnvDict, name::AbstractString) = change_variable(String(name))

function iterate(::EnvDict, (entries, position) = (variable_entries(), 1))
    position > length(entries) && return nothing
    name, value = split(entries[position], '='; limit = 2)
    return String(name) => String(value), (entries, position + 1)
end

function withenv(f, changes::Pair{<:AbstractString}...)
    apply((name, value)) = value === nothing ? delete!(ENV, name) : ENV[name] = value
    earlier = [name => get(ENV, name, nothing) for (name, _) in changes]
    try
        foreach(apply, changes)
        return f()
    finally
        foreach(apply, earlier)
    end
end

# For the standard package Dates.
local_time_offset() = __local_time_offset()::Int

# `default` if the variable is not set, and nothing if its text says neither yes nor no.
function get_bool_env(name::String, default::Bool)
    text = lowercase(get(ENV, name, ""))
    isempty(text) && return default
    return text in ("1", "t", "true", "y", "yes") ? true : text in ("0", "f", "false", "n", "no") ? false : nothing
end

# Finding a package on the load path, and reading its project.
#
# An entry of LOAD_PATH is a folder of packages, or a project: a package itself, or one whose
# manifest gives paths. The standard packages are searched last, whether it lists them or not.

export LOAD_PATH

const STANDARD_FOLDER = "@stdlib"
const LOAD_PATH = String[split(__host_load_path()::String, ':'; keepempty = false)..., STANDARD_FOLDER]

load_path() = String[entry for entry in LOAD_PATH if !startswith(entry, '@')]
project_folder(entry::String) = endswith(entry, "Project.toml") ? dirname(entry) : entry

# The contents of a folder's Project.toml, say, or an empty table.
function project_file(folder::String, name::String)
    for path in (joinpath(folder, "Julia" * name), joinpath(folder, name))
        text = succeeded(__read_project_file(path), "open", path)
        text === nothing || return parse_toml(text::String, path)
    end
    return TomlTable()
end

function project_section(project::TomlTable, name::String)
    section = get(TomlTable, project, name)
    return section isa TomlTable ? section : throw(ArgumentError("`$name` in a project file must be a table"))
end

# A package or an extension.
mutable struct Package
    const name::String
    const path::String # of its first file
    const folder::Union{Nothing,String}
    const project::TomlTable
    const extended::Union{Nothing,Package}
    holder::Union{Nothing,Module} # in which that file runs
    is_loaded::Bool
end

# The text of its UUID, or nothing.
uuid_text(package::Package) = get(package.project, "uuid", nothing)
may_be(package::Package, uuid) =
    uuid === nothing || uuid_text(package) === nothing || uuid == uuid_text(package) ||
    UUID(uuid) === UUID(uuid_text(package))

function package_in(folder::String, name::String)
    path = __find_source(joinpath(folder, "src", name * ".jl"))
    path isa String || return nothing
    path = normpath(path)
    return Package(name, path, dirname(dirname(path)), project_file(folder, "Project.toml"), nothing, nothing, false)
end

function packages_at(entry::String, name::String)
    folder = project_folder(entry)
    loose = __find_source(joinpath(folder, name * ".jl"))
    found = Any[package_in(joinpath(folder, name), name), package_in(joinpath(folder, name * ".jl"), name),
                loose isa String ? Package(name, normpath(loose), nothing, TomlTable(), nothing, nothing, false) : nothing,
                package_in(folder, name)]
    for listed in get(project_section(project_file(folder, "Manifest.toml"), "deps"), name, ())
        haskey(listed, "path") && push!(found, package_in(joinpath(folder, listed["path"]), name))
    end
    return found
end

function locate(name::String, uuid)
    for entry in push!(load_path(), STANDARD_FOLDER), package in packages_at(entry, name)
        package isa Package && may_be(package, uuid) && return package
    end
    return nothing
end

find_package(name::AbstractString) = (package = locate(String(name), nothing); package === nothing ? nothing : package.path)

function locate_extension(package::Package, name::String)
    for file in (joinpath(name, name * ".jl"), name * ".jl")
        path = __find_source(joinpath(package.folder, "ext", file))
        path isa String && return Package(name, path, package.folder, package.project, package, nothing, false)
    end
    throw(ArgumentError("$(joinpath(package.folder, "ext")) has no file $name.jl"))
end

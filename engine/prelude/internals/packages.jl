# What packages ask of Julia's loader and of its precompilation. Nothing is precompiled here.

export __precompile__, include_dependency

__precompile__(is_wanted::Bool = true) = nothing
include_dependency(path::AbstractString) = nothing

active_project(searches::Bool = true) = nothing
env_project_file(entry::String) = (path = __find_source(joinpath(project_folder(entry), "Project.toml")); path isa String ? path : false)
parsed_toml(path::AbstractString) = project_file(dirname(path), basename(path))
loaded_modules_array() = Module[Core, Base, Main, (module_of(package) for package in PACKAGES if package.is_loaded)...]
root_module(id::PkgId) = module_of(@something(known_package(id.name, id.uuid === nothing ? nothing : string(id.uuid)), throw(KeyError(id))))
identify_package(name::String) = PkgId(@something(locate(name, nothing), return nothing))
require(id::PkgId) = require(Main, Symbol(id.name))

const preferences_names = ("JuliaLocalPreferences.toml", "LocalPreferences.toml")

record_compiletime_preference(uuid::UUID, key::String) = nothing
get_uuid_name(path::String, uuid::UUID) = get_uuid_name(parsed_toml(path), uuid)

function get_uuid_name(project::TomlTable, uuid::UUID)
    haskey(project, "uuid") && UUID(project["uuid"]) === uuid && return project["name"]
    for section in ("deps", "extras", "weakdeps"), (name, listed) in project_section(project, section)
        UUID(listed) === uuid && return name
    end
    return nothing
end

# Those of a folder earlier on the load path come first, and its LocalPreferences.toml before its project.
function get_preferences(uuid::UUID)
    position = findfirst(package -> uuid_text(package) == string(uuid), PACKAGES)
    found = TomlTable()
    for folder in map(project_folder, reverse(load_path()))
        project = project_file(folder, "Project.toml")
        name = position === nothing ? get_uuid_name(project, uuid) : PACKAGES[position].name
        name === nothing && continue
        for table in (project_section(project, "preferences"), project_file(folder, "LocalPreferences.toml"))
            merge!(found, project_section(table, name))
        end
    end
    return found
end

# Packages import the name; no reader here has a cache.
struct TOMLCache end

# The options of Julia's command, with the values that mean "as the code says".
JLOptions() = (code_coverage = Int8(0), malloc_log = Int8(0), check_bounds = Int8(0), can_inline = Int8(1),
               opt_level = Int8(2), depwarn = Int8(0), fast_math = Int8(0), color = Int8(0),
               isinteractive = Int8(0), use_compiled_modules = Int8(0))

# The type that collecting the items would start from.
macro default_eltype(items)
    return :(promote_op(some_item, typeof($(esc(items)))))
end

# Packages ask for this name to learn that `@inline` may stand before any code.
annotate_meta_def_or_block(@nospecialize(code), hint::Symbol) = Expr(:macrocall, Symbol('@', hint), nothing, code)

# Loading packages and their extensions, for `using` and `import`.
#
# Each is loaded in a transaction of its own, which also keeps other threads out of these lists. A
# failure undoes its definitions, and leaves the dependencies that it had loaded.

export pathof, pkgdir, pkgversion

const PACKAGES = Package[] # those that are loaded, or are being, in the order of their starts
const IMPORTED_MODULES = Symbol[] # the prelude's own that stand for packages, once a program names them
const WAITING_EXTENSIONS = Tuple{Package,String}[]

function run_initializer(m::Module)
    try
        invokelatest(getfield(m, :__init__))
    catch problem
        rethrow(InitError(nameof(m), problem))
    end
end

module_in(holder::Module, name::Symbol) =
    isdefined(holder, name) && getfield(holder, name) isa Module ? getfield(holder, name)::Module : nothing
module_of(package::Package) = module_in(package.holder, Symbol(package.name))

function package_of(m::Module)
    root = moduleroot(m)
    for package in PACKAGES
        (package.holder === root || module_of(package) === root) && return package
    end
    return nothing
end

# The runtime calls this for the first name of each path that does not start with a dot.
function require(into::Module, name::Symbol)
    built_in = module_in(Base, name)
    built_in === nothing || __parent_module(built_in) !== built_in || return __define_whole(import_built_in, built_in)
    return __define_whole(import_package, package_of(into), String(name))
end

function import_built_in(m::Module)
    nameof(m) in IMPORTED_MODULES && return m
    push!(IMPORTED_MODULES, nameof(m))
    isempty(WAITING_EXTENSIONS) || load_extensions()
    return m
end

# The UUID under which a package's project lists a name, or nothing.
function listed_uuid(user::Package, name::String)
    uuid = get(project_section(user.project, "deps"), name, nothing)
    uuid === nothing && user.extended !== nothing || return uuid
    return get(project_section(user.project, "weakdeps"), name, nothing)
end

function import_package(user::Union{Nothing,Package}, name::String)
    user !== nothing && name == user.name && module_of(user) !== nothing && return module_of(user)
    user !== nothing && user.extended !== nothing && name == user.extended.name && return module_of(user.extended)
    uuid = user === nothing ? nothing : listed_uuid(user, name)
    package = uuid === nothing ? nothing : known_package(name, uuid)
    package = @something(package, locate(name, uuid), return module_or_refusal(name))
    if user !== nothing && uuid === nothing && !isempty(user.project) && !startswith(package.path, STANDARD_FOLDER)
        throw(ArgumentError("Package $(user.name) does not have $name in its dependencies: " *
                            "add it to [deps] in $(joinpath(user.folder, "Project.toml"))"))
    end
    known = known_package(name, uuid_text(package))
    known === nothing && return load_package(package)
    known.is_loaded || throw(ArgumentError("Packages depend on each other in a cycle: $(chain_to(name))$(searched_folders())"))
    return module_of(known)
end

function known_package(name::String, uuid)
    position = findfirst(package -> package.name == name && package.extended === nothing && may_be(package, uuid), PACKAGES)
    return position === nothing ? nothing : PACKAGES[position]
end

chain_to(name::String) = join(push!(String[package.name for package in PACKAGES if !package.is_loaded], name), " → ")
searched_folders() = "\n- Folders searched: " * join(push!(load_path(), STANDARD_FOLDER), ", ")

# A submodule of Base may be named as if it were a package.
function module_or_refusal(name::String)
    module_in(Base, Symbol(name)) === nothing || return module_in(Base, Symbol(name))
    foreach(entry -> __require_source(entry), load_path())
    hint = chain_to(name) != name ? "\n- Needed by way of $(chain_to(name))" :
           module_in(Main, Symbol(name)) !== nothing ? "\n- A module of this program is named with a dot, as .$name" : ""
    throw(ArgumentError("Package $name not found in current path.$hint$(searched_folders())"))
end

# A failure undoes the methods that show the package's own exceptions, so its text is kept.
const LATEST_FAILURE = RefValue{Any}(nothing)

show_cause(io::IO, @nospecialize(cause)) =
    LATEST_FAILURE[] isa Pair && LATEST_FAILURE[].first === cause ? print(io, LATEST_FAILURE[].second) : showerror(io, cause)

function load_failure(package::Package, @nospecialize(problem), frames)
    problem isa Union{ParseError,OutOfMemoryError} && return problem # the host has a status for each
    place = findfirst(frame -> frame.func === Symbol("top-level scope"), frames)
    failure = problem isa Union{LoadError,InitError} ? problem :
              place === nothing ? LoadError(package.path, 1, problem) :
              LoadError(String(frames[place].file), frames[place].line, problem)
    try
        LATEST_FAILURE[] = Pair{Any,String}(failure.error, invokelatest(sprint, show_cause, failure.error))
    catch
        # It is then shown as if there were no such text.
    end
    return failure
end

function run_package(package::Package)
    package.holder = __outermost_module(:__toplevel__)::Module
    push!(PACKAGES, package)
    try
        __include(package.holder, package.path)
        package.is_loaded = module_of(package) !== nothing
    catch problem
        rethrow(load_failure(package, problem, catch_backtrace()))
    finally
        package.is_loaded || filter!(each -> each !== package, PACKAGES)
    end
    package.is_loaded || error("$(package.path) does not define the module $(package.name)")
    return module_of(package)
end

function load_package(package::Package)
    extensions = sort!(collect(keys(project_section(package.project, "extensions"))))
    loaded = __define_whole(run_package, package)
    foreach(name -> push!(WAITING_EXTENSIONS, (package, name)), extensions)
    load_extensions()
    return loaded
end

# Extensions

function is_trigger_loaded(package::Package, name::String)
    Symbol(name) in IMPORTED_MODULES && return true
    trigger = known_package(name, get(project_section(package.project, "weakdeps"), name, nothing))
    return trigger !== nothing && trigger.is_loaded
end

function is_due((package, name)::Tuple{Package,String})
    triggers = package.project["extensions"][name]
    return triggers isa String ? is_trigger_loaded(package, triggers) :
           all(trigger -> is_trigger_loaded(package, trigger), triggers)
end

# As in Julia, an extension that fails is reported, and the import that set it off succeeds.
function load_extensions()
    while (position = findfirst(is_due, WAITING_EXTENSIONS)) !== nothing
        package, name = popat!(WAITING_EXTENSIONS, position)
        try
            __define_whole(run_package, locate_extension(package, name))
        catch problem
            println(stderr, "Error during loading of extension $name of $(package.name): ",
                    invokelatest(sprint, showerror, problem))
        end
    end
end

function get_extension(m::Module, name::Symbol)
    extended = @something(package_of(m), return nothing)
    position = findfirst(package -> package.extended === extended && package.name == String(name), PACKAGES)
    return position === nothing ? nothing : module_of(PACKAGES[position])
end

# Questions

pathof(m::Module) = m === moduleroot(m) ? @something(package_of(m), return nothing).path : nothing

function pkgdir(m::Module, parts::AbstractString...)
    package = @something(package_of(m), return nothing)
    return joinpath(something(package.folder, dirname(package.path)), parts...)
end

function pkgversion(m::Module)
    package = @something(package_of(m), return nothing)
    return haskey(package.project, "version") ? VersionNumber(package.project["version"]) : nothing
end

PkgId(package::Package) =
    PkgId(uuid_text(package) === nothing || package.extended !== nothing ? nothing : UUID(uuid_text(package)), package.name)
PkgId(m::Module) = PkgId(@something(package_of(m), String(nameof(moduleroot(m)))))

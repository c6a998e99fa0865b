# Loading packages, for `using` and `import`.

function require(into::Module, name::Symbol)
    isdefined(Base, name) && getfield(Base, name) isa Module && return getfield(Base, name)
    throw(ArgumentError("Package $name not found. A module of this program is named with a dot, as .$name"))
end

run_initializer(m::Module) = invokelatest(getfield(m, :__init__))

# The error of a file that failed to load.

export LoadError, InitError

struct LoadError <: Exception
    file::AbstractString
    line::Int
    error::Any
end

function showerror(io::IO, problem::LoadError)
    print(io, "LoadError: ")
    invokelatest(showerror, io, problem.error)
    print(io, "\nin ", problem.file)
end

struct InitError <: Exception
    mod::Symbol
    error::Any
end

function showerror(io::IO, problem::InitError)
    print(io, "InitError: ")
    invokelatest(showerror, io, problem.error)
    print(io, "\nduring initialization of module ", problem.mod)
end

moduleroot(m::Module) = parentmodule(m) === m || m === Base ? m : moduleroot(parentmodule(m))

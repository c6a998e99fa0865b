# Libdl, and the part of Libc that is about memory and the process.

public Libdl: dlopen, dlopen_e, dlsym, dlsym_e, dlclose, dlpath, dlext, find_library
public Libdl: RTLD_LAZY, RTLD_NOW, RTLD_LOCAL, RTLD_GLOBAL, RTLD_NOLOAD, RTLD_NODELETE, RTLD_DEEPBIND
public Libc: malloc, calloc, realloc, free, memcpy, memmove, memset, memcmp, errno, getpid, flush_cstdio, Libdl

export getpid

const libm_name = "libm"
const dlext = "so"
const RTLD_LOCAL = 0x00000000
const RTLD_LAZY = 0x00000001
const RTLD_NOW = 0x00000002
const RTLD_NOLOAD = 0x00000004
const RTLD_DEEPBIND = 0x00000008
const RTLD_GLOBAL = 0x00000100
const RTLD_NODELETE = 0x00001000

function found_address(find, throw_error::Bool)
    try
        return Ptr{Cvoid}(find()::UInt)
    catch exception
        throw_error || !(exception isa ErrorException) ? rethrow() : return nothing
    end
end

function dlopen(name::Union{AbstractString,Symbol}, flags::Integer = RTLD_LAZY; throw_error::Bool = true)
    mode = UInt32(flags & RTLD_NOW == 0 ? flags | RTLD_LAZY : flags)
    return found_address(() -> __library_open(String(name), mode), throw_error)
end

function dlopen(f::Function, arguments...; options...)
    library = dlopen(arguments...; options...)
    try
        return f(library)
    finally
        dlclose(library)
    end
end

function dlsym(library::Ptr, name::Union{AbstractString,Symbol}; throw_error::Bool = true)
    library == C_NULL && throw(ArgumentError("NULL library handle"))
    return found_address(() -> __library_symbol(library, String(name)), throw_error)
end

dlopen_e(arguments...) = something(dlopen(arguments...; throw_error = false), C_NULL)
dlsym_e(library::Ptr, name) = something(dlsym(library, name; throw_error = false), C_NULL)
dlclose(library::Ptr) = library != C_NULL && ccall(:dlclose, Cint, (Ptr{Cvoid},), library) == 0
dlclose(::Nothing) = false

# A handle is the linker's `link_map`, whose second word is the file's name.
dlpath(library::Ptr) = unsafe_string(unsafe_load(Ptr{Cstring}(library), 2))
dlpath(name::Union{AbstractString,Symbol}) = dlopen(dlpath, name)

find_library(name::Union{AbstractString,Symbol}, folders = String[]) = find_library([string(name)], folders)
function find_library(names, folders = String[])
    for name in names, path in [(joinpath(folder, name) for folder in folders)..., name]
        dlopen(!isnothing, path; throw_error = false) && return path
    end
    return ""
end

malloc(size::Integer) = ccall(:malloc, Ptr{Cvoid}, (Csize_t,), size)
calloc(count::Integer, size::Integer) = ccall(:calloc, Ptr{Cvoid}, (Csize_t, Csize_t), count, size)
realloc(p::Ptr, size::Integer) = ccall(:realloc, Ptr{Cvoid}, (Ptr{Cvoid}, Csize_t), p, size)
free(p::Union{Ptr,Cstring,Cwstring}) = ccall(:free, Cvoid, (Ptr{Cvoid},), p)
memcpy(to::Ptr, from::Ptr, size::Integer) = ccall(:memcpy, Ptr{Cvoid}, (Ptr{Cvoid}, Ptr{Cvoid}, Csize_t), to, from, size)
memmove(to::Ptr, from::Ptr, size::Integer) = ccall(:memmove, Ptr{Cvoid}, (Ptr{Cvoid}, Ptr{Cvoid}, Csize_t), to, from, size)
memset(p::Ptr, byte::Integer, size::Integer) = ccall(:memset, Ptr{Cvoid}, (Ptr{Cvoid}, Cint, Csize_t), p, byte, size)
memcmp(p::Ptr, q::Ptr, size::Integer) = ccall(:memcmp, Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Csize_t), p, q, size)
getpid() = ccall(:getpid, Cint, ())
flush_cstdio() = (ccall(:fflush, Cint, (Ptr{Cvoid},), C_NULL); nothing)
errno() = unsafe_load(ccall(:__errno_location, Ptr{Cint}, ()))
errno(code::Integer) = (unsafe_store!(ccall(:__errno_location, Ptr{Cint}, ()), code); nothing)

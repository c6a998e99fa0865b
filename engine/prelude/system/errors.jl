# The operating system's errors. Its natives give a failure as `errno`, an Int32.

export SystemError, systemerror, Libc

internal Libc: strerror, EPERM, ENOENT, EINTR, EIO, EBADF, EAGAIN, ENOMEM, EACCES, EEXIST, EXDEV, ENOTDIR
internal Libc: EISDIR, EINVAL, ENOSPC, EPIPE, EDOM, ERANGE, ENOTEMPTY

const EPERM = Int32(1)
const ENOENT = Int32(2)
const EINTR = Int32(4)
const EIO = Int32(5)
const EBADF = Int32(9)
const EAGAIN = Int32(11)
const ENOMEM = Int32(12)
const EACCES = Int32(13)
const EEXIST = Int32(17)
const EXDEV = Int32(18)
const ENOTDIR = Int32(20)
const EISDIR = Int32(21)
const EINVAL = Int32(22)
const ENOSPC = Int32(28)
const EPIPE = Int32(32)
const EDOM = Int32(33)
const ERANGE = Int32(34)
const ENOTEMPTY = Int32(39)

strerror(code::Integer) = __system_error_text(Int32(code), false)::String

struct SystemError <: Exception
    prefix::String
    errnum::Int32
    extrainfo::Any
end

SystemError(prefix::AbstractString, code::Integer = errno()) = SystemError(prefix, code, nothing)

showerror(io::IO, exception::SystemError) =
    print(io, "SystemError", exception.extrainfo === nothing ? "" : " (with $(exception.extrainfo))", ": ",
          exception.prefix, ": ", strerror(exception.errnum))
systemerror(prefix, code::Int32; extrainfo = nothing) = throw(SystemError(string(prefix), code, extrainfo))
systemerror(prefix, has_failed::Bool = true; extrainfo = nothing) =
    has_failed ? systemerror(prefix, errno(); extrainfo) : nothing

struct IOError <: Exception
    msg::String
    code::Int32 # the negative of `errno`
end

showerror(io::IO, exception::IOError) = print(io, "IOError: ", exception.msg)

# The outcome of a native that was given some paths, unless it is a failure.
function succeeded(outcome, deed::String, paths::String...)
    outcome isa Int32 || return outcome
    reason, name = lowercasefirst(strerror(outcome)), __system_error_text(outcome, true)
    throw(IOError("$deed($(join(map(repr, paths), ", "))): $reason ($name)", -outcome))
end

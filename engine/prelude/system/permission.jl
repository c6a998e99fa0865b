# The error for a deed that the host has not allowed. The natives throw it: see object/permission.h.

struct PermissionError <: Exception
    msg::String
end

showerror(io::IO, exception::PermissionError) = print(io, "PermissionError: ", exception.msg)

# Advice that a package adds to the message of an error.

public Experimental: register_error_hint, show_error_hints

const ERROR_HINTS = Pair{Type,Any}[]

register_error_hint(hint, T::Type) = (push!(ERROR_HINTS, T => hint); nothing)

function show_error_hints(io::IO, exception, details...)
    for (T, hint) in ERROR_HINTS
        exception isa T && invokelatest(hint, io, exception, details...)
    end
end

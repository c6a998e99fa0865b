# The exception of a failed call. engine/dispatch/ makes it and writes its text.
export MethodError

# `args` is a tuple, or for `invoke` a tuple type. `failure` is a sy_call_failure.
struct MethodError <: Exception
    f
    args
    world::UInt64
    keywords::NamedTuple
    failure::Int
end

MethodError(f, args, world::UInt64 = typemax(UInt64)) = MethodError(f, args, world, (;), 0)

function showerror(io::IO, error::MethodError)
    if error.f === reduce_empty || error.f === mapreduce_empty
        return print(io, "MethodError: reducing over an empty collection is not allowed; ",
                     "consider supplying `init` to the reducer")
    end
    # Hints follow the first paragraph.
    text = __method_error_text(error)::String
    ending = something(findfirst("\n\n", text), (ncodeunits(text) + 1,))[1]
    print(io, text[1:prevind(text, ending)])
    error.args isa Tuple &&
        show_error_hints(io, error, Any[map(Typeof, error.args)...], collect(pairs(error.keywords)))
    print(io, text[ending:end])
end

function show(io::IO, error::MethodError)
    print(io, "MethodError(")
    show(io, error.f)
    print(io, ", ")
    show(io, error.args)
    print(io, ", ")
    show(io, error.world)
    print(io, ")")
end

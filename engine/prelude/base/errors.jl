# Exceptions, how to throw them, and their messages.
#
# The engine makes several of these from C, by name and in the order of their fields.

export error, rethrow, showerror
export ErrorException, ArgumentError, AssertionError, OverflowError, DimensionMismatch, BoundsError
export KeyError
export DivideError, DomainError, InexactError, TypeError, UndefVarError, UndefRefError
export UndefKeywordError
export StringIndexError, CanonicalIndexError, EOFError, LoadError, InitError

@noinline error(message::AbstractString) = throw(ErrorException(message))
@noinline error(parts...) = throw(ErrorException(string(parts...)))
rethrow() = __rethrow(__resume_handled(ErrorException("rethrow() not allowed outside a catch block")))
function rethrow(exception)
    misplaced = ErrorException("rethrow(exc) not allowed outside a catch block")
    __rethrow(__resume_handled(misplaced) === misplaced ? misplaced : exception)
end

showerror(io::IO, exception) = show(io, exception)
StackOverflowError() = __new(StackOverflowError)
OutOfMemoryError() = __new(OutOfMemoryError)
InterruptException() = __new(InterruptException)
showerror(io::IO, exception::Union{StackOverflowError,InterruptException}) =
    print(io, typeof(exception), ':')

struct ErrorException <: Exception
    msg::AbstractString
end

showerror(io::IO, exception::ErrorException) = print(io, exception.msg)

struct ArgumentError <: Exception
    msg::AbstractString
end

struct AssertionError <: Exception
    msg::AbstractString
end

struct OverflowError <: Exception
    msg::AbstractString
end

struct DimensionMismatch <: Exception
    msg::AbstractString
end

struct ParseError <: Exception
    msg::String
    file::String
    line::Int
    column::Int
    text::String
end

AssertionError() = AssertionError("")
DimensionMismatch() = DimensionMismatch("")

const LabelledMessage = Union{ArgumentError,AssertionError,OverflowError,DimensionMismatch,ParseError}

showerror(io::IO, exception::LabelledMessage) =
    print(io, nameof(typeof(exception)), ": ", exception.msg)

struct DivideError <: Exception end
struct UndefRefError <: Exception end
struct EOFError <: Exception end

showerror(io::IO, ::DivideError) = print(io, "DivideError: integer division error")
showerror(io::IO, ::UndefRefError) = print(io, "UndefRefError: access to undefined reference")
showerror(io::IO, ::EOFError) = print(io, "EOFError: read end of file")

struct UndefVarError <: Exception
    var::Symbol
end

showerror(io::IO, exception::UndefVarError) =
    print(io, "UndefVarError: `", exception.var, "` not defined")

struct UndefKeywordError <: Exception
    var::Symbol
end

showerror(io::IO, exception::UndefKeywordError) =
    print(io, "UndefKeywordError: keyword argument `", exception.var, "` not assigned")

struct KeyError <: Exception
    key::Any
end

showerror(io::IO, exception::KeyError) =
    print(io, "KeyError: key ", repr(exception.key), " not found")

struct BoundsError <: Exception
    a::Any
    i::Any

    BoundsError() = new()
    BoundsError(@nospecialize(a)) = new(a)
    BoundsError(@nospecialize(a), i) = new(a, i)
end

function showerror(io::IO, exception::BoundsError)
    print(io, "BoundsError")
    isdefined(exception, :a) || return nothing
    print(io, ": attempt to access ")
    summary(io, exception.a)
    isdefined(exception, :i) || return nothing
    index = exception.i
    print(io, " at index [")
    join(io, map(index_text, index isa Union{Tuple,Vector} ? index : (index,)), ", ")
    print(io, ']')
end

index_text(index) =
    index isa Colon ? ":" : index isa AbstractUnitRange ? "$(first(index)):$(last(index))" :
    index isa AbstractArray{Bool} ? summary(index) : repr(index)

struct StringIndexError <: Exception
    string::AbstractString
    index::Integer
end

function showerror(io::IO, exception::StringIndexError)
    s, index = exception.string, exception.index
    print(io, "StringIndexError: invalid index [", index, ']')
    1 <= index <= ncodeunits(s) || return nothing
    nearby = filter(<=(ncodeunits(s)), [thisind(s, index), nextind(s, index)])
    print(io, ", valid nearby ", length(nearby) == 1 ? "index " : "indices ")
    join(io, ("[$valid]=>$(repr(s[valid]))" for valid in nearby), ", ")
end

struct CanonicalIndexError <: Exception
    func::String
    type::Any
end

showerror(io::IO, exception::CanonicalIndexError) =
    print(io, "CanonicalIndexError: ", exception.func, " not defined for ", exception.type)

struct DomainError <: Exception
    val::Any
    msg::AbstractString
end

DomainError(value) = DomainError(value, "")

showerror(io::IO, exception::DomainError) =
    print(io, "DomainError with ", exception.val, ":\n", exception.msg)

struct InexactError <: Exception
    func::Symbol
    T::Any
    val::Any
end

function showerror(io::IO, exception::InexactError)
    print(io, "InexactError: ", exception.func, '(')
    exception.T isa Union{DataType,UnionAll} && nameof(exception.T) === exception.func ||
        print(io, exception.T, ", ")
    print(io, exception.val, ')')
end

struct TypeError <: Exception
    func::Symbol
    context::Union{AbstractString,Symbol}
    expected::Any
    got::Any
end

TypeError(func, expected::Type, got) = TypeError(Symbol(func), "", expected, got)

function showerror(io::IO, exception::TypeError)
    (; func, context, expected, got) = exception
    print(io, "TypeError: ")
    expected === Bool && return print(io, "non-boolean (", typeof(got), ") used in boolean context")
    print(io, "in ", func)
    context == "" || print(io, func === Symbol("keyword argument") ? " " : ", in ", context)
    print(io, ", expected ", expected, ", got ",
          got isa Type ? "Type{$got}" : "a value of type $(typeof(got))")
end

struct LoadError <: Exception
    file::AbstractString
    line::Int
    error::Any
end

function showerror(io::IO, exception::LoadError)
    exception.error isa LoadError || print(io, "LoadError: ")
    invokelatest(show_cause, io, exception.error)
    print(io, "\nin expression starting at ", exception.file, ':', exception.line)
end

struct InitError <: Exception
    mod::Symbol
    error::Any
end

function showerror(io::IO, exception::InitError)
    print(io, "InitError: ")
    invokelatest(show_cause, io, exception.error)
    print(io, "\nduring initialization of module ", exception.mod)
end

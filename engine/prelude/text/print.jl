# `print`, and the ways to get what it prints as a string.
#
# Nearly every program comes through here, usually once for each combination of argument types. So
# the functions of many arguments are not specialized, and plain text needs no buffer.

export print, println, string, sprint, repr

print(io::IO, x) = (show(io, x); nothing)
print(io::IO, text::Textual) = (write(io, text); nothing)
print(io::IO, text::Literal) = (write(io, text); nothing)
print(io::IO, n::Int) = (io isa IOBuffer ? write_text(io, n) : write(io, __concatenate(n)::String); nothing)
print(io::IO, f::Function) =
    is_named_function(f) || is_closure(f) ? print(io, nameof(f)) : show(io, f)

print(io::IO, xs...) = (print_each(io, xs); nothing)
print(xs...) = (print_each(stdout, xs); nothing)
println(io::IO, xs...) = (print_each(io, xs); write(io, "\n"); nothing)
println(xs...) = println(stdout, xs...)

@noinline function print_each(io, @nospecialize(xs))
    done = 0
    while __less_signed(done, nfields(xs))
        done = __add(done, 1)
        print(io, getfield(xs, done))
    end
    return io
end

function string(xs...)
    text = __concatenate(xs...)
    return text isa String ? text : printed_text(xs)::String
end

string(s::String) = s
@noinline printed_text(@nospecialize(xs)) = take_text!(print_each(IOBuffer(), xs))

function sprint(f::Function, arguments...; context = nothing, sizehint::Integer = 0)
    buffer = IOBuffer()
    io =
        context === nothing ? buffer : context isa Tuple ? IOContext(buffer, context...) :
        IOContext(buffer, context)
    f(io, arguments...)
    return take_text!(buffer)
end

repr(x; context = nothing) = sprint(show, x; context)

counted(count, singular, plural = singular * "s") =
    string(count, ' ', count == 1 ? singular : plural)

# Macros for places, literals, absent values and checks.

export @__DIR__, @__FILE__, @__LINE__, @__MODULE__, @big_str
export @gensym, @assert, @show, @something, @coalesce, @evalpoly

macro __MODULE__()
    return __module__
end

macro __LINE__()
    return __source__.line
end

# From the root if the source is a file; otherwise its name.
function source_path(source::LineNumberNode)
    name = String(something(source.file, ""))
    found = __find_source(name)
    return found === nothing || found == name ? name : normpath(found)
end

macro __FILE__()
    return __source__.file === nothing ? nothing : source_path(__source__)
end

macro __DIR__()
    folder = dirname(source_path(__source__))
    return isempty(folder) ? "." : folder
end

macro big_str(text)
    return :(big_literal($text))
end

# The condition is printed only if it fails, so a program whose assertions hold loads no printer.
macro assert(condition, messages...)
    message = isempty(messages) ? QuoteNode(condition) : esc(messages[1])
    return :($(esc(condition)) ? nothing : throw(failed_assertion($message)))
end

@noinline failed_assertion(@nospecialize(message)) = AssertionError(string(message))

macro show(expressions...)
    steps = Expr(:block, :(local value = nothing))
    for code in expressions
        push!(steps.args, :(value = $(esc(code))),
              :(println($(sprint(show_unquoted, code) * " = "), repr(value))))
    end
    push!(steps.args, :value)
    return steps
end

# Each is evaluated only if those before it gave `absent`.
function first_present(absent, alternatives)
    found = absent
    for position in length(alternatives):-1:1
        found = :(let value = $(esc(alternatives[position]))
                      value === $absent ? $found : value
                  end)
    end
    return found
end

macro something(alternatives...)
    return :(something($(first_present(nothing, alternatives))))
end

macro coalesce(alternatives...)
    return first_present(missing, alternatives)
end

macro evalpoly(x, coefficients...)
    return :(evalpoly($(esc(x)), $(esc(Expr(:tuple, coefficients...)))))
end

macro gensym(names::Symbol...)
    return esc(Expr(:block, (Expr(:(=), name, Expr(:call, gensym, String(name))) for name in names)..., nothing))
end

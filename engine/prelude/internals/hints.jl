# Hints for Julia's compiler that packages write.

macro _inline_meta()
    return Expr(:meta, :inline)
end

macro _noinline_meta()
    return Expr(:meta, :noinline)
end

macro _propagate_inbounds_meta()
    return Expr(:meta, :inline, :propagate_inbounds)
end

macro _pure_meta()
    return nothing
end

# These choose how hard Julia's compiler works on a module or a block, and change no result.
public Experimental: @optlevel, @max_methods, @compiler_options, @force_compile

macro optlevel(level::Int)
    return nothing
end

macro max_methods(limit::Int, definition = nothing)
    return esc(definition)
end

macro compiler_options(options...)
    return nothing
end

macro force_compile()
    return nothing
end

# Puts a hint first in the body of the function that `definition` defines.
function pushmeta!(definition::Expr, hint::Symbol, arguments...)
    inner = definition
    while isexpr(inner, :macrocall) || isexpr(inner, :escape)
        inner = inner.args[end]
    end
    is_function_def(inner) || error(definition, " is not a function expression")
    inner.args[2] = Expr(:block, Expr(:meta, isempty(arguments) ? hint : Expr(hint, arguments...)), inner.args[2])
    return definition
end

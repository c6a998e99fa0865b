# `@deprecate`. As in a plain run of Julia, a deprecated call is silent unless its warning is forced;
# `@test_deprecated` turns the warnings on for its expression.

export @deprecate

const SHOWS_DEPRECATIONS = Ref(false)

@noinline function depwarn(@nospecialize(message), name::Symbol; force::Bool = false)
    force || SHOWS_DEPRECATIONS[] || return nothing
    @logmsg LOG_WARN message _group = :depwarn _id = name maxlog = SHOWS_DEPRECATIONS[] ? nothing : 1
end

@noinline warn_deprecated(name::Symbol, @nospecialize(old), @nospecialize(replacement)) =
    SHOWS_DEPRECATIONS[] ? depwarn("`$old` is deprecated, use `$replacement` instead.", name) : nothing

function deprecated_name(@nospecialize(callee))
    callee isa Symbol && return callee
    isexpr(callee, :curly) && return deprecated_name(callee.args[1])
    return nothing
end

macro deprecate(old, replacement, is_exported = true)
    call = signature_call(old)
    is_call = isexpr(call, :call)
    name = deprecated_name(is_call ? call.args[1] : old)
    name === nothing && is_exported &&
        error("if the third `export_old` argument is not specified or `true`, the first argument must be of form (1) `f(...)` where `f` is a symbol, (2) `T{...}(...)` where `T` is a symbol, or (3) a symbol.")
    warning = Expr(:call, warn_deprecated, QuoteNode(something(name, :deprecated)), QuoteNode(old), QuoteNode(replacement))
    if !is_call
        arguments = Any[Expr(:parameters, Expr(:..., gensym(:keywords))), Expr(:..., gensym(:arguments))]
        old, replacement = Expr(:call, old, arguments...), Expr(:call, replacement, arguments...)
    end
    definition = documentable(Expr(:function, old, Expr(:block, __source__, warning, replacement)))
    return esc(is_exported ? Expr(:block, Expr(:export, name), definition) : definition)
end

macro deprecate_binding(old::Symbol, replacement, is_exported = true, message = nothing, is_constant = true)
    binding = Expr(:(=), old, replacement)
    return esc(Expr(:block, is_exported ? Expr(:export, old) : nothing, is_constant ? Expr(:const, binding) : binding))
end

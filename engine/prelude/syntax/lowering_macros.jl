# The macros that stand for a form which only lowering knows.

export @generated, @goto, @label

macro generated()
    return Expr(:generated)
end

macro generated(definition)
    return esc(generated_definition(definition))
end

function generated_definition(@nospecialize(definition))
    if isexpr(definition, :macrocall) && length(definition.args) > 2
        return Expr(:macrocall, definition.args[1:end-1]..., generated_definition(definition.args[end]))
    end
    is_function_def(definition) && length(definition.args) == 2 ||
        error("invalid syntax; @generated must be used with a function definition")
    signature, body = definition.args
    unused = Expr(:block, Expr(:meta, :generated_only), Expr(:return, nothing))
    return Expr(definition.head, signature, Expr(:block, Expr(:if, Expr(:generated), body, unused)))
end

macro goto(name::Symbol)
    return esc(Expr(:symbolicgoto, name))
end

macro label(name::Symbol)
    return esc(Expr(:symboliclabel, name))
end

macro locals()
    return Expr(:locals)
end

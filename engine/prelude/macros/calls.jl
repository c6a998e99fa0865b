# Macros that stand before a call, and make it in another way or ask about it.

export @invoke, @invokelatest, @which, @code_typed, @code_llvm, @code_native, @code_lowered, @code_warntype

public InteractiveUtils: @which, @code_typed, @code_llvm, @code_native, @code_lowered, @code_warntype

is_keyword_argument(@nospecialize(part)) = isexpr(part, :kw) || isexpr(part, :parameters)

# The function and the arguments that a call, an index, a field or an assignment to one stands for.
function call_parts(name::String, @nospecialize(code))
    isexpr(code, :call) && return copy(code.args)
    isexpr(code, :ref) && return Any[getindex, code.args...]
    is_field_access(code) && return Any[getproperty, code.args...]
    if isexpr(code, :(=), 2)
        target, value = code.args[1], code.args[2]
        isexpr(target, :ref) && return Any[setindex!, target.args[1], value, target.args[2:end]...]
        is_field_access(target) && return Any[setproperty!, target.args..., value]
    end
    throw(ArgumentError("@$name needs a call, and got `$code`"))
end

# `f(leading..., arguments...)`, with what follows the arguments' `;` in its place.
function call_with(@nospecialize(f), leading::Vector{Any}, arguments::Vector{Any})
    has_parameters(arguments) || return Expr(:call, f, leading..., arguments...)
    return Expr(:call, f, arguments[1], leading..., arguments[2:end]...)
end

macro invokelatest(code)
    parts = call_parts("invokelatest", code)
    return esc(call_with(invokelatest, parts[1:1], parts[2:end]))
end

macro invoke(code)
    parts = call_parts("invoke", code)
    bindings, types = Expr(:block), Expr(:curly, Tuple)
    for position in 2:length(parts)
        part = parts[position]
        isexpr(part, :(::), 1) && throw(ArgumentError("@invoke needs a value before `$part`"))
        if isexpr(part, :(::), 2)
            parts[position] = part.args[1]
            push!(types.args, part.args[2])
        elseif !is_keyword_argument(part) && !(part isa QuoteNode)
            parts[position] = gensym()
            push!(bindings.args, Expr(:(=), parts[position], part))
            push!(types.args, Expr(:call, Typeof, parts[position]))
        elseif part isa QuoteNode
            push!(types.args, typeof(part.value))
        end
    end
    return esc(Expr(:let, bindings, call_with(invoke, Any[parts[1], types], parts[2:end])))
end

# The call comes last, after any `option = value`.
function inspection_call(question, name::String, @nospecialize(written...))
    isempty(written) && error("@", name, " needs a call")
    parts = call_parts(name, written[end])
    positional = filter(!is_keyword_argument, parts[2:end])
    options = map(front(written)) do option
        isexpr(option, :(=), 2) || error("@", name, " takes `option = value` before its call, and got `", option, "`")
        Expr(:kw, option.args...)
    end
    return esc(Expr(:call, question, parts[1], Expr(:call, argument_types, positional...), options...))
end

macro which(code)
    code isa Symbol && return :(which($__module__, $(QuoteNode(code))))
    return inspection_call(which, "which", code)
end

macro code_lowered(written...)
    return inspection_call(only_lowered, "code_lowered", written...)
end

macro code_typed(written...)
    return inspection_call(compiled_typed, "code_typed", written...)
end

macro code_warntype(written...)
    return inspection_call(code_warntype, "code_warntype", written...)
end

macro code_llvm(written...)
    return inspection_call(code_llvm, "code_llvm", written...)
end

macro code_native(written...)
    return inspection_call(code_native, "code_native", written...)
end

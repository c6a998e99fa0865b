# `@view`, `@views` and `@.`.

export @view, @views, @__dot__

# `begin` and `end` in `code` as the bounds that `bound(firstindex)` and `bound(lastindex)` give.
function with_bounds(@nospecialize(code), @nospecialize(bound))
    code === :begin && return bound(firstindex)
    code === :end && return bound(lastindex)
    code isa Expr && code.head !== :quote || return code
    code.head === :ref && return Expr(:ref, with_bounds(code.args[1], bound), code.args[2:end]...)
    code.head === :kw && return Expr(:kw, code.args[1], with_bounds(code.args[2], bound))
    return map_arguments(part -> with_bounds(part, bound), code)
end

# `finish(array, indices)` for an indexing expression. The array and each splat are evaluated once.
function resolved_indexing(@nospecialize(finish), code::Expr)
    bindings = Expr(:block)
    array, indices = code.args[1], code.args[2:end]
    if array isa Expr
        array = gensym()
        push!(bindings.args, Expr(:(=), array, code.args[1]))
    end
    is_sole = length(indices) == 1
    dimension = 1
    for position in 1:length(indices)
        at = dimension
        index = with_bounds(indices[position], f -> is_sole ? Expr(:call, f, array) : Expr(:call, f, array, at))
        step = 1
        if isexpr(index, :...) && position < length(indices)
            push!(bindings.args, Expr(:(=), gensym(), index.args[1]))
            index = Expr(:..., bindings.args[end].args[1])
            step = Expr(:call, length, index.args[1])
        end
        indices[position] = index
        dimension = dimension isa Int && step isa Int ? dimension + step : Expr(:call, +, dimension, step)
    end
    result = finish(array, indices)
    return isempty(bindings.args) ? result : Expr(:let, bindings, result)
end

indexing_call(@nospecialize(f), code::Expr) =
    resolved_indexing((array, indices) -> Expr(:call, f, array, indices...), code)

replace_ref_begin_end!(@nospecialize(code)) =
    isexpr(code, :ref) ? resolved_indexing((array, indices) -> Expr(:ref, array, indices...), code) : code

# `true &&` keeps `@view(a[i]) = x` from being read as a method definition.
macro view(code)
    isexpr(code, :ref) ||
        throw(ArgumentError("Invalid use of @view macro: argument must be a reference expression A[...]."))
    return esc(Expr(:&&, true, indexing_call(view, code)))
end

is_assignment_head(head::Symbol) =
    head === :(=) || endswith(String(head), '=') && is_syntactic_operator(head)

# An element that is assigned stays an element, but what it is an element of becomes a view.
function viewed_target(@nospecialize(target))
    isexpr(target, :tuple) && return map_arguments(viewed_target, target)
    return target isa Expr && target.head !== :call ? map_arguments(with_views, target) : target
end

function with_views(@nospecialize(code))
    code isa Expr && code.head !== :quote || return code
    code.head === :ref && return indexing_call(maybeview, map_arguments(with_views, code))
    length(code.args) == 2 && is_assignment_head(code.head) || return map_arguments(with_views, code)
    target, value = viewed_target(code.args[1]), with_views(code.args[2])
    is_dotted_update = code.head !== :.= && startswith(String(code.head), '.')
    is_dotted_update && isexpr(target, :ref) || return Expr(code.head, target, value)
    return resolved_indexing(target) do array, indices
        names = Any[isexpr(index, :...) ? Expr(:..., gensym()) : gensym() for index in indices]
        bindings = Any[Expr(:(=), unsplatted(name), unsplatted(index)) for (name, index) in zip(names, indices)]
        update = Expr(:call, Symbol(chop(String(code.head))), Expr(:call, maybeview, array, names...), value)
        Expr(:let, Expr(:block, bindings...), Expr(:.=, Expr(:ref, array, names...), update))
    end
end

unsplatted(@nospecialize(code)) = isexpr(code, :..., 1) ? code.args[1] : code

macro views(code)
    return esc(with_views(code))
end

# A function that a macro has put in as a value, as `@views` does, takes no dot.
is_dottable(@nospecialize(callee)) =
    callee isa Symbol ? callee === :.. || callee !== :(:) && !startswith(String(callee), '.') :
    callee isa GlobalRef || callee isa Expr && callee.head !== :$

# Bindings such as those of `let` stay plain assignments.
function dotted_bindings(@nospecialize(bindings))
    isexpr(bindings, :block) && return map_arguments(dotted_bindings, bindings)
    return isexpr(bindings, :(=), 2) ? Expr(:(=), bindings.args[1], with_dots(bindings.args[2])) : bindings
end

function with_dots(@nospecialize(code))
    code isa Expr || return code
    head = code.head
    head === :$ && return code.args[1]
    head in (:quote, :curly) && return code
    is_function_def(code) && length(code.args) == 2 && return Expr(head, code.args[1], with_dots(code.args[2]))
    head in (:let, :for) && return Expr(head, dotted_bindings(code.args[1]), with_dots(code.args[2]))
    head in (:generator, :filter) &&
        return Expr(head, with_dots(code.args[1]), map(part -> isexpr(part, :filter) ? with_dots(part) : dotted_bindings(part), code.args[2:end])...)
    dotted = map_arguments(with_dots, code)
    parts = dotted.args
    if head === :call && is_dottable(code.args[1])
        return Expr(:., parts[1], Expr(:tuple, parts[2:end]...))
    elseif head === :comparison
        for position in 2:2:length(parts)
            parts[position] isa Symbol && is_dottable(parts[position]) &&
                (parts[position] = Symbol('.', parts[position]))
        end
    elseif head === :<: || head === :>:
        length(parts) == 2 && return Expr(:call, Symbol('.', head), parts...)
    elseif (head === :&& || head === :|| || is_assignment_head(head)) && is_dottable(head)
        dotted.head = Symbol('.', head)
    end
    return dotted
end

macro __dot__(code)
    return esc(with_dots(code))
end

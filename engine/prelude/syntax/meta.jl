# Showing expressions as lists, and what macros ask about them.

public Meta: show_sexpr, @dump

macro dump(code)
    return :(dump($(QuoteNode(code))))
end

show_sexpr(@nospecialize(code)) = show_sexpr(stdout, code)
show_sexpr(io::IO, @nospecialize(code)) = show_sexpr(io, code, 0)

function show_sexpr(io::IO, @nospecialize(code), indent::Int)
    inner = " "^(indent + 2)
    if code isa QuoteNode
        print(io, "(:quote, #QuoteNode\n", inner)
        show_sexpr(io, code.value, indent + 2)
        return print(io, '\n', " "^indent, ')')
    end
    code isa Expr || return show(io, code)
    print(io, '(', repr(code.head))
    for argument in code.args
        print(io, code.head === :block ? ",\n$inner" : ", ")
        show_sexpr(io, argument, indent + 2)
    end
    print(io, isempty(code.args) ? ",)" : code.head === :block ? "\n$(" "^indent))" : ")")
end

# A copy of `code` in which `change` has been applied to each argument.
function map_arguments(@nospecialize(change), code::Expr)
    changed = Expr(code.head)
    for argument in code.args
        push!(changed.args, change(argument))
    end
    return changed
end

# What lies below a signature's `where` clauses and return type.
function signature_call(@nospecialize(signature))
    while isexpr(signature, :where) || isexpr(signature, :(::), 2)
        signature = signature.args[1]
    end
    return signature
end

is_short_function_def(@nospecialize(code)) =
    isexpr(code, :(=), 2) && isexpr(signature_call(code.args[1]), :call)
is_function_def(@nospecialize(code)) =
    is_short_function_def(code) || isexpr(code, :function) || isexpr(code, :->)

# The statements of a block, or the expression itself.
function statements_of(@nospecialize(code))
    isexpr(code, :block) || return Any[code]
    return filter(part -> !(part isa LineNumberNode), code.args)
end

without_escapes(@nospecialize(code)) = isexpr(code, :escape, 1) ? without_escapes(code.args[1]) : code

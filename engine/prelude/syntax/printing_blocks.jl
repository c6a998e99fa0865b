# Prints the expressions that a reserved word begins. See printing.jl.

new_line(out::CodeWriter) = emit(out, '\n', ' '^max(out.indent, 0))

# The opening and the statements, up to where `end` or the next clause goes.
function write_body(out::CodeWriter, opening::String, @nospecialize(body), @nospecialize(header) = Any[])
    emit(out, opening)
    isempty(header) || emit(out, ' ') && write_list(out, header)
    inner = CodeWriter(out.io, out.indent + 4, out.may_quote, false)
    for statement in (isexpr(body, :block) ? body.args : Any[body])
        new_line(inner) && write_code(inner, statement, STATEMENT)
    end
    return new_line(out)
end

write_closed(out::CodeWriter, opening::String, @nospecialize(body), header::Vector{Any} = Any[]) =
    write_body(out, opening, body, header) && emit(out, "end")

bindings_of(@nospecialize(header)) = isexpr(header, :block) ? header.args : Any[header]

function write_branches(out::CodeWriter, word::String, items::Vector{Any})
    condition = items[1]
    if word == "elseif" && isexpr(condition, :block) && !isempty(condition.args) &&
       all(line -> line isa LineNumberNode, condition.args[1:end-1])
        word = join(Any[word, condition.args[1:end-1]...], ' ')
        condition = condition.args[end]
    end
    write_body(out, word, items[2], Any[condition])
    length(items) == 2 && return emit(out, "end")
    rest = items[3]
    isexpr(rest, :elseif) && 2 <= length(rest.args) <= 3 && return write_branches(out, "elseif", rest.args)
    return write_closed(out, "else", rest)
end

function write_try(out::CodeWriter, items::Vector{Any})
    write_body(out, "try", items[1])
    items[3] === false || write_body(out, "catch", items[3], items[2] === false ? Any[] : items[2:2])
    length(items) == 5 && write_body(out, "else", items[5])
    length(items) >= 4 && items[4] !== false && write_body(out, "finally", items[4])
    return emit(out, "end")
end

is_import_path(@nospecialize(path)) =
    isexpr(path, :.) && !isempty(path.args) && all(part -> part isa Symbol, path.args) ||
    isexpr(path, :as, 2) && is_import_path(path.args[1]) && path.args[2] isa Symbol

function import_path_text(path::Expr)
    path.head === :as && return string(import_path_text(path.args[1]), " as ", imported_name_text(path.args[2]))
    dots = something(findfirst(!=(:.), path.args), length(path.args) + 1) - 1
    return string('.'^dots, join(map(imported_name_text, path.args[dots+1:end]), '.'))
end

imported_name_text(@nospecialize(name)) =
    name === :.. ? "(..)" : sprint(io -> write_macro_name(CodeWriter(io), name))

function write_import(out::CodeWriter, word::Symbol, items::Vector{Any})
    has_names = length(items) == 1 && isexpr(items[1], :(:)) && length(items[1].args) > 1
    paths = has_names ? items[1].args : items
    all(is_import_path, paths) || return false
    texts = map(import_path_text, paths)
    has_names && return emit(out, word, ' ', texts[1], ": ", join(texts[2:end], ", "))
    return emit(out, word, ' ', join(texts, ", "))
end

# Between an index's brackets `begin` is a name, so it cannot open a block.
function write_parenthesized_block(out::CodeWriter, items::Vector{Any})
    statements = filter(item -> !(item isa LineNumberNode), items)
    emit(out, '(')
    for (position, statement) in enumerate(statements)
        position > 1 && emit(out, "; ")
        write_code(out, statement, STATEMENT)
    end
    return emit(out, isempty(statements) ? ";;)" : length(statements) == 1 ? ";)" : ")")
end

function write_construct(out::CodeWriter, head::Symbol, items::Vector{Any})
    count = length(items)
    head === :block && out.is_index && return write_parenthesized_block(out, items)
    head === :block && return write_closed(out, "begin", Expr(:block, items...))
    head in (:break, :continue) && count == 0 && return emit(out, head)
    head in (:using, :import) && count > 0 && return write_import(out, head, items)
    head === :export && return emit(out, "export ", join(map(imported_name_text, items), ", "))
    head === :return && count == 1 && items[1] === nothing && return emit(out, head)
    if head in (:return, :const, :outer) && count == 1 || head in (:local, :global) && count > 0
        return emit(out, head, ' ') && write_list(out, items, ", ", false, count == 1 ? STATEMENT : 0)
    end
    head in (:if, :elseif) && 2 <= count <= 3 && return write_branches(out, String(head), items)
    head === :try && 3 <= count <= 5 && return write_try(out, items)
    if count == 1 && head in (:function, :macro, :abstract) || count == 2 && head === :primitive
        emit(out, head, head in (:abstract, :primitive) ? " type " : " ")
        return write_list(out, items, " ") && emit(out, " end")
    elseif count == 2 && head === :function && isexpr(items[1], :call) && !isempty(items[1].args)
        emit(out, "function ") && write_applied(out, "(", ")", items[1].args)
        return write_closed(out, "", items[2])
    elseif count == 2 && head in (:function, :macro, :while)
        return write_closed(out, String(head), items[2], items[1:1])
    elseif count == 2 && head in (:for, :let)
        return write_closed(out, String(head), items[2], bindings_of(items[1]))
    elseif count == 2 && head === :do && isexpr(items[2], :->, 2) && isexpr(items[2].args[1], :tuple)
        write_code(out, items[1], 0)
        return write_closed(out, " do", items[2].args[2], items[2].args[1].args)
    elseif count == 3 && head === :struct && items[1] isa Bool
        return write_closed(out, items[1] ? "mutable struct" : "struct", items[3], items[2:2])
    elseif count == 3 && head === :module && items[1] isa Bool
        write_body(indented(out, -4), items[1] ? "module" : "baremodule", items[3], items[2:2])
        return emit(out, out.indent >= 4 ? "    end" : "end")
    end
    return false
end

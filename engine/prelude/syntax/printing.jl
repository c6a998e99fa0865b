# Prints an `Expr` as the source text that would parse to it. Brackets come from precedence alone.
#
# Each writer takes the precedence of the operator around its expression: 0 in a list, and
# STATEMENT where the expression stands alone. A tree that no syntax gives prints as `$(Expr(...))`.

const STATEMENT = -1

struct CodeWriter
    io::IO
    indent::Int
    may_quote::Bool # and interpolate. What `show` prints is in a quotation, which would take those for its own.
    is_index::Bool # where `begin` and `end` are names
end

CodeWriter(io::IO, indent::Int = 0) = CodeWriter(io, indent, true, false)
indented(out::CodeWriter, by::Int = 4) = CodeWriter(out.io, out.indent + by, out.may_quote, out.is_index)
emit(out::CodeWriter, @nospecialize(parts...)) = (print(out.io, parts...); true)

print(io::IO, code::Union{Expr,QuoteNode,LineNumberNode,GlobalRef}) =
    (write_code(CodeWriter(io), code, STATEMENT); nothing)
show(io::IO, code::Union{Expr,QuoteNode,LineNumberNode,GlobalRef}) =
    (write_quoted(CodeWriter(io, 0, false, false), code); nothing)

show_unquoted(io::IO, @nospecialize(code), indent::Int = 0, around::Int = 0) =
    (write_code(CodeWriter(io, indent), code, around); nothing)

function write_quoted(out::CodeWriter, @nospecialize(code))
    code isa Symbol && return emit(out, repr(code))
    isexpr(code, :block) && return write_body(out, "quote", code) && emit(out, "end")
    return emit(out, ":(") && write_code(indented(out, 2), code, STATEMENT) && emit(out, ')')
end

function write_code(out::CodeWriter, @nospecialize(code), around::Int = 0)
    if code isa Expr
        write_expression(out, code, around) || write_constructor(out, code)
    elseif code isa Symbol
        write_name(out, code)
    elseif code isa LineNumberNode
        emit(out, "#= ", code.file === nothing ? "line " : string(code.file, ':'), code.line, " =#")
    elseif code isa GlobalRef
        emit(out, code.mod, '.') && write_field_name(out, code.name)
    elseif code isa QuoteNode && code.value isa Symbol
        show(out.io, code.value)
    elseif code isa QuoteNode
        emit(out, "\$(QuoteNode(") && (show(out.io, code.value); emit(out, "))"))
    else
        show(out.io, code)
    end
    return true
end

function write_constructor(out::CodeWriter, code::Expr)
    emit(out, "\$(Expr(", repr(code.head))
    for argument in code.args
        emit(out, ", ")
        show(out.io, argument)
    end
    return emit(out, "))")
end

function write_name(out::CodeWriter, name::Symbol)
    is_plain = isidentifier(name) && !is_reserved_word(name) || is_operator_name(name) && is_plain_operator(name) ||
               out.is_index && (name === :begin || name === :end)
    return is_plain ? emit(out, name) : emit(out, "var\"", escape_raw_string(String(name)), '"')
end

is_plain_operator(name::Symbol) = name === :$ || !is_syntactic_operator(name) && !ispostfixoperator(name)
needs_brackets(@nospecialize(code)) = is_operator_name(code) && is_plain_operator(code) || code isa Union{Complex,Rational}

function write_field_name(out::CodeWriter, name::Symbol)
    isidentifier(name) && return emit(out, name)
    return isoperator(name) ? emit(out, repr(name)) : write_name(out, name)
end

function write_within(out::CodeWriter, is_bracketed::Bool, @nospecialize(code), around::Int = 0)
    is_bracketed || return write_code(out, code, around)
    return emit(out, '(') && write_code(out, code) && emit(out, ')')
end

is_operator_name(@nospecialize(code)) = code isa Symbol && isoperator(code)
is_unary_call(@nospecialize(code)) =
    isexpr(code, :call, 2) && code.args[1] isa Symbol && isunaryoperator(code.args[1])

# Among operands, an operator's name needs brackets, as does a sign before `^` or `::`.
function write_operands(out::CodeWriter, operands::Vector{Any}, separator::String, around::Int)
    for position in 1:length(operands)
        operand = operands[position]
        position > 1 && emit(out, separator)
        is_signed = is_unary_call(operand) || operand isa Real && operand < 0
        is_bracketed = needs_brackets(operand) && separator != " " ||
                       position == 1 && is_signed && around >= operator_precedence(:^)
        write_within(indented(out), is_bracketed, operand, around)
    end
    return true
end

# With `has_keywords`, `k = v` is how a :kw is written, and so an assignment cannot be.
function write_list(out::CodeWriter, items::Vector{Any}, separator::String = ", ",
                    has_keywords::Bool = false, around::Int = 0)
    for position in 1:length(items)
        item = items[position]
        position > 1 && emit(out, separator)
        if has_keywords && isexpr(item, :kw, 2)
            write_operands(out, item.args, " = ", 0)
        elseif has_keywords && isexpr(item, :(=))
            write_constructor(out, item)
        else
            write_code(indented(out), item, around)
        end
    end
    return true
end

has_parameters(items::Vector{Any}) = !isempty(items) && isexpr(items[1], :parameters)

function write_arguments(out::CodeWriter, items::Vector{Any}, has_keywords::Bool, after_one::String = "")
    positional = has_parameters(items) ? items[2:end] : items
    write_list(out, positional, ", ", has_keywords)
    length(positional) == 1 && emit(out, after_one)
    has_parameters(items) || return true
    keywords = items[1].args
    emit(out, isempty(keywords) ? ";" : "; ")
    return write_arguments(out, keywords, true)
end

function write_callee(out::CodeWriter, @nospecialize(callee), is_call::Bool = true)
    callee isa Expr || return write_within(out, callee === :(:) || !is_call && is_operator_name(callee) ||
                                                !(callee isa Union{Symbol,GlobalRef,QuoteNode,Type,Function}), callee)
    return write_within(out, !(callee.head === :curly || is_field_access(callee)), callee)
end

is_field_access(@nospecialize(code)) = isexpr(code, :., 2) && !isexpr(code.args[2], :tuple)

function write_applied(out::CodeWriter, opening::String, closing::String, items::Vector{Any})
    write_callee(out, items[1], opening == "(" || opening == "{")
    inner = CodeWriter(out.io, out.indent, out.may_quote, out.is_index || opening == "[")
    return emit(out, opening) && write_arguments(inner, items[2:end], opening != "{") && emit(out, closing)
end

function write_infix(out::CodeWriter, operands::Vector{Any}, separator::String, own::Int, around::Int)
    own <= around && emit(out, '(')
    write_operands(out, operands, separator, own)
    own <= around && emit(out, ')')
    return true
end

# `2x`, unless the name would be read as a part of the number.
function is_coefficient(@nospecialize(number), @nospecialize(name))
    number isa Union{Int,Float32,Float64} && name isa Symbol && isidentifier(name) || return false
    return !(first(String(name)) in (iszero(number) ? "eEf_xob" : "eEf_"))
end

function write_call(out::CodeWriter, items::Vector{Any}, around::Int)
    callee, operands = items[1], items[2:end]
    name = callee isa GlobalRef ? callee.name : callee
    own = name isa Symbol ? operator_precedence(name) : 0
    count = length(operands)
    if any(operand -> isexpr(operand, (:parameters, :kw, :...)), operands) || !(name isa Symbol)
        return write_applied(out, "(", ")", items)
    elseif name === :* && count == 2 && is_coefficient(operands[1], operands[2])
        return write_infix(out, operands, "", own, around)
    elseif count == 1 && ispostfixoperator(name) && name !== Symbol("'")
        return write_within(out, !(operands[1] isa Symbol), operands[1]) && emit(out, name)
    elseif count == 1 && isunaryoperator(name)
        operand = operands[1]
        return emit(out, name) && write_within(out, operand isa Expr || needs_brackets(operand), operand)
    elseif own > 0 && (count == 2 || count > 2 && name in (:+, :++, :*) || count == 3 && name === :(:))
        return write_infix(out, operands, name === :(:) ? ":" : " $name ", own, around)
    elseif own > 0 && count == 1
        return emit(out, '(', name, ")(") && write_list(out, operands) && emit(out, ')')
    end
    return write_applied(out, "(", ")", items)
end

function write_dot(out::CodeWriter, items::Vector{Any})
    length(items) == 1 && return is_operator_name(items[1]) && emit(out, "(.", items[1], ')')
    length(items) == 2 || return false
    object, field = items[1], items[2]
    isexpr(field, :tuple) && return write_applied(out, ".(", ")", Any[object, field.args...])
    field isa QuoteNode || isexpr(field, :quote, 1) && (out.may_quote || field.args[1] isa Symbol) || return false
    is_plain = object isa Union{QuoteNode,GlobalRef,Module} || is_field_access(object) ||
               object isa Symbol && !isoperator(object)
    write_within(out, !is_plain, object) && emit(out, '.')
    name = field isa QuoteNode ? field.value : field.args[1]
    return name isa Symbol ? write_field_name(out, name) : write_quoted(out, name)
end

function write_string(out::CodeWriter, parts::Vector{Any})
    emit(out, '"')
    for part in parts
        if part isa AbstractString
            emit(out, chop(repr(String(part)); head = 1))
        else
            emit(out, "\$(") && write_code(out, part, STATEMENT) && emit(out, ')')
        end
    end
    return emit(out, '"')
end

# The literal that a call of a string macro stands for, or nothing.
function macro_literal(items::Vector{Any})
    texts = items[3:end]
    1 <= length(texts) <= 2 && all(text -> text isa String, texts) || return nothing
    name = items[1]
    if name isa GlobalRef && name.mod === Core
        name.name === Symbol("@cmd") && return string('`', texts[1], '`')
        return name.name in Symbol.(("@int128_str", "@uint128_str", "@big_str")) ? texts[1] : nothing
    end
    name isa Symbol || return nothing
    text, flags = String(name), get(texts, 2, "")
    endswith(text, "_cmd") && return string(chop(text; head = 1, tail = 4), '`', texts[1], '`', flags)
    endswith(text, "_str") || return nothing
    return string(chop(text; head = 1, tail = 4), '"', escape_raw_string(texts[1]), '"', flags)
end

function write_macro_name(out::CodeWriter, @nospecialize(name))
    name isa GlobalRef && return emit(out, name.mod, '.') && write_macro_name(out, name.name)
    if is_field_access(name) && (name.args[2] isa QuoteNode || isexpr(name.args[2], :quote, 1))
        home, field = name.args
        write_within(out, !(home isa Symbol || is_field_access(home)), home) && emit(out, '.')
        return write_macro_name(out, field isa QuoteNode ? field.value : field.args[1])
    end
    name isa Symbol && startswith(String(name), '@') || return write_code(out, name)
    rest = Symbol(String(name)[2:end])
    return emit(out, '@') && (isidentifier(rest) || isoperator(rest) ? emit(out, rest) : write_name(out, rest))
end

function write_macro_call(out::CodeWriter, items::Vector{Any}, around::Int)
    literal = macro_literal(items)
    literal === nothing || return emit(out, literal)
    items[2] === nothing || write_code(out, items[2]) && emit(out, ' ')
    write_macro_name(out, items[1])
    arguments = items[3:end]
    if around > STATEMENT || has_parameters(arguments)
        return emit(out, '(') && write_arguments(out, arguments, false) && emit(out, ')')
    end
    return isempty(arguments) || emit(out, ' ') && write_list(out, arguments, " ")
end

function write_clauses(out::CodeWriter, clauses::Vector{Any})
    is_filtered = length(clauses) == 1 && isexpr(clauses[1], :filter) && length(clauses[1].args) > 1
    emit(out, " for ") && write_list(out, is_filtered ? clauses[1].args[2:end] : clauses)
    return !is_filtered || emit(out, " if ") && write_code(out, clauses[1].args[1])
end

is_generator(@nospecialize(code)) =
    isexpr(code, :generator) && length(code.args) > 1 ||
    isexpr(code, :flatten, 1) && isexpr(code.args[1], :generator) && is_generator(code.args[1]) &&
    is_generator(code.args[1].args[1])

function write_generator(out::CodeWriter, code::Expr)
    levels = Expr[]
    while code.head === :flatten
        push!(levels, code.args[1])
        code = code.args[1].args[1]
    end
    write_code(out, code.args[1])
    for level in push!(levels, code)
        write_clauses(out, level.args[2:end])
    end
    return true
end

function write_concatenation(out::CodeWriter, head::Symbol, items::Vector{Any})
    head === :hcat && return write_list(out, items, " ")
    semicolons = ";"
    if head === :ncat || head === :nrow
        !isempty(items) && items[1] isa Int && 0 < items[1] < 1024 || return false
        semicolons, items = ";"^items[1], items[2:end]
    end
    write_list(out, items, semicolons * " ")
    return length(items) > 1 || head === :nrow || emit(out, semicolons)
end

function write_brackets(out::CodeWriter, head::Symbol, items::Vector{Any})
    if head === :comprehension
        length(items) == 1 && is_generator(items[1]) || return false
        return emit(out, '[') && write_generator(out, items[1]) && emit(out, ']')
    end
    emit(out, '[')
    head === :vect ? write_arguments(out, items, false) : write_concatenation(out, head, items)
    return emit(out, ']')
end

const TYPED_ARRAY_HEADS = (:typed_hcat, :typed_vcat, :typed_ncat, :typed_comprehension)

function write_prefixed(out::CodeWriter, head::Symbol, @nospecialize(operand))
    head === :$ && !out.may_quote && return false
    emit(out, head)
    is_plain = !(operand isa Expr) || head !== :$ && (operand.head === :curly || is_field_access(operand))
    return write_within(out, !is_plain || is_operator_name(operand), operand)
end

function write_where(out::CodeWriter, items::Vector{Any}, around::Int)
    around > 0 && emit(out, '(')
    write_code(out, items[1], operator_precedence(:(::))) && emit(out, " where ")
    length(items) == 2 ? write_code(out, items[2], 1) :
        emit(out, '{') && write_list(out, items[2:end]) && emit(out, '}')
    return around <= 0 || emit(out, ')')
end

# False, with nothing written, if no syntax gives this tree.
function write_expression(out::CodeWriter, code::Expr, around::Int)
    head, items = code.head, code.args
    count = length(items)
    head === :call && count > 0 && return write_call(out, items, around)
    head === :ref && count > 0 && return write_applied(out, "[", "]", items)
    head === :curly && count > 0 && return write_applied(out, "{", "}", items)
    head === :. && return write_dot(out, items)
    head === :tuple && return emit(out, '(') && write_arguments(out, items, false, ",") && emit(out, ')')
    head === :string && return write_string(out, items)
    head === :macrocall && count > 1 && return write_macro_call(out, items, around)
    head in (:vect, :hcat, :vcat, :ncat, :comprehension) && return write_brackets(out, head, items)
    if head in TYPED_ARRAY_HEADS && count > 0
        return write_code(out, items[1]) && write_brackets(out, Symbol(String(head)[7:end]), items[2:end])
    end
    head === :row && return write_list(out, items, " ")
    head === :nrow && return write_concatenation(out, head, items)
    head === :braces && return emit(out, '{') && write_arguments(out, items, false) && emit(out, '}')
    head === :bracescat && return emit(out, '{') && write_list(out, items, "; ") && emit(out, '}')
    is_generator(code) && return emit(out, '(') && write_generator(out, code) && emit(out, ')')
    head === :where && count > 1 && return write_where(out, items, around)
    head === :quote && count == 1 && return (out.may_quote || items[1] isa Symbol) && write_quoted(out, items[1])
    head === :line && count in (1, 2) && items[1] isa Int && get(items, 2, nothing) isa Union{Symbol,Nothing} &&
        return write_code(out, LineNumberNode(items...))
    if head === :comparison && count >= 3 && isodd(count)
        return write_infix(out, items, " ", operator_precedence(:<), around)
    end
    if count == 1
        head in (:(::), :<:, :>:, :&, :$) && return write_prefixed(out, head, items[1])
        head === Symbol("'") && return write_within(out, !(items[1] isa Symbol) || needs_brackets(items[1]), items[1]) && emit(out, head)
        if head === :...
            own = operator_precedence(:(:)) - 1
            own <= around && emit(out, '(')
            return write_code(out, items[1], own) && emit(out, own <= around ? "...)" : "...")
        end
    elseif count == 2 && (is_syntactic_operator(head) || head in (:<:, :>:, :-->))
        own = max(operator_precedence(head), 1)
        return write_infix(out, items, head in (:(::), :->) ? String(head) : " $head ", own, around)
    end
    return write_construct(out, head, items)
end

# What kind of name a Symbol is, and how tightly an operator binds.

public Meta: isidentifier, isoperator, isunaryoperator, isbinaryoperator, ispostfixoperator

const RESERVED_WORDS = (
    :baremodule, :begin, :break, :catch, :const, :continue, :do, :else, :elseif, :end, :export,
    :finally, :for, :function, :global, :if, :import, :let, :local, :macro, :module, :quote, :return,
    :struct, :try, :using, :while,
)

is_reserved_word(name::Symbol) = name in RESERVED_WORDS

isidentifier(name::Union{Symbol,AbstractString}) =
    __is_identifier(string(name))::Bool && string(name) != "true" && string(name) != "false"

function undotted(name::Union{Symbol,AbstractString})
    text = String(name)
    return startswith(text, '.') && ncodeunits(text) > 1 && text[2] != '.' ? text[2:end] : text
end

# Of the operators that are syntax, and so name no function. 0 for any other text.
function syntactic_precedence(text::String)
    is_update = endswith(text, '=') && __is_updating_operator(String(chop(text)))::Bool
    (is_update || text in ("=", ":=", "\$=")) && return 1
    return text == "?" ? 3 : text == "-->" ? 4 : text == "||" ? 5 : text == "&&" ? 6 :
           text == "::" ? 16 : text == "." ? 17 : 0
end

is_syntactic_operator(name::Symbol) =
    syntactic_precedence(undotted(name)) > 0 || name === :-> || name === :... || name === :$

function operator_precedence(name::Symbol)
    (name === :in || name === :isa) && return operator_precedence(:<)
    name === :$ && return operator_precedence(:+)
    name === :(:) && return operator_precedence(:..)
    text = undotted(name)
    own = syntactic_precedence(text)
    return own == 0 && __is_operator(text)::Bool ? __operator_precedence(text)::Int : own
end

operator_precedence(@nospecialize(other)) = 0

isoperator(name::Union{Symbol,AbstractString}) =
    __is_operator(undotted(name))::Bool ||
    !(__is_identifier(String(name))::Bool) &&
        (is_syntactic_operator(Symbol(name)) || ispostfixoperator(name) || String(name) == ":")
isunaryoperator(name::Symbol) = __is_prefix_operator(undotted(name))::Bool || name === :<: || name === :>:
isbinaryoperator(name::Symbol) = operator_precedence(name) > 0 && isoperator(name) && name !== :?
ispostfixoperator(name::Union{Symbol,AbstractString}) = startswith(String(name), '\'')

function operator_associativity(name::Symbol)
    own = operator_precedence(name)
    (own in (1, 2, 3, 4, 5, 6, 8, 15) || own == 0 && isunaryoperator(name) || name === :->) && return :right
    return own in (0, 7) || name in (:+, :++, :*) ? :none : :left
end

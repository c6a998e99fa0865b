# Docstrings: `@doc` keeps each in its module's table, under a binding and a signature.

export Docs, @doc

public Docs: DocStr, MultiDoc, DocBinding as Binding, docstring_table as meta, find_docstring as doc
public Docs: add_docstring! as doc!, catdoc, formatdoc, getdoc, hasdoc, @doc
internal Core: atdoc, atdoc!

struct DocBinding
    mod::Module
    var::Symbol
end

mutable struct DocStr
    text::SimpleVector # the pieces of the string, with each interpolated value as it is
    object::Any
    data::Dict{Symbol,Any}
end

struct MultiDoc
    order::Vector{Any}
    docs::IdDict{Any,Any}
end

MultiDoc() = MultiDoc(Any[], IdDict{Any,Any}())

# What `@doc name` gives: the text of each docstring, not rendered.
struct Documentation
    content::Vector{Any}
end

show(io::IO, binding::DocBinding) = binding.mod === Main ? print(io, binding.var) : print(io, binding.mod, '.', binding.var)
show(io::IO, found::Documentation) = join(io, (string(chomp(string(part)), '\n') for part in found.content), '\n')
catdoc(parts...) = Documentation(Any[parts...])

# Documenting costs a package's loading little: each entry waits in a list until a table is asked for.
const WAITING_DOCSTRINGS = Symbol("#docstrings")
const DOCSTRING_TABLE = Symbol("#docstring_table")

function module_store(home::Module, name::Symbol, @nospecialize(make))
    isdefined(home, name) || Core.eval(home, Expr(:(=), name, Expr(:call, make)))
    return getglobal(home, name)
end

function note_docstring(home::Module, @nospecialize(entry...))
    waiting = push!(module_store(home, WAITING_DOCSTRINGS, Vector{Any})::Vector{Any}, entry)
    # In the table, those of a reloaded text replace each other. A package is read only once.
    length(waiting) > 1000 && all(package -> package.is_loaded, PACKAGES) && docstring_table(home)
    return nothing
end

function owning_binding(home::Module, name::Symbol)
    isdefined(home, name) || return DocBinding(home, name)
    value = getglobal(home, name)
    value isa Module && nameof(value) === name && return DocBinding(value, name)
    return DocBinding(which(home, name), name)
end

function add_docstring!(home::Module, binding::DocBinding, docstring::DocStr, @nospecialize(signature) = Union{})
    entry = get!(MultiDoc, module_store(home, DOCSTRING_TABLE, IdDict{Any,Any}), binding)
    haskey(entry.docs, signature) || push!(entry.order, signature)
    entry.docs[signature] = docstring
    merge!(docstring.data, Dict{Symbol,Any}(:binding => binding, :typesig => signature, :module => home))
    return binding
end

function docstring_table(home::Module; autoinit::Bool = true)
    waiting = module_store(home, WAITING_DOCSTRINGS, Vector{Any})
    while !isempty(waiting)
        owner, name, signature, text, source, fields = popfirst!(waiting)
        data = Dict{Symbol,Any}(:path => string(source.file), :linenumber => source.line, :fields => Dict{Symbol,Any}(fields))
        docstring = text isa Tuple ? DocStr(svec(text...), nothing, data) : DocStr(svec(), text, data)
        add_docstring!(home, owning_binding(owner, name), docstring, signature)
    end
    return module_store(home, DOCSTRING_TABLE, IdDict{Any,Any})
end

formatdoc(io::IO, docstring::DocStr, @nospecialize(part)) = print(io, part)
formatdoc(docstring::DocStr) = isempty(docstring.text) ? docstring.object :
    sprint(io -> foreach(part -> formatdoc(io, docstring, part), docstring.text))

getdoc(@nospecialize(object), @nospecialize(signature)) = getdoc(object)
getdoc(@nospecialize(object)) = nothing

function docstrings_for(binding::DocBinding, @nospecialize(signature), homes)
    found = Pair{Any,DocStr}[]
    for home in unique(homes)
        home === Base && continue
        entry = get(docstring_table(home), binding, nothing)
        entry === nothing || append!(found, (key => entry.docs[key] for key in entry.order))
    end
    fitting = filter(pair -> signature <: pair.first, found)
    return map(last, isempty(fitting) ? found : fitting)
end

function find_docstring(binding::DocBinding, @nospecialize(signature) = Union{}, asker::Module = Main)
    own = isdefined(binding.mod, binding.var) ? getdoc(getglobal(binding.mod, binding.var), signature) : nothing
    own === nothing || return own
    found = docstrings_for(binding, signature, (binding.mod, parentmodule(binding.mod), asker))
    return isempty(found) ? catdoc("No documentation found.") : catdoc(map(formatdoc, found)...)
end

find_docstring(object::Union{Function,Type,Module}, @nospecialize(signature) = Union{}) =
    find_docstring(owning_binding(object isa Module ? object : parentmodule(object), nameof(object)), signature)

hasdoc(home::Module, name::Symbol) =
    (binding = owning_binding(home, name); !isempty(docstrings_for(binding, Union{}, (binding.mod, home))))

# The macro's side: which binding and signature an expression documents.

is_doc_call(@nospecialize(code)) =
    isexpr(code, :macrocall, 4) && code.args[1] isa GlobalRef && code.args[1].name === Symbol("@doc")

# Marks the part of a macro's result that a docstring before the macro's call is about.
documentable(@nospecialize(code)) = Expr(:block, Expr(:meta, :doc), code)
is_documentable(@nospecialize(code)) =
    isexpr(code, :block, 2) && isexpr(code.args[1], :meta, 1) && code.args[1].args[1] === :doc

macro __doc__(code)
    return esc(documentable(code))
end

# The expressions for the module and the name that `code` defines or mentions, or nothing.
function documented_name(home::Module, @nospecialize(code))
    code isa Symbol && return (home, QuoteNode(code))
    code isa GlobalRef && return (code.mod, QuoteNode(code.name))
    code isa Union{Function,Type} && return (parentmodule(code), QuoteNode(nameof(code)))
    code isa QuoteNode && return documented_name(home, code.value)
    code isa Expr && !isempty(code.args) || return nothing
    head, subject = code.head, code.args[1]
    is_field_access(code) && return (subject, code.args[2])
    head === :struct || head === :module ? documented_name(home, code.args[2]) :
    head === :macro ? documented_name(home, macro_name(isexpr(subject, :call) ? subject.args[1] : subject)) :
    head === :call && isexpr(subject, :(::)) ? documented_name(home, subject.args[end]) :
    head in (:function, :(=), :call, :where, :(::), :curly, :<:, :const, :global, :abstract, :primitive, :quote, :macrocall) ?
        documented_name(home, subject) : nothing
end

macro_name(@nospecialize(name)) = name isa Symbol ? Symbol('@', name) : name

function parameter_type(@nospecialize(parameter))
    isexpr(parameter, :kw) && return parameter_type(parameter.args[1])
    isexpr(parameter, :macrocall) && return parameter_type(parameter.args[end])
    isexpr(parameter, :...) && return Expr(:curly, Vararg, parameter_type(parameter.args[1]))
    return isexpr(parameter, :(::)) ? parameter.args[end] : Any
end

function documented_signature(@nospecialize(code))
    isexpr(code, (:function, :(=), :(::)), 2) && return documented_signature(code.args[1])
    isexpr(code, :where) && return Expr(:where, documented_signature(code.args[1]), code.args[2:end]...)
    isexpr(code, :call) || return Union{}
    signatures, types = Expr(:curly, Union), Any[]
    for parameter in code.args[2:end]
        isexpr(parameter, :parameters) && continue
        isexpr(parameter, :kw) && push!(signatures.args, Expr(:curly, Tuple, types...))
        push!(types, parameter_type(parameter))
    end
    push!(signatures.args, Expr(:curly, Tuple, types...))
    return signatures
end

function field_docstrings(@nospecialize(code))
    pairs, text = Expr(:tuple), nothing
    for member in (isexpr(code, :struct) ? statements_of(code.args[3]) : Any[])
        field = isexpr(member, :const, 1) ? member.args[1] : member
        name = isexpr(field, :(::), 2) ? field.args[1] : field
        text !== nothing && name isa Symbol && push!(pairs.args, Expr(:call, Pair, QuoteNode(name), text))
        text = member isa String || isexpr(member, :string) ? member : nothing
    end
    return pairs
end

is_definition(@nospecialize(code)) =
    isexpr(code, (:function, :(=), :macro, :struct, :abstract, :primitive, :const, :global, :module))

# What stands under the built-in macros, such as `@inline`, which expansion leaves in place.
under_macros(@nospecialize(code)) =
    isexpr(code, :macrocall) && length(code.args) > 2 ? under_macros(code.args[end]) : code

function documented(home::Module, source::LineNumberNode, @nospecialize(text), @nospecialize(code))
    is_documentable(code) && return documented(home, source, text, code.args[2])
    isexpr(code, :tuple) && return Expr(:block, (documented(home, source, text, part) for part in code.args)...)
    if is_grouping(code)
        holds_documentable(code) && return documented_within(home, source, text, code)
        statements = statements_of(code)
        return isexpr(code, :block) && length(statements) == 1 ? documented(home, source, text, statements[1]) : code
    end
    subject = under_macros(code)
    named = documented_name(home, subject)
    named === nothing && return code
    pieces = text isa String ? (text,) : isexpr(text, :string) ? Expr(:tuple, text.args...) : text
    note = Expr(:call, note_docstring, home, named[1], named[2], documented_signature(subject), pieces,
                QuoteNode(source), field_docstrings(subject))
    if isexpr(code, :module, 3)
        note.args[2] = note.args[3] = code.args[2]
        return Expr(:module, code.args[1], code.args[2], Expr(:block, code.args[3].args..., note))
    end
    return subject !== code || is_definition(code) ? Expr(:block, code, note) : note
end

is_grouping(@nospecialize(code)) =
    code isa Expr && (head = getfield(code, :head); head === :block || head === :toplevel || head === :if)

function holds_documentable(code::Expr)
    is_documentable(code) && return true
    for part in code.args
        is_grouping(part) && holds_documentable(part) && return true
    end
    return false
end

function documented_within(home::Module, source::LineNumberNode, @nospecialize(text), @nospecialize(code))
    is_grouping(code) || return code
    is_documentable(code) && return documented(home, source, text, code)
    return map_arguments(part -> documented_within(home, source, text, part), code)
end

# A package may put a function of its own before this one, to change each docstring as it is given.
function atdoc(source::LineNumberNode, home::Module, @nospecialize(text), @nospecialize(code))
    isexpr(code, :macrocall) && (code = macroexpand(home, code))
    return esc(documented(home, source, text, code))
end

const DOCSTRING_EXPANDER = RefValue{Any}(atdoc)

atdoc!(expander) = DOCSTRING_EXPANDER[] = expander

macro doc(text, code)
    return DOCSTRING_EXPANDER[](__source__, __module__, text, code)
end

macro doc(code)
    isexpr(code, :->, 2) && return esc(documented(__module__, __source__, code.args[1], code.args[2]))
    named = documented_name(__module__, code)
    named === nothing && return :(find_docstring($(esc(code))))
    signature = isexpr(code, :macrocall) ? Union{} : documented_signature(code)
    return :(find_docstring(owning_binding($(esc(named[1])), $(named[2])), $(esc(signature)), $__module__))
end

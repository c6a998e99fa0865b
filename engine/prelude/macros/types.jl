# Macros that define or spell types: `@enum`, `@kwdef` and `@NamedTuple`.

export @enum, @kwdef, @NamedTuple, @Kwargs

# As in Julia, the type and the values of an enumeration are worked out when it is expanded.
expansion_value(home::Module, @nospecialize(code)) =
    code isa Union{Expr,Symbol,GlobalRef} ? evaluate(home, without_escapes(code)) : code

function enum_base_type(home::Module, @nospecialize(head))
    isexpr(head, :(::), 2) || return Int32
    B = expansion_value(home, head.args[2])
    B isa DataType && B <: Integer && isprimitivetype(B) && return B
    throw(ArgumentError("invalid base type for Enum $(head.args[1]), $head=::$B; " *
                        "base type must be an integer primitive type"))
end

# `values` are those of the members before it.
function enum_entry_value(home::Module, name, B::Type, @nospecialize(entry), values::Vector{Any})
    if isexpr(entry, (:(=), :kw), 2)
        value = expansion_value(home, entry.args[2])
        value isa Integer && return convert(B, value)
        throw(ArgumentError("invalid value for Enum $name, $entry; values must be integers"))
    end
    isempty(values) && return zero(B)
    values[end] == typemax(B) && throw(ArgumentError("overflow in value \"$entry\" of Enum $name"))
    return convert(B, values[end] + one(B))
end

# One that names a constant of its own top-level statement must wait for that statement to run.
macro enum(head, entries...)
    try
        return esc(enum_definition(__module__, head, entries))
    catch failure
        failure isa UndefVarError || rethrow()
        return :($evaluate($__module__, $enum_definition($__module__, $(QuoteNode(head)), $entries)))
    end
end

function enum_definition(home::Module, @nospecialize(head), @nospecialize(entries::Tuple))
    name = isexpr(head, :(::), 2) ? head.args[1] : head
    without_escapes(name) isa Symbol || throw(ArgumentError("invalid type expression for enum $head"))
    listed = length(entries) == 1 ? statements_of(entries[1]) : Any[entries...]
    isempty(listed) && throw(ArgumentError("no arguments given for Enum $name"))
    B = enum_base_type(home, head)
    steps = Expr(:block, documentable(Expr(:primitive, :($name <: $Enum{$B}), 8 * sizeof(B))))
    members, names, values, greatest = Any[], Symbol[], Any[], nothing
    for entry in listed
        entry isa Union{String,LineNumberNode} && continue
        is_doc_call(entry) && (entry = entry.args[end])
        member = isexpr(entry, (:(=), :kw), 2) ? entry.args[1] : entry
        spelled = without_escapes(member)
        spelled isa Symbol || throw(ArgumentError("invalid argument for Enum $name: $entry"))
        isidentifier(spelled) ||
            throw(ArgumentError("invalid name for Enum $name; \"$spelled\" is not a valid identifier"))
        spelled in names && throw(ArgumentError("name \"$spelled\" in Enum $name is not unique"))
        value = enum_entry_value(home, name, B, entry, values)
        if greatest === nothing || value > greatest # which needs no search
            greatest = value
        elseif (earlier = findfirst(==(value), values)) !== nothing
            throw(ArgumentError("both $spelled and $(names[earlier]) have value $value in Enum $name; " *
                                "values must be unique"))
        end
        push!(steps.args, Expr(:const, Expr(:global, Expr(:(=), member, :($__bitcast($name, $value))))))
        push!(members, member)
        push!(names, spelled)
        push!(values, value)
    end
    push!(steps.args, :($Base.instances(::$Type{$name}) = $(Expr(:tuple, members...))),
          :($Base.enum_names(::$Type{$name}) = $((names...,))), nothing)
    return steps
end

# Adds a keyword for each field in `member`, and gives it without its defaults.
function take_defaults(@nospecialize(member), keywords::Vector{Any}, names::Vector{Any})
    if isexpr(member, :block) || isexpr(member, :const) || isexpr(member, :atomic)
        return map_arguments(part -> take_defaults(part, keywords, names), member)
    end
    has_default = isexpr(member, :(=), 2)
    field = has_default ? member.args[1] : member
    name = isexpr(field, (:const, :atomic), 1) ? field.args[1] : field
    isexpr(name, :(::), 2) && (name = name.args[1])
    without_escapes(name) isa Symbol || return member
    push!(names, name)
    push!(keywords, has_default ? Expr(:kw, name, member.args[2]) : name)
    return field
end

# The `T` of `T`, `T <: U` or `L <: T <: U`.
function type_variable_name(@nospecialize(variable))
    isexpr(variable, :comparison, 5) && return variable.args[3]
    return isexpr(variable, (:<:, :>:), 2) ? variable.args[1] : variable
end

macro kwdef(definition)
    isexpr(definition, :struct) || (definition = macroexpand(__module__, definition))
    isexpr(definition, :struct, 3) || error("Invalid usage of @kwdef: it needs a struct")
    keywords, names = Expr(:parameters), Any[]
    is_mutable, signature, members = definition.args
    members = map_arguments(part -> isexpr(part, :macrocall) ? macroexpand(__module__, part) : part, members)
    steps = Expr(:block, documentable(Expr(:struct, is_mutable, signature, take_defaults(members, keywords.args, names))))
    head = isexpr(signature, :<:, 2) ? signature.args[1] : signature
    name = isexpr(head, :curly) ? head.args[1] : head
    if !isempty(names)
        body(callee) = Expr(:block, __source__, Expr(:call, callee, names...))
        push!(steps.args, Expr(:global, Expr(:function, Expr(:call, name, keywords), body(name))))
        if isexpr(head, :curly)
            variables = head.args[2:end]
            full = Expr(:curly, name, map(type_variable_name, variables)...)
            push!(steps.args, Expr(:function, Expr(:where, Expr(:call, full, keywords), variables...), body(full)))
        end
    end
    push!(steps.args, name)
    return esc(steps)
end

function named_tuple_type(name::String, @nospecialize(fields))
    isexpr(fields, :braces) || isexpr(fields, :block) ||
        throw(ArgumentError("@$name expects {...} or begin...end"))
    names, types = Symbol[], Expr(:curly, Tuple)
    for field in fields.args
        field isa LineNumberNode && continue
        is_typed = isexpr(field, :(::), 2)
        spelled = without_escapes(is_typed ? field.args[1] : field)
        spelled isa Symbol || throw(ArgumentError("@$name must contain a sequence of name or name::type expressions"))
        push!(names, spelled)
        push!(types.args, is_typed ? field.args[2] : Any)
    end
    return esc(Expr(:curly, NamedTuple, QuoteNode((names...,)), types))
end

macro NamedTuple(fields)
    return named_tuple_type("NamedTuple", fields)
end

macro Kwargs(fields)
    return :(keyword_pairs_type($(named_tuple_type("Kwargs", fields))))
end

keyword_pairs_type(::Type{T}) where {T<:NamedTuple} =
    Pairs{Symbol,eltype(T),NTuple{fieldcount(T),Symbol},T}

# Code as data. The engine makes and reads these types from C, in the order of their fields.

export Expr, QuoteNode, LineNumberNode, GlobalRef, esc, gensym

mutable struct Expr
    head::Symbol
    args::Vector{Any}

    Expr(head::Symbol, @nospecialize(args...)) = __make_expr(head, args)::Expr
end

struct QuoteNode
    value::Any
end

struct LineNumberNode
    line::Int
    file::Union{Nothing,Symbol}
end

struct GlobalRef
    mod::Module
    name::Symbol
end

LineNumberNode(line::Integer) = LineNumberNode(Int(line), nothing)
LineNumberNode(line::Integer, file::String) = LineNumberNode(Int(line), Symbol(file))

# What `$(items...)` puts in.
function spliced(@nospecialize(items))
    all = Vector{Any}(undef, 0)
    for item in items
        push!(all, item)
    end
    return all
end

esc(@nospecialize(code)) = Expr(:escape, code)

gensym() = Symbol("##", __next_name_number()::Int)
gensym(name::Union{Symbol,AbstractString}) = Symbol("##", name, "#", __next_name_number()::Int)

function copy(code::Expr)
    made = Expr(code.head)
    for part in code.args
        push!(made.args, copy_code(part))
    end
    return made
end

copy_code(@nospecialize(code)) = code isa Expr ? copy(code) : code

==(a::Expr, b::Expr) = a.head === b.head && isequal(a.args, b.args)
==(a::QuoteNode, b::QuoteNode) = isequal(a.value, b.value)
hash(code::Expr, seed::UInt) = hash(code.args, hash(code.head, seed + 0x5bd1e995))
hash(code::QuoteNode, seed::UInt) = hash(code.value, seed + 0x1b873593)

# The type in `Expr(:new, T, ...)`. An array's fields describe memory, so they cannot be made up.
@inline constructible(::Type{T}) where {T} = T
constructible(T::Type{<:Array}) = throw(ArgumentError("an Array cannot be made by `new`"))

isexpr(@nospecialize(code), head::Symbol) = code isa Expr && code.head === head
isexpr(@nospecialize(code), heads) = code isa Expr && code.head in heads
isexpr(@nospecialize(code), heads, count::Int) = isexpr(code, heads) && length(code.args) == count

quot(@nospecialize(code)) = Expr(:quote, code)

function remove_linenums!(@nospecialize(code))
    code isa Expr || return code
    if code.head === :block || code.head === :quote
        filter!(part -> !(part isa LineNumberNode || isexpr(part, :line)), code.args)
    end
    foreach(remove_linenums!, code.args)
    return code
end

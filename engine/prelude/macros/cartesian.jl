# `Base.Cartesian`: numbered variables and loop nests for any number of dimensions.
#
# A *pattern* is a name, which stands for `name_k`, or `d -> body`, which stands for the body with k
# for `d`, `x_k` for `x_d`, and `x_3` for `x_{1+2}`.

public Cartesian: @nloops, @nref, @ncall, @nexprs, @nextract, @nall, @nany, @ntuple, @nif

const FOLDED_OPERATORS = (:+, :-, :*, :^, :div, :(==), :!=, :<, :<=, :>, :>=)

# Does the arithmetic and takes the branches that the numbers settle.
function folded(code::Expr)
    parts = code.args
    if code.head === :call && length(parts) > 1 && parts[1] in FOLDED_OPERATORS &&
       all(operand -> operand isa Number, parts[2:end])
        return getglobal(Base, parts[1])(parts[2:end]...)
    elseif isexpr(code, :if, 3) && parts[1] isa Bool
        return parts[parts[1] ? 2 : 3]
    elseif isexpr(code, :curly, 2) && parts[1] isa Symbol && endswith(String(parts[1]), '_') && parts[2] isa Number
        return Symbol(parts[1], parts[2])
    elseif isexpr(code, :ref) && parts[1] isa Array && all(index -> index isa Int, parts[2:end])
        return parts[1][parts[2:end]...]
    end
    return code
end

function numbered(@nospecialize(code), variable::Symbol, k::Int)
    code === variable && return k
    code isa Expr && return folded(map_arguments(part -> numbered(part, variable, k), code))
    code isa Symbol && endswith(String(code), "_$variable") || return code
    stem = Symbol(chop(String(code); tail = length(String(variable)) + 1))
    return Symbol(stem === variable ? stem : numbered(stem, variable, k), '_', k)
end

inlineanonymous(name::Symbol, k::Int) = Symbol(name, '_', k)

function inlineanonymous(pattern::Expr, k::Int)
    isexpr(pattern, :->, 2) && pattern.args[1] isa Symbol ||
        throw(ArgumentError("`$pattern` is not an anonymous function of one argument"))
    statements = statements_of(pattern.args[2])
    return numbered(length(statements) == 1 ? statements[1] : pattern.args[2], pattern.args[1], k)
end

instances_of(@nospecialize(pattern), count::Int) = Any[inlineanonymous(pattern, k) for k in 1:count]

macro nloops(count::Int, index::Symbol, range, rest...)
    1 <= length(rest) <= 3 || throw(ArgumentError("@nloops takes from 4 to 6 arguments"))
    nest = rest[end]
    for k in 1:count
        extras = Any[isexpr(extra, :->) ? inlineanonymous(extra, k) : nothing for extra in rest[1:end-1]]
        values = range isa Symbol ? Expr(:call, axes, range, k) : inlineanonymous(range, k)
        nest = Expr(:for, Expr(:(=), inlineanonymous(index, k), values),
                    Expr(:block, get(extras, 1, nothing), nest, get(extras, 2, nothing)))
    end
    return esc(nest)
end

macro nref(count::Int, array, pattern)
    return esc(Expr(:ref, array, instances_of(pattern, count)...))
end

macro ncall(count::Int, f, arguments...)
    return esc(Expr(:call, f, arguments[1:end-1]..., instances_of(arguments[end], count)...))
end

macro nexprs(count::Int, pattern::Expr)
    return esc(Expr(:block, instances_of(pattern, count)...))
end

macro ntuple(count::Int, pattern)
    return esc(Expr(:tuple, instances_of(pattern, count)...))
end

macro nextract(count::Int, name::Symbol, source)
    value(k) = source isa Symbol ? Expr(:ref, source, k) : inlineanonymous(source, k)
    return esc(Expr(:block, (Expr(:(=), inlineanonymous(name, k), value(k)) for k in 1:count)...))
end

macro nall(count::Int, pattern::Expr)
    return esc(count == 0 ? true : foldr((a, b) -> Expr(:&&, a, b), instances_of(pattern, count)))
end

macro nany(count::Int, pattern::Expr)
    return esc(count == 0 ? false : foldr((a, b) -> Expr(:||, a, b), instances_of(pattern, count)))
end

macro nif(count::Int, condition, action, otherwise = action)
    chain = inlineanonymous(otherwise, count)
    for k in count-1:-1:1
        chain = Expr(:if, inlineanonymous(condition, k), inlineanonymous(action, k), chain)
    end
    return esc(chain)
end

# Whether `repr` of an Expr evaluates to an equal one, apart from lines and blocks of one statement.

bare(x) = x isa QuoteNode ? QuoteNode(bare(x.value)) : x isa GlobalRef ? :($(nameof(x.mod)).$(x.name)) : x
function bare(x::Expr)
    x.head === :macrocall && return Expr(:macrocall, bare(x.args[1]), map(bare, x.args[3:end])...)
    parts = Any[bare(part) for part in x.args if !(part isa LineNumberNode)]
    return x.head === :block && length(parts) == 1 ? parts[1] : Expr(x.head, parts...)
end

# Julia too prints `-(1)` as `-1`, and a macro's `for` where brackets make it a generator's.
is_lost(x) = false
function is_lost(x::Expr)
    Meta.isexpr(x, :call, 2) && x.args[1] in (:+, :-) && x.args[2] isa Number && return true
    return any(is_lost, x.args)
end

prints_alike(x) = is_lost(x) || Meta.isexpr(x, :macrocall) && Meta.isexpr(x.args[end], :for) ||
                  isequal(bare(eval(Meta.parse(repr(x)))), bare(x))

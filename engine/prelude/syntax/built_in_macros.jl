# The macros that lowering itself gives a meaning, in engine/syntax/desugar/.
#
# Lowering never calls them. Those with methods have them for `macroexpand`.

export @inline, @noinline, @nospecialize, @specialize, @inbounds, @boundscheck, @fastmath, @simd
export @isdefined
export @dispatch, @extend, @protocol, @implements, @default, @proto, @next_method, @has_next_method

public GC: @preserve

macro nospecialize end
macro specialize end
macro nospecializeinfer end
macro assume_effects end
macro constprop end
macro pure end
macro preserve end
macro simd end
macro dispatch end
macro extend end
macro protocol end
macro implements end
macro default end
macro proto end
macro next_method end
macro has_next_method end

function with_hints(@nospecialize(code), hints::Symbol...)
    is_function_def(under_macros(code)) && foreach(hint -> pushmeta!(code, hint), hints)
    return esc(code)
end

macro inline(code = Expr(:meta, :inline))
    return with_hints(code, :inline)
end

macro noinline(code = Expr(:meta, :noinline))
    return with_hints(code, :noinline)
end

macro propagate_inbounds(code)
    return with_hints(code, :inline, :propagate_inbounds)
end

macro inbounds(code)
    return Expr(:block, Expr(:inbounds, true), :(local value = $(esc(code))), Expr(:inbounds, :pop), :value)
end

macro fastmath(code)
    return esc(with_fast_names(code))
end

macro boundscheck(code)
    return Expr(:if, Expr(:boundscheck), esc(code))
end

macro isdefined(name::Symbol)
    return esc(Expr(:isdefined, name))
end

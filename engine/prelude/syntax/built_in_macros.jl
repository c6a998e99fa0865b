# The macros that lowering itself gives a meaning, in engine/syntax/desugar/. They need no methods.

export @inline, @noinline, @nospecialize, @specialize, @inbounds, @boundscheck, @fastmath, @simd
export @isdefined
export @dispatch, @extend, @protocol, @implements, @default, @proto, @next_method, @has_next_method

public GC: @preserve

# Packages look for this method, to learn that the hint may stand alone in a body.
macro inline()
    return Expr(:meta, :inline)
end

macro noinline end
macro propagate_inbounds end
macro nospecialize end
macro specialize end
macro nospecializeinfer end
macro assume_effects end
macro constprop end
macro pure end
macro preserve end
macro inbounds end
macro boundscheck end
macro fastmath end
macro simd end
macro isdefined end
macro dispatch end
macro extend end
macro protocol end
macro implements end
macro default end
macro proto end
macro next_method end
macro has_next_method end

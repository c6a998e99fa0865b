# Macros: dispatch, hygiene, and the module that each name belongs to.
module Home
export @twice
scale = 10
macro twice(x) :(t = $(esc(x)); t + t) end
macro scaled(x) :(scale * $(esc(x))) end
macro shadowing() :(let scale = scale + 1; scale end + scale) end
macro named(x) :(k = $(esc(x)); ((; k), (j = k,), sort([1, 2]; rev = k > 0))) end
macro keyworded(name) :($(esc(name))(a, b = a; c = b) = (a, b, c)) end
macro generic(name) :($(esc(name))(x::T) where {T<:Real} = [T(i) for i in 1:x]) end
macro boxed() :(struct Boxed{T}; value::T; Boxed(value) = new{typeof(value)}(value); end) end
macro guarded(x) :(try $(esc(x)) catch e; nameof(typeof(e)) end) end
macro nested(x) :(u = 1; @twice(u) + @twice($(esc(x)))) end
macro hinted(name) :(@inline $(esc(name))(v) = @inbounds v[1]) end
macro declaring() :(global declared = 1) end
macro kind(x::Symbol) "name" end
macro kind(x) "other" end
macro place() (nameof(__module__), __source__.line) end
macro shout_str(text, flags = "") uppercase(text) * flags end
end
using .Home
import .Home: @kind, @shout_str
macro kind(x::Int) :(scale) end

scale = -1
f(t, u, e, k) = (@twice(t + 1), Home.@nested(u), Home.@guarded(error(e)), Home.@named(k), t)
println(f(1, 5, "no", 3))
println(Home.@scaled(scale), " ", Home.@shadowing, " ", isdefined(Main, :t))
Home.@keyworded three
Home.@generic upto
Home.@boxed
Home.@hinted head
Home.@declaring
println(three(1; c = 5), upto(2.0), Boxed(1).value, head([4]), declared)
println(@kind(a), " ", @kind(1.5), " ", @kind(1), " ", Home.@place, " ", shout"a\n"x)

expanded = macroexpand(Main, :(Home.@scaled y))
println(expanded.args[2] === GlobalRef(Home, :scale), " ", expanded.args[3])
step = macroexpand(Main, :(@twice @twice 1); recursive = false)
println(step.args[1].args[2].head, " ", gensym() == gensym())

macro defining(name, value) :(macro $(esc(name))() $value end) end
@defining answer 42
module Shadow
macro inline(x) "mine" end
const RESULT = @inline 1
end
println(@answer, " ", Shadow.RESULT, " ", @static(false && @undefined))

macro parts(z) :((; re, im) = $(esc(z)); re + im) end
sum_parts(re) = (@parts(re + 2im), re)
macro bare() :(function defined_here() 1 end) end
@bare
println(sum_parts(1), " ", defined_here())

hinted = macroexpand(Main, :(Base.@propagate_inbounds at(v) = @inbounds v[1]))
println(hinted.head, " ", hinted.args[2].args[1].args, " ", eval(hinted)([7]))

macro field() :(weight::Int) end
struct Parcel; @field; end
println(fieldnames(Parcel))

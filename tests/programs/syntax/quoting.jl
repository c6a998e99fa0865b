# The heads and arguments of quoted code, interpolation, and evaluation.
shape(x) = x isa QuoteNode ? "'" * shape(x.value) : x isa GlobalRef ? "$(x.mod).$(x.name)" : string(x)
shape(x::Expr) = "(" * join([x.head; [shape(a) for a in x.args if !(a isa LineNumberNode)]], " ") * ")"
for text in ("f(a, k = 1; j)", "f.(a) .+ b'", "A.B.@m x y = 1", "(a = 1, b...)", "T[a b; c d]", "[a;; b]",
             "{a; b c}", "[x for x in a if p for y in b, z in c]", "f(x::T...) where {T <: U} = x",
             "a ? b : c", "if a b elseif c d else e end", "try a catch e b finally c end", "f(a) do x end",
             "import ..A.b as c", "using A: @m, +", "global const a = 1", "x -> (y; z)", "a := &b", "x::::T",
             "a.\$b .&& c \$ d", "re\"a\\b\"i", "`a \$b`", "\"doc\" f", "0x00000000000000001", "a; b",
             "for outer i = a, j in b end", "mutable struct S <: T end", "baremodule M end", ":(:\$)")
    println(text, "  =>  ", shape(Meta.parse(text)))
end

name, items = :field, [1, :two]
println(shape(:(f($name, a.$name, $(items...)))), " ", shape(:(:(g($$name, $x)))))
fresh() = :(h(1))
push!(fresh().args, 2)
println(shape(fresh()), " ", :(a + 1) == Expr(:call, :+, :a, 1), " ", :($name) === :field)
println([x.line - @__LINE__() for x in (quote a
                                               b end).args if x isa LineNumberNode])

println(Meta.parse("f(").head, " ", Meta.parse("a b"; raise = false).head, " ", Meta.parse("ab+1", 1; greedy = false))
println(eval(Expr(:block, :(w = 2), LineNumberNode(1), Expr(:&&, true, true, :(w * 3)))))
println(eval(Expr(:toplevel, :(macro later() 7 end), :(@later))), " ", eval(GlobalRef(Base, :pi)))
struct Pointless; x::Float64; end
println(eval(Expr(:new, Pointless, 1.0)), eval(Expr(:splatnew, Pointless, (2.0,))), eval(Expr(:isdefined, :nope)))
println(include_string(x -> x isa Int ? x + 1 : x, Module(:Scratch), "k = 1\n41"))

module Own
eval(x::Int, y::Int) = x + y
const HERE = eval(:(@__MODULE__))
end
println(Own.eval(1, 2), " ", Own.HERE, " ", applicable(eval, 1, 2))
baremodule Bare
same(x) = isa(x, Int) ? tuple(x) : nothing
end
println(Bare.same(1), " ", isdefined(Bare, :println), " ", isdefined(Bare, :include))

# What `print` gives parses to the tree, and what `show` gives evaluates to it.
for code in (Expr(:$, :x), Meta.parse(":(a + \$b)"), :(export var"#", @m), :(using A: (..)), :(*{1}),
             :((+)'), :(var"::" + 1))
    println(code, "    ", repr(code), "    ", eval(Meta.parse(repr(code))) == code)
end
println(:($(1 + 2im) - 1), " ", Expr(:line, 3, :f), " ", Base.remove_linenums!(:(function ==(a, b) end)))
println(Expr(:macrocall, :((1 + 2).var"@x"), nothing, :a))

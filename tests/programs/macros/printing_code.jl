# Each text is how its own tree prints.
for text in ["a + b * c", "(a + b) * c", "a - (b - c)", "-(a ^ 2)", "(-a) ^ 2", "2x", "2 * e", "1 / (2x)",
             "a < b <= c", "a && (b || c)", "a = (b = c)", "a .+= b", "x::T", "f(::T, xs...; k = 1, ks...)",
             "(f(x))(y)", "(a[1]).b", "M.:+", "f.(a, b)", "(+).(a)", "a[begin:end - 1]", "T{<:Real}",
             "(f(x)::R) where {R, S}", "(a,)", "(a = 1, b = 2)", "[a b; c d]", "[a;;]", "T[x for x = xs if p]",
             "(x for xs = xss for x = xs)", "{a, b}", "a'", "f(a + b...)", "\"a\$(b)\\n\"", "f(var\"a b\")",
             "import ..A.B: c as d, @m", "export a, @m", "const a = 1", "global a, b", "return",
             "function f end", "abstract type A <: B end", "primitive type P 8 end", ":(f(\$a))", "a in b"]
    printed = string(Meta.parse(text))
    printed == text || println(text, " prints as ", printed)
end
println(Base.remove_linenums!(:(if a; b elseif c; d else e end)))
println(repr(Expr(:call, :f, Expr(:(=), :k, 1), Expr(:$, :x), QuoteNode(1))))
Meta.show_sexpr(:(f(a, :b)))
println()
println(map(Base.operator_precedence, (:+, :.*, :^, :in, :(=), :+=, :&&, :f)))
println(map(Base.operator_associativity, (:-, :+, :^, :<)), Base.isunaryoperator(:√), Base.isoperator(:.==))

# A symbolic rewriter. Its dynamic calls lead back to their callers, which only guesses reveal.
abstract type Node end
struct Num <: Node; v::Float64; end
struct Var <: Node; n::Symbol; end
for T in (:Add, :Sub, :Mul, :Div, :Pow); @eval struct $T <: Node; a::Node; b::Node; end; end
for T in (:Neg, :Sin, :Cos, :Exp, :Log, :Sqrt, :Tan); @eval struct $T <: Node; a::Node; end; end
const Bin = Union{Add,Sub,Mul,Div,Pow}; const Un = Union{Neg,Sin,Cos,Exp,Log,Sqrt,Tan}
d(::Num) = Num(0); d(v::Var) = Num(v.n === :x)
d(e::Add) = Add(d(e.a), d(e.b)); d(e::Sub) = Sub(d(e.a), d(e.b))
d(e::Mul) = Add(Mul(d(e.a), e.b), Mul(e.a, d(e.b)))
d(e::Div) = Div(Sub(Mul(d(e.a), e.b), Mul(e.a, d(e.b))), Pow(e.b, Num(2)))
d(e::Pow) = Mul(Mul(e.b, Pow(e.a, Sub(e.b, Num(1)))), d(e.a))
d(e::Neg) = Neg(d(e.a)); d(e::Sin) = Mul(Cos(e.a), d(e.a)); d(e::Cos) = Neg(Mul(Sin(e.a), d(e.a)))
d(e::Exp) = Mul(e, d(e.a)); d(e::Log) = Div(d(e.a), e.a); d(e::Sqrt) = Div(d(e.a), Mul(Num(2), e))
d(e::Tan) = Div(d(e.a), Pow(Cos(e.a), Num(2)))
simp(e::Node) = e
simp(e::T) where {T<:Bin} = rule(T, simp(e.a), simp(e.b))
simp(e::T) where {T<:Un} = rule(T, simp(e.a))
rule(::Type{T}, a, b) where {T} = T(a, b)
rule(::Type{T}, a) where {T} = T(a)
rule(::Type{Add}, a::Num, b) = a.v == 0 ? b : Add(a, b)
rule(::Type{Add}, a, b::Num) = b.v == 0 ? a : Add(a, b)
rule(::Type{Add}, a::Num, b::Num) = Num(a.v + b.v)
rule(::Type{Sub}, a::Num, b::Num) = Num(a.v - b.v)
rule(::Type{Mul}, a::Num, b) = a.v == 0 ? a : a.v == 1 ? b : Mul(a, b)
rule(::Type{Mul}, a, b::Num) = rule(Mul, b, a)
rule(::Type{Mul}, a::Num, b::Num) = Num(a.v * b.v)
rule(::Type{Neg}, a::Neg) = a.a
rule(::Type{Log}, a::Exp) = a.a
count_nodes(::Node) = 1
count_nodes(e::Bin) = 1 + count_nodes(e.a) + count_nodes(e.b)
count_nodes(e::Un) = 1 + count_nodes(e.a)
const state = Ref(7)
roll(n) = (state[] = state[] * 48271 % 2147483647; 1 + state[] % n)
const KINDS = Any[Add, Mul, Sin, Sub, Neg, Cos, Div, Exp, Pow, Log, Sqrt, Tan]
function tree(depth, kinds)
    depth == 0 && return roll(2) == 1 ? Num(roll(3) - 1) : Var(roll(2) == 1 ? :x : :y)
    T = KINDS[roll(kinds)]
    T <: Bin ? T(tree(depth - 1, kinds), tree(depth - 1, kinds)) : T(tree(depth - 1, kinds))
end

# Further kinds of node turn up once the code is hot.
for kinds in (3, 6, 12)
    trees = Node[tree(5, kinds) for _ in 1:400]
    println(sum(count_nodes(simp(d(simp(d(t))))) for t in trees))
end

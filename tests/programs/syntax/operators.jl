# Precedence, grouping and juxtaposition, made visible by operators that print their tree.
struct Term
    text::String
end
Base.show(io::IO, t::Term) = print(io, t.text)
for op in (:+, :-, :*, :/, :^, ://, :<<, :&, :|, :÷, :\, :√, :~, :!, :(:), :∘, :|>)
    @eval Base.$op(a::Term, rest::Term...) = Term(string($(string(op)), (a, rest...)))
    @eval Base.$op(a::Term, b::Term) = Term(string($(string(op)), (a, b)))
end
Base.:*(n::Int, a::Term) = Term("$n×$a")
a → b = Term("→($a, $b)")
a +₁ b = Term("+₁($a, $b)")
a, b, c = Term("a"), Term("b"), Term("c")
for t in (a + b + c, a - b - c, a + b - c + a, a * b * c, a + b * c, a^b^c, -a^b, a^-b, -a * b,
          a * b // c, a // b << c, a & b | c, a:b + c, a:b:c, a:b:c:a, a → b → c, a |> b |> c,
          a +₁ b +₁ c, 2a^b, a^2b, a / 2b, √a * b, (a + b)c, 2(a + b), 2√a, -(a)^b, -(a, b)^c, !~a)
    println(t)
end

x = 3
println((-2^2, (-2)^2, 2^-1, -2x, 2x^2, 2^2x, 1 / 2x, 1 - -1, 1--1, 2e1x, 0x10 * x, x -1))
println((1 < 2 <= 2 != 3, 1 in 1:3, 1 isa Int == true, Int <: Real <: Number, Real >: Int))
println((1 => 2 => 3, true || false && false, false ? 1 : true ? 2 : 3, x > 2 ? (1:2) : 3:4))
println((map(-, [1, 2]), reduce(*, 1:4), (+)(1, 2), +(1, 2, 3), (-)(1), ==(1)(1), (!isodd)(2)))
println((1 +
         2, [1 -2], [1 - 2], [1, -2], [x' -x], [x +x], [:a :b], [1 :2]))
x > 0 && (x = 7)
x < 0 || (x += 1)
println(x)
x ÷= 2; x <<= 3; x %= 5; x ^= 3; x ⊻= 1; x //= 2
println(x)

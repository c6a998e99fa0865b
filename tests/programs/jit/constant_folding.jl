# What inference works out from constants, and that it runs nothing with an effect.
inferred(f, arguments...) = println(only(Base.return_types(f, map(typeof, arguments))), " ", f(arguments...))

function triangle(n)
    total = 0
    for k in 1:n
        total += k
    end
    return total
end
factorial_of(n) = n == 0 ? 1 : n * factorial_of(n - 1)
halvings(n; base = 2) = (count = 0; while n > 1; n ÷= base; count += 1; end; count)

println("loops and recursion")
inferred(() -> Val(triangle(4)))
inferred(() -> Val(factorial_of(5)))
inferred(() -> Val(halvings(81; base = 3)))
inferred(() -> Val(4 // 6))
inferred(() -> Val(2^length((1, 2, 3))))
inferred(() -> triangle(100_000))

println("effects stay")
const visits = Ref(0)
visit(n) = (for _ in 1:n; visits[] += 1; end; n)
seen(n) = (total = 0; for _ in 1:n; total += visits[]; end; total)
thrice() = visit(3) + seen(2)
Base.return_types(thrice, ())
println(visits[], " ", thrice(), " ", thrice())
countdown(n) = (while n > 0; n -= 1; end; 1 ÷ n)
failing() = countdown(3)
println(try failing() catch problem; problem end)

println("a redefinition ends the constant")
weight(k) = k
weighed(n) = (total = 0; for k in 1:n; total += weight(k); end; total)
tagged() = Val(weighed(3))
inferred(tagged)
weight(k) = 2k
inferred(tagged)

println("constants beside unknown values")
struct Grid{Shape}
    items::Vector{Int}
end
extent(::Grid{Shape}, d) where {Shape} = Shape[d]
inferred(grid -> Val(extent(grid, 2)), Grid{(2, 5)}([]))
struct Labelled{T}
    rank::Int
    item::T
end
inferred(x -> Val(Labelled(3, x).rank), 1.5)
inferred(x -> getfield.((x,), (:item, :rank)), Labelled(1, "a"))
inferred(x -> (; :name => x), 1)
inferred(x -> size(PermutedDimsArray(x, (2, 1))), [1 2 3])

println("long tuples")
inferred(x -> eltype(ntuple(i -> i * x, Val(100))), 0.5)
inferred(x -> eltype((ntuple(i -> i * x, Val(40))..., 1)), 0.5)
last_of(elements...) = elements[end]
inferred(x -> last_of(ntuple(i -> i * x, Val(100))..., 'z'), 0.5)

println("a static parameter that one argument settles")
struct Fixed{N,T}
    items::NTuple{N,T}
    Fixed{N,T}(items::NTuple{N,T}) where {N,T} = new{N,T}(items)
end
inferred(v -> Fixed{2,Any}((v[1], v[2])), Any[1, 'a'])
own_type(::Val{N}, x::T) where {N,T} = (Val(N), T)
inferred(v -> own_type(Val(1), v[1])[1], Any[1])
println((v -> own_type(Val(1), v[1]))(Real[1.5]))
count_of(::NTuple{N,Any}) where {N} = Val(N)
inferred(v -> count_of((v[1], v[1])), Any[1])
element_of(::AbstractVector{T}, x::T) where {T} = T
element_of(_, _) = Nothing
println(map(v -> element_of([1], v[1]), [Any[1], Any['a']]))

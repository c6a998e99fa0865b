# What closures capture, and when they share a variable rather than copy it.
boxed(f) = any(T -> T === Base.Box, fieldtypes(typeof(f)))
function copied(n)
    n = abs(n)
    m = 2n
    () -> n + m
end
function assigned_afterwards(n)
    f = () -> n
    n += 1
    f
end
function assigned_in_a_loop()
    fs, n = [], 0
    for i in 1:2
        n = i
        push!(fs, () -> n)
    end
    fs[1]
end
function perhaps_unset(flag)
    flag && (n = 1)
    () -> @isdefined(n)
end
function recursive()
    factorial(n) = n == 0 ? 1 : n * factorial(n - 1)
    () -> factorial(5)
end
function through_two_levels()
    n::Float64 = 0
    (() -> (() -> n += 1)())()
    () -> n
end
for f in (copied(-2), assigned_afterwards(1), assigned_in_a_loop(), perhaps_unset(false), recursive(),
          through_two_levels())
    println(f(), " ", boxed(f))
end

# Static parameters stay static in closures, and may type their parameters.
function same_type(x::T, ::Val{N}) where {T,N}
    test(y::T) = "same, $N, $x"
    test(y::Vector{S}) where {S<:T} = "vector of $S"
    test(y) = (() -> "not $T")()
    test
end
println(map(same_type(1, Val(2)), (1, [1], 1.0)), " ", same_type(1.0, Val(:a))(2.0))
keyword_typed(; x::T = 1, as::Type{S} = Float32) where {T,S} = (T, S(x))
println(keyword_typed(), keyword_typed(x = 2.0, as = Int))

println((() -> 1)(), ((a, b = 2; c = 3) -> a + b + c)(1), ((a; b = 1) -> a + b)(1; b = 3), ((xs...) -> xs)(1))
println((((a, b),) -> a * b)((2, 3)), (function (x::T) where {T} T end)(1), (((x::T) where {T}) -> T)('c'))
println(map([1, 2], [3, 4]) do a, b
    a * b
end, map([(1, 2)]) do (a, b)
    a + b
end)

# A closure in a top-level loop is defined once.
println(length(unique([typeof(() -> i) for i in 1:3])))
worlds = Set{UInt}()
for i in 1:3
    (x -> x + i)(1)
    push!(worlds, Base.get_world_counter())
end
println(length(worlds))

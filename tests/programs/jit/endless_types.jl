# Inference ends however the types grow, and the answers stay right.
struct Wrapped{T}
    inner::T
end
depth(x) = 0
depth(w::Wrapped) = 1 + depth(w.inner)

function wrap_in_loop(n)
    x = 1
    for _ in 1:n
        x = Wrapped(x)
    end
    return x
end
wrap_by_recursion(x, n) = n == 0 ? x : wrap_by_recursion(Wrapped(x), n - 1)
lengthen(t, n) = n == 0 ? t : lengthen((t..., n), n - 1)
nest(x, n) = n == 0 ? x : (nest(x, n - 1),)
count_up(::Val{N}) where {N} = N == 30 ? N : count_up(Val(N + 1))

println(depth(wrap_in_loop(40)), " ", depth(wrap_by_recursion(1, 20)), " ", length(lengthen((), 25)))
println(nest(1, 5), " ", count_up(Val(0)))

first_of(n) = n == 0 ? 1 : second_of(n - 1)
second_of(n) = n == 0 ? "two" : third_of(n - 1)
third_of(n) = n == 0 ? 3.0 : n % 5 == 0 ? second_of(n - 1) : first_of(n - 1)
println(map(first_of, 0:7), " ", Base.promote_op(first_of, Int))

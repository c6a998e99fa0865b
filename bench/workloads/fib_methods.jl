# Recursion whose base cases are methods on values; Julia has no Is.
fib(::Is{0}) = 0
fib(::Is{1}) = 1
fib(n::Int) = fib(n - 1) + fib(n - 2)

setup() = 32
work(n) = fib(n)

# A compiled top-level loop sees what was defined or assigned on the way to an error.
rate() = 1
@noinline fail(x) = throw(ArgumentError("late"))
redefine(n) = @eval rate() = $n

# Caught in a function that is not inlined.
@noinline function guarded(i)
    try
        i == 5000 && fail(redefine(2))
    catch
    end
    nothing
end
total = 0
for i in 1:10000
    guarded(i)
    global total += rate()
end
println(total)

# Caught by the loop itself.
@noinline unguarded(i) = (i == 5000 && fail(redefine(3)); nothing)
total = 0
for i in 1:10000
    try
        unguarded(i)
    catch
    end
    global total += rate()
end
println(total)

# Used before the error is thrown.
try
    for i in 1:10000
        i == 5000 && (redefine(4); throw(rate()))
    end
catch thrown
    println(thrown)
end

# Reached through a recursion whose head gets there only on its way to an error.
head(n) = n < 0 ? fail(middle(n)) : n == 5000 ? tail(1) : nothing
middle(n) = n == 0 ? (redefine(5); nothing) : n > 9 ? head(n) : tail(n)
@noinline tail(n) = middle(n - 1)
total = 0
for i in 1:10000
    head(i)
    global total += rate()
end
println(total)

# A path that only looks as if it threw.
module Lenient
rate() = 1
error(x) = nothing
redefine() = @eval rate() = 2
check(i) = (i == 5000 && error(redefine()); nothing)
total = 0
for i in 1:10000
    check(i)
    global total += rate()
end
println(total)
end

# An assignment, where the loop would otherwise take the global for a constant.
step_size = 1
@noinline function bump(i)
    try
        i == 5000 && fail(global step_size = 2)
    catch
    end
    nothing
end
total = 0
for i in 1:10000
    bump(i)
    global total += step_size
end
println(total)

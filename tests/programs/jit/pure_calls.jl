# Equal calls are shared only while nothing that they read has changed, and each failure is its own.
@noinline peek(cell) = cell[] + 1
@noinline checked(n) = n < 0 ? throw(DomainError(n)) : 2n
@noinline count!(cell) = cell[] += 1

function changing(cell)
    a = peek(cell)
    cell[] = 10
    b = peek(cell)
    count!(cell) + count!(cell), a, b, peek(cell)
end

function twice(n)
    failures = 0
    try checked(n) catch; failures += 1 end
    try checked(n) catch e; failures += e isa DomainError end
    failures
end

retry(n) = try checked(n) catch; checked(n) end

precompile(changing, (Base.RefValue{Int},))
precompile(twice, (Int,))
precompile(retry, (Int,))
println(changing(Ref(1)), " ", twice(-1), " ", twice(1), " ", try retry(-1) catch e; typeof(e) end)

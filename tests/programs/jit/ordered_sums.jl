# A recurrence whose terms are computed in vectors rounds as it does one turn at a time.
term(x) = sqrt(x * x + 1) / (x + 3)
@noinline opaque(x) = term(x)

function plain(f, v)
    total = 0.0
    for x in v
        total += f(x)
    end
    total
end

function chained(f, v)
    a, b = 1.0, 2.0
    for x in v
        t = f(x)
        a = a + t - x
        b = 0.5b + a * t
    end
    a, b
end

function compensated(f, v)
    total = lost = 0.0
    for x in v
        y = f(x) - lost
        next = total + y
        lost = (next - total) - y
        total = next
    end
    total, lost
end

function selective(f, v)
    total, least, before = -0.0, Inf, 0.0
    for x in v
        t = f(x)
        total = ifelse(t > 0.9, total + t, total)
        before = least
        least = ifelse(t < least, t, least)
    end
    total, least, before
end

function narrow(f, v)
    total = 0.0f0
    for i in eachindex(v)
        total += f(Float32(i))
    end
    total
end

for loop in (plain, chained, compensated, selective, narrow)
    precompile(loop, (typeof(term), Vector{Float64}))
    inputs = ([1.7^(i % 40) / i for i in 1:n] for n in (0, 1, 3, 4, 7, 8, 9, 33, 1000))
    println(loop, " ", all(v -> loop(term, v) === loop(opaque, v), inputs))
end

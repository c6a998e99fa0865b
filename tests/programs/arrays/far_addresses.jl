# An array lives on while compiled code holds only an address that lies outside it.
@noinline function churn()
    GC.gc()
    return length([fill(-1, 64) for _ in 1:200])
end
@noinline fresh(value) = fill(value, 64)

# No loop, and an address that is computed before a call and used after it.
@noinline function straight(i)
    v = fresh(7)
    v[i - 100_000] += 1
    n = churn()
    @inbounds return v[i - 100_000] + n
end

# The address comes from one of two arrays.
@noinline function merged(i, turns)
    total = 0
    for turn in 1:turns
        if isodd(turn)
            v = fresh(turn)
            v[i - 100_000] += 1
        else
            v = fill(10turn, 64)
            v[i - 100_000] += 2
        end
        churn()
        @inbounds total += v[i - 100_000]
    end
    return total
end

println(straight(100_005))
println(merged(100_005, 4))

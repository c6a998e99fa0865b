# Counting in a Dict that grows: hashing, probing and iteration.
setup() = 1_000_000
function work(n)
    counts = Dict{Int,Int}()
    state = 1
    for i in 1:n
        state = state * 48271 % 2147483647
        key = state % 20_000
        counts[key] = get(counts, key, 0) + 1
    end
    total = 0
    for (key, count) in counts
        total += key * count * count
    end
    return total
end

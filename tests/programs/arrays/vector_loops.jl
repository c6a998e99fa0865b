# Vector loops give what one turn at a time would: across the strips between which they are
# polled, and whatever the distance between their arrays.
function sums(v)
    total, bits = 0, 0
    for i in eachindex(v)
        total += v[i] * i
        bits |= v[i]
    end
    return total, bits
end

function number!(v)
    for i in eachindex(v)
        v[i] = i
    end
    return v
end

function differences!(to, from)
    before = 0
    for i in eachindex(to)
        now = from[i]
        to[i] = now - before
        before = now
    end
    return to
end

lengths = (17, 2^16, 2^16 + 37)
println(all(lengths) do n
    v = number!(zeros(Int, n))
    sums(v) == (n * (n + 1) * (2n + 1) ÷ 6, 2^(64 - leading_zeros(n)) - 1) &&
        all(==(1), differences!(zeros(Int, n), v))
end)

function bump!(to, from)
    for i in eachindex(to)
        to[i] = from[i] + one(eltype(to))
    end
end

@noinline bump_one!(v, to, from) = (v[to] = v[from] + one(eltype(v)); nothing)

function agrees(T, distance)
    quick = T[i % 100 for i in 1:560]
    slow = copy(quick)
    bump!(view(quick, 200 + distance:399 + distance), view(quick, 200:399))
    for i in 200:399
        bump_one!(slow, i + distance, i)
    end
    return quick == slow
end

for T in (UInt8, Int32, Float64)
    println(T, " ", filter(distance -> !agrees(T, distance), [-128, -1, 0, 1, 2, 15, 16, 31, 32, 127, 128, 129]))
end

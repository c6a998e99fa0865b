# @goto: forward, backward, out of loops and into them.
function first_negative(rows)
    local found
    for row in rows, x in row
        found = x
        x < 0 && @goto done
    end
    return nothing
    @label done
    found
end
println(first_negative([[1, 2], [3, -4, -5]]), " ", first_negative([[1]]))

function total(n)
    sum = 0
    @label again
    sum += n
    (n -= 1) > 0 && @goto again
    sum
end
println(total(4), " ", total(100_000))

function midway(n)
    seen, i = Int[], 0
    n > 2 && @goto inside
    while i < n
        push!(seen, -i)
        @label inside
        push!(seen, i += 1)
    end
    seen
end
println(midway(2), midway(3))

function retried()
    results = []
    for i in 1:2
        tries = 0
        @label retry
        try
            (tries += 1) < 3 && error("not yet")
        catch
            @goto retry
        end
        push!(results, () -> (i, tries))
    end
    [f() for f in results]
end
println(retried())

macro until(condition, body)
    quote
        @label top
        $(esc(body))
        $(esc(condition)) || @goto top
    end
end
grown(n) = (@until(n > 9, n *= 2); @until(n % 5 == 0, n += 1); n)
println(grown(1))

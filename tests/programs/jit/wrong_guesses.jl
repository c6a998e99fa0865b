# Loops are compiled again for the types that they meet, and must still take any other.
weight(x::Int) = x
weight(x::Float64) = 2x
weight(x::String) = length(x)
weight(x::Nothing) = error("nothing to weigh")

function total(items, rounds)
    sum, failures = 0, 0
    local last_item
    for round in 1:rounds, item in items
        try
            sum += weight(item)
            last_item = item
        catch
            failures += 1
        end
    end
    return sum, failures, last_item
end

items = Any[1, 2, 3]
println(total(items, 20_000))
for stranger in (0.25, "four", nothing, :unknown)
    push!(items, stranger)
    println(total(items, 1), " ", total(items, 20_000))
end

# A guess that was inlined ends with its method, but not for a frame in an older world.
before = Base.get_world_counter()
weight(x::Int) = -x
println(total(Any[1, 2], 30_000), " ", Base.invoke_in_world(before, total, Any[1, 2], 30_000))

# Here the method is newer than the function that comes to inline it.
apply(f, items) = (sum = 0; for item in items; sum += f[](item); end; sum)
late(x) = 1
numbers = Any[i for i in 1:50_000]
early = Base.get_world_counter()
println(apply(Ref{Any}(late), Any[1]))
late(x::Int) = 2
println(apply(Ref{Any}(late), numbers), " ", apply(Ref{Any}(late), numbers))
println(Base.invoke_in_world(early, apply, Ref{Any}(late), numbers))

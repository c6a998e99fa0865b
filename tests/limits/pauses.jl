# Prints the collector's pauses with about 1 GB of small objects live, for docs/limits.md.

mutable struct Tree
    left::Union{Tree,Nothing}
    right::Union{Tree,Nothing}
end

tree(depth) = depth == 0 ? Tree(nothing, nothing) : Tree(tree(depth - 1), tree(depth - 1))
@noinline replace_garbage!(slot) = slot[] = tree(6)
cpu_seconds() = ccall(:clock, Clong, ()) / 1e6

# Makes short-lived trees until it has been held up `count` times.
function pauses(count)
    slot, found = Ref(tree(0)), Float64[]
    while length(found) < count
        start = cpu_seconds()
        foreach(_ -> replace_garbage!(slot), 1:100)
        taken = cpu_seconds() - start
        taken > 0.05 && push!(found, round(taken; digits = 2))
    end
    return found
end

const live = tree(24)
start = cpu_seconds()
GC.gc()
println("asked for: ", round(cpu_seconds() - start; digits = 2), " s")
println("while allocating: ", pauses(4), " s")

# Prints the collector's pauses with about 1 GB of small objects live, for docs/memory.md.

mutable struct Tree
    left::Union{Tree,Nothing}
    right::Union{Tree,Nothing}
end

tree(depth) = depth == 0 ? Tree(nothing, nothing) : Tree(tree(depth - 1), tree(depth - 1))
@noinline replace_garbage!(slot) = slot[] = tree(6)
cpu_seconds() = ccall(:clock, Clong, ()) / 1e6

# Makes 4 GB of short-lived trees, 400 kB at a time. The slowest batches are those that collected.
function pauses()
    slot = Ref(tree(0))
    times = map(1:10_000) do _
        start = cpu_seconds()
        foreach(_ -> replace_garbage!(slot), 1:100)
        cpu_seconds() - start
    end
    return round.(1000 .* partialsort(times, 1:3; rev = true); digits = 1)
end

swap!(::Nothing) = nothing
swap!(node::Tree) = ((node.left, node.right) = (node.right, node.left); swap!(node.left); swap!(node.right))

pauses() # compiles it
const live = tree(24)
start = cpu_seconds()
GC.gc()
println("asked for: ", round(cpu_seconds() - start; digits = 2), " s")
println("longest while allocating: ", pauses(), " ms")
swap!(live)
println("once every node has been written: ", pauses(), " ms")

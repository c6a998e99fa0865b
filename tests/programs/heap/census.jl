# A collection frees only those types, methods and modules that no program could use again.

# A constant or a made name can be spelled again, so a method on one stays.
size_of(::Val{123456}) = "large"
size_of(::Val{Symbol("#made#1")}) = "made"
size_of(::Val) = "other"
GC.gc()
println(size_of(Val(parse(Int, "123456"))), " ", size_of(Val(Symbol("#made#", 1))), " ", size_of(Val(7)))

# A method stays while any of its calls can be made.
kind(x...) = "any"
module Gone
struct S end
Main.kind(::Union{S,Int}) = "union"
Main.kind(::String, ::S...) = "rest"
Main.kind(::Vector{<:S}) = "vector"
end
module Gone end
GC.gc()
println(kind(1), " ", kind("s"), " ", kind(Union{}[]))

# One value keeps its type, the type's methods and its module's globals.
module Old
struct Tag end
factor = 6
Base.length(::Tag) = 7 * factor
end
kept = Any[Old.Tag(), x -> x + 1, gensym(:name)]
name = string(kept[3])
module Old end
GC.gc()
println(length(kept[1]), " ", kept[2](1), " ", kept[3] === Symbol(name))

# Compiled code still hears of a definition that reached it through types which it does not hold.
step(::Val{n}) where {n} = n + offset()
offset() = 1
folded() = step(Val(100_000 + 1))
precompile(folded, ())
println(folded())
GC.gc()
offset() = 2
println(folded())

# So does code that has guessed at the targets of its dynamic calls.
weight(::Int) = 1
weight(::String) = 2
weight(::Is{:none}) = 0
weigh(items, n) = (total = 0; for _ in 1:n, item in items; total += weight(item) end; total)
println(weigh(Any[1, "a", :none], 20_000))
GC.gc()
weight(::String) = 5
println(weigh(Any[1, "a"], 1))

# A running closure outlives the last reference to it.
holder = Any[eval(:(() -> (empty!(holder); GC.gc(); sum(i * i for i in 1:10))))]
precompile(holder[1], ())
println(holder[1]())

# A task in an old world still reads the constant of that world.
const limit = [1]
read_limit(go) = (wait(go); limit[1])
go = Condition()
task = @async read_limit(go)
yield()
const limit = [2]
GC.gc()
notify(go)
println(fetch(task), " ", limit[1])

# Old objects keep the young ones that are stored in them.
mutable struct Link
    value::Any
end
links = [Link(nothing) for _ in 1:200]
GC.gc()
for round in 1:20, (i, link) in enumerate(links)
    round > 1 && link.value[end] != i + round - 1 && error("lost")
    link.value = fill(i + round, 1000)
end
println(sum(link -> link.value[1], links))

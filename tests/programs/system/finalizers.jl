# The collector is conservative, so a few dead objects may stay. Most must go.
mutable struct Thing
    id::Int
end
const finalized = Int[]
@noinline litter(n) = foreach(i -> finalizer(thing -> push!(finalized, thing.id), Thing(i)), 1:n)
kept = finalizer(thing -> push!(finalized, thing.id), Thing(0))
litter(200)
GC.gc()
println(length(finalized) > 180, " ", allunique(finalized), " ", 0 in finalized)

# They wait while a lock is held, and a closure over the object does not keep it.
closed_over = Ref(0)
@noinline litter_closures(n) = foreach(i -> (thing = Thing(i); finalizer(_ -> closed_over[] += thing.id > 0, thing)), 1:n)
lock(ReentrantLock()) do
    litter_closures(100)
    GC.gc()
    println(closed_over[])
end
println(closed_over[] > 80)

# An object stays for as long as it is preserved, though nothing reads it again.
function preserved()
    is_gone = Ref(false)
    thing = finalizer(_ -> is_gone[] = true, Thing(1))
    GC.@preserve thing begin
        GC.gc()
        return is_gone[]
    end
end
println(preserved())

@noinline weak_things(n) = [WeakRef(Thing(i)) for i in 1:n]
refs, strong, number = weak_things(100), WeakRef(kept), WeakRef(3)
@noinline fill_weakly!(dict, n) = foreach(i -> dict[[i]] = i, 1:n)
dict, key = WeakKeyDict{Vector{Int},Int}(), [0]
dict[key] = -1
fill_weakly!(dict, 100)
println(GC.enable(false), " ", GC.enable(true))
GC.gc()
println(count(ref -> ref.value === nothing, refs) > 80, " ", strong == kept, " ", number)
println(length(dict) < 20, " ", dict[[0]], " ", getkey(dict, [0], nothing) === key, " ", pop!(dict, key), " ", haskey(dict, key))

order = Thing(1)
foreach(i -> finalizer(_ -> print(i, " "), order), 1:3)
finalize(order)
finalizer(_ -> println("at the end"), order)
println()

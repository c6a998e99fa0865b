# Locks and their relatives among tasks that give way while they hold them, and atomic fields.
using Base.Threads

events = String[]
for guard in (ReentrantLock(), SpinLock())
    @sync for name in ("a", "b")
        @spawn lock(guard) do
            push!(events, name)
            yield()
            push!(events, uppercase(name))
        end
    end
end
println(join(events))

seats, seated, most = Base.Semaphore(2), Ref(0), Ref(0)
@sync for _ in 1:5
    @async Base.acquire(seats) do
        most[] = max(most[], seated[] += 1)
        yield()
        seated[] -= 1
    end
end
println(most[])

condition, gate = Threads.Condition(), Base.Event(true)
waiter = @async (@lock condition wait(condition); wait(gate); gate.set)
yield()
println(@lock condition notify(condition))
notify(gate)
println(fetch(waiter))

task_local_storage(:depth, 1)
println(task_local_storage(() -> task_local_storage(:depth), :depth, 2), " ", task_local_storage(:depth), " ",
        fetch(@async haskey(task_local_storage(), :depth)))

mutable struct Cell
    @atomic number::Float64
    @atomic name::String
    @atomic anything
end
cell = Cell(0, "a", nothing)
@atomic cell.number = 2
println(@atomic(cell.number * 3), " ", @atomic(:monotonic, cell.number, max, 7.0), " ", @atomicswap(cell.number = NaN))
println(@atomicreplace(cell.number, NaN => 1), " ", @atomicreplace(cell.name, string('a') => "b"), " ",
        @atomicreplace(:acquire_release, :monotonic, cell.anything, 1 => 2))
println(setfield!(cell, :name, "c", :release), getfield(cell, :name, :acquire), getfield(cell, 2, false), isdefined(cell, :name, :acquire))

for bad in (() -> unlock(ReentrantLock()), () -> notify(condition), () -> Base.release(seats), () -> @atomic(:sloppy, cell.name),
            () -> swapfield!(cell, :name, 1, :release))
    try
        bad()
    catch e
        println(typeof(e))
    end
end

# A condition wakes its waiters in order, with a value or an error.
signal = Condition()
waiters = [@async try "$name: $(wait(signal))" catch e; "$name failed: $(e.msg)" end for name in (:a, :b, :c)]
yield()
println(notify(signal, 1; all = false), " ", notify(signal, ErrorException("stop"); error = true))
foreach(println ∘ fetch, waiters)

# A sleeper lets the others run.
order = Symbol[]
@sync begin
    @async (sleep(0.01); push!(order, :sleeper))
    @async push!(order, :runner)
end
println(order)

# @sync gathers every failure.
try
    @sync for i in 1:3
        @async isodd(i) && error("task $i")
    end
catch e
    println(typeof(e), " ", [failure.task.result.msg for failure in e])
end

# Waiting for what cannot happen is an error, not a hang.
for attempt in (() -> wait(Condition()), () -> wait(current_task()), () -> schedule(waiters[1]))
    try
        attempt()
    catch e
        println(e.msg)
    end
end

# Each task has its own handled exception, and its own stack to overflow.
function handle(name)
    try
        error(name)
    catch
        yield()
        rethrow()
    end
end
pair = [@async(handle("left")), @async(handle("right"))]
yield()
yield()
println([task.result.msg for task in pair], " ", all(istaskfailed, pair))
deep(n) = deep(n + 1) + 1
println(fetch(@async try deep(0) catch e; e end))

# What only a suspended task holds survives collections.
holders = [@async (kept = string(i); yield(); kept) for i in 1:200]
yield()
GC.gc()
garbage = [string(i) for i in 1:200]
println(all(i -> fetch(holders[i]) == string(i), 1:200))

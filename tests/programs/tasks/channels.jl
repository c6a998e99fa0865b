# A channel hands values from task to task, and ends when its producer does.
squares = Channel{Int}() do channel
    for i in 1:4
        put!(channel, i^2)
    end
end
println(collect(squares), " ", isopen(squares))

# A full buffer makes the sender wait.
buffer = Channel{Float64}(2)
events = String[]
sender = @async for i in 1:3
    put!(buffer, i)
    push!(events, "sent $i")
end
yield()
println(events, " ", isready(buffer), " ", fetch(buffer))
println(take!(buffer))
wait(sender)
close(buffer)
println(collect(buffer))
try
    put!(buffer, 4)
catch e
    println(typeof(e))
end

# A producer's failure reaches the consumer.
broken = Channel(channel -> (put!(channel, :first); error("no more")))
println(take!(broken))
try
    take!(broken)
catch e
    println(typeof(e), " ", e.task.exception)
end

# Workers share one queue.
jobs, results = Channel{Int}(8), Channel{Int}(8)
@sync begin
    for worker in 1:3
        @async for job in jobs
            put!(results, 10job)
            yield()
        end
    end
    foreach(job -> put!(jobs, job), 1:5)
    close(jobs)
end
close(results)
println(sort(collect(results)))

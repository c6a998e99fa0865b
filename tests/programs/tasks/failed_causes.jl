# A task that has failed keeps its exception stack.
failing = @async try error("cause") catch; throw(KeyError(1)) end
println(try current_exceptions(failing) catch e; typeof(e) end)
try wait(failing) catch end
println([entry.exception for entry in current_exceptions(failing)], " ", length(current_exceptions()))
finished = @async try error("handled") catch end
wait(finished)
println(length(current_exceptions(finished)))

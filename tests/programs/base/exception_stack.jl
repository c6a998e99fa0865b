# The exceptions being handled, as nested `catch` blocks start and end.
handled() = [entry.exception for entry in current_exceptions()]
throw_again() = rethrow()

function after_inner_catch()
    try
        throw(:outer)
    catch
        try throw(:inner) catch; println(handled()) end
        println(handled())
        throw_again()
    end
end

println(try after_inner_catch() catch e; (e, handled()) end, handled())
println(try (try throw(:cause) catch; throw(:effect) end) catch; handled() end, handled())

function leave_early()
    for turn in 1:2
        try throw(turn) catch; handled() == [1] && continue; break end
    end
    try throw(:jumped) catch; @goto onward end
    @label onward
    try throw(:last) catch; return handled() end
end
println(leave_early(), handled())

try throw(:mine) catch; println(fetch(@async handled()), handled()) end

@noinline deepest() = error("no")
@noinline middle() = (deepest(); nothing)
try
    middle()
catch
    try error("other") catch; identity(1) end
    println([(frame.func, frame.line) for frame in stacktrace(catch_backtrace())[2:3]])
    println(sprint(show, current_exceptions(; backtrace = false)))
end

tries = Ref(0)
shaky() = (tries[] += 1) < 3 ? error("again") : tries[]
println(retry(shaky; delays = zeros(5))(), collect(ExponentialBackOff(; n = 3, jitter = 0, max_delay = 1)))

function lonely end
Base.Experimental.register_error_hint(MethodError) do io, exception, types, keywords
    exception.f === lonely && print(io, "\nIt has no methods, not even for ", types[1], ".")
end
try lonely(1) catch e; println(sprint(showerror, e)) end

spread(x, record) = (x..., record..., 'c'...)
println(Base.return_types(spread, (Int8, @NamedTuple{a::Bool, b::Real})), spread(Int8(1), @NamedTuple{a::Bool, b::Real}((true, 2.5))))

# Once every `catch` has ended, there is nothing to rethrow.
for again in (() -> rethrow(), () -> rethrow(KeyError(1)))
    try again() catch e; println(e.msg) end
end

# Top-level code is interpreted at every level of the compiler, so its frame is always there.
println(last(stacktrace()).func, " ", last(backtrace()).line == @__LINE__)

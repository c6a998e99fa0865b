# Loggers see what is logged; a message below the level is not evaluated; tests can match the logs.
using Test, Logging
evaluated = Ref(0)
function work(n)
    @debug "hidden $(evaluated[] += 1)"
    @info "started" n twice = 2n
    for _ in 1:3
        @warn "once" maxlog = 1
    end
    n
end
logs, value = Test.collect_test_logs(() -> work(4))
println(value, " ", evaluated[], " ", [(log.level, log.message) for log in logs], " ", NamedTuple(logs[1].kwargs))
println(@test_logs (:info, "started") (:warn, r"^on") work(1))
println(@test_logs (:debug, "hidden 1") min_level = Logging.Debug match_mode = :any work(2))
buffer = IOBuffer()
with_logger(ConsoleLogger(buffer)) do
    fetch(@async @info "from a task" x = 1)
end
print(String(take!(buffer)))
@deprecate old_name(x) abs(x)
println(old_name(-1), " ", @test_deprecated(old_name(-2)), " ", @test_nowarn(3), " ", @test_warn("careful", (print(stderr, "be careful"); 4)))

struct Kept <: Test.AbstractTestSet
    results::Vector{Any}
end
Kept(description::String) = Kept([])
Test.record(set::Kept, result) = push!(set.results, result)
Test.finish(set::Kept) = map(result -> nameof(typeof(result)), set.results)
println(@testset Kept begin
    with_logger(NullLogger()) do
        @test_logs (:error, "other") work(1)
        @test_deprecated abs(1)
    end
    @test_warn "absent" 1
    @test 1 skip = true
    @test false broken = true
    @test true broken = true
    @test 1
    @test_throws r"^Arg" throw(ArgumentError("x"))
    error("outside")
end)

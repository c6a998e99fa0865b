# The message of each kind of exception.
function attempt(f)
    try
        f()
    catch e
        println(sprint(showerror, e))
    end
end

needs(; key) = key
attempt(() -> error("code ", 7))
attempt(() -> throw(ArgumentError("bad")))
attempt(() -> @assert 1 > 2)
attempt(() -> [1, 2][3])
attempt(() -> zeros(2, 2)[3, 1])
attempt(() -> [1, 2][2:3])
attempt(() -> Dict("a" => 1)["b"])
attempt(() -> 1 ÷ 0)
attempt(() -> Int(2.5))
attempt(() -> throw(DomainError(-1, "too small")))
attempt(() -> (1::String))
attempt(() -> (Int::String))
attempt(() -> 1 ? 2 : 3)
attempt(() -> no_such_name)
attempt(() -> Ref{String}()[])
attempt(needs)
attempt(() -> throw(DimensionMismatch("2 and 3")))
attempt(() -> something(nothing))
attempt(() -> convert(Nothing, 1))
attempt(() -> throw(:anything))
attempt(() -> try error("inner") catch; rethrow() end)
attempt(() -> try error("inner") catch; rethrow(KeyError(1)) end)
println((ErrorException("a"), ArgumentError("b"), DivideError(), KeyError(:k), BoundsError([1], 2)))

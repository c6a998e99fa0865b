# The values of blocks, and every way through `try`.
println((if false; 1 end, if false 1 elseif true 2 else 3 end, begin end, (1; 2), let; end,
         for _ in 1:2 end, while false end, try 1 catch; 2 end, try error() catch; 2 end,
         try 1 catch; 2 else 3 end, try 1 finally 2 end))

function through_finally(way)
    for turn in 1:2
        try
            try
                way == :continue && continue
                way == :break && break
                way == :return && return "returned"
                way == :throw && error("thrown")
            catch e
                print("catch ")
                rethrow()
            else
                print("else ")
            finally
                print("inner ")
            end
        finally
            print("outer ")
        end
    end
    "ended"
end
for way in (:none, :continue, :break, :return, :throw)
    println(try through_finally(way) catch e; e.msg end)
end

function rethrows_its_own()
    try
        error("first")
    catch
        try error("second") catch end
        rethrow()
    end
end
println(try rethrows_its_own() catch e; e.msg end)

function keeps_the_old_value()
    x = 1
    x = try 2 finally print(x, " ") end
    x = try error() catch; x + 1 end
end
println(keeps_the_old_value())

function search(rows)::Union{Float64,Nothing}
    for row in rows, x in row
        x < 0 && break
        x > 2 ? (return x) : continue
    end
    return
end
println(search([[1], [2, 3]]), " ", search([[-1], [3]]))
n = 0
while true
    global n += 1
    n < 3 || break
end
println(n, " ", try; if 1 end; catch e; typeof(e) end, " ", try; 1 && true; catch e; typeof(e) end)

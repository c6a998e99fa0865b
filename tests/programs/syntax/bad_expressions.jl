# Code as data that is malformed is refused, and the engine goes on.
function attempt(code)
    try
        println(eval(code))
    catch e
        e isa LoadError && (print("LoadError: "); e = e.error)
        println(e isa ErrorException ? e.msg : typeof(e))
    end
end
unset = Expr(:tuple)
resize!(unset.args, 1)
macro object() Ref(1) end
macro failing() throw(KeyError(1)) end
for code in (Expr(:call), Expr(:if, true), Expr(:unheard_of, 1), Expr(:for, 1, 2), Expr(:struct, 1, :S, 2),
             Expr(:using, 1), Expr(:function, :f, 1), Expr(:$, :x), esc(:x), Expr(:new, Vector{Int}),
             unset, :(@object()[]), :(@failing), :(@absent),
             :(function () @goto nowhere end), :(function () @label a; @label a end),
             :(function () try @goto a finally end; @label a end),
             :(function () @goto a; try @label a catch end end), Meta.parse("f("), :(1 + 1))
    attempt(code)
end

# A refusal shows the code that it is about.
for code in (:(1 + x += 2), :((::T,) = x), :(true(x) = x), :(f(a:b) = 1), :(f(k = 1, k = 2)), :(f(k = xs...)),
             :(Alias{1} = Int), :(import Base.@time as clock), :(a => b = 2),
             Expr(:import, Expr(:as, Expr(:., :Base, :sin), :(a.b))))
    println(try Core.eval(Module(), code) catch e; e.msg end)
end

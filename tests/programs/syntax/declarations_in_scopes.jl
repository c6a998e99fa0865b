# What declarations do in local scopes, and which ones are refused.
attempt(f) = try f() catch e; sprint(showerror, e) end
refusal(text) = println(attempt(() -> eval(Meta.parse(text))))

foreach(refusal, ["function twice(n); local n; end", "function sized(::Val{N}) where N; local N; end",
                  "[width = 3]", "(side = 1, 2 + 3)", "(; 4 = 5)", "(6, ; 7)", "print(; g(1))",
                  "outer(n) = @generated staged() = n"])
inner_hides(n) = let; local n = 2; n end
println(inner_hides(1))

module Own
remember(x) = (global floor; floor = x)
println(@isdefined(floor))
let
    global ceil
    println(@isdefined(ceil))
end
remember(3)
println(floor)
end

mentions(::T...) where {T} = (T; :fine)
println(mentions(1), " ", attempt(mentions))

function in_sight(a, ::Type{T}; k = 3) where {T}
    local unset
    for i in 1:1
        a += i
    end
    let k = "inner"
        return sort!(collect(Base.@locals); by = first)
    end
end
println(in_sight(1, Int))
println(Base.@locals)

global level::Int = 1
println(attempt(() -> setglobal!(Main, :level, 2.0)))
println(attempt(() -> setglobal!(Main, :level, 2, :not_atomic)))
println(setglobal!(Main, :level, 2, :release), " ", (Main.level = 3.0; level))

# The text of a MethodError, less the lines that say where a method is.
function explain(call)
    try
        call()
    catch e
        lines = split(sprint(showerror, e), '\n')
        foreach(println, filter(line -> !isempty(line) && !occursin("@ Main", line), lines))
    end
end

scale(x::Int, by::Vector{T}; exact = true) where {T<:Real} = 1
scale(x::T, by::T) where {T} = 2
scale(name::String, steps::Int...) = 3
explain(() -> scale(1, 2.0))
explain(() -> scale(1, [2.0]; fast = true))
explain(() -> invoke(scale, Tuple{Int,Any}, 1, 2))
explain(() -> invoke(scale, Tuple{String}, 1))
explain(() -> [1](2))

struct Gauge{T} end
(::Gauge{T})(reading::T) where {T} = reading
explain(() -> Gauge{Int}()("high"))

mix(a::Vector{T}, b) where {T<:Real} = 1
mix(a, b::Int) = 2
mix(a, b) = 3
explain(() -> mix([1], 1))

@dispatch raku pack
pack(n::subset(Int, iseven)) = 1
pack(n::Within{0:2}, label = "") = 2
pack(n::Rw{Int}) = 3
pack(n::Int; size::Int) = 4
pack(n::Int, spare::Int = "none") = 5
pack(n::String) = 6
pack() = 7
explain(() -> pack(3))

last_of_all(x) = @next_method()
explain(() -> last_of_all(1))

function too_new()
    @eval newcomer(x) = 1
    return newcomer(1)
end
try
    too_new()
catch e
    println(occursin("may be too new", sprint(showerror, e)), " ", occursin("invokelatest", sprint(showerror, e)))
end

for (type, value) in ((Symbol, 1), (Gauge{Int}, Gauge{Bool}()))
    text = try convert(type, value) catch e; sprint(showerror, e) end
    println(repr(first(split(text, "\n\n"))))
end

# Base64 and Serialization give back what they were given.
using Base64, Serialization
attempt(f) = try f() catch e; sprint(showerror, e) end

words = ["", "f", "fo", "foo", "foobar"]
println(base64encode.(words), " ", String.(base64decode.(base64encode.(words))) == words)
println(base64decode("/+\n8="), " ", attempt(() -> base64decode("A")))

function round_trip(x)
    io = IOBuffer()
    serialize(io, x)
    return deserialize(seekstart(io))
end

struct Tagged{T}
    tag::Symbol
    value::T
end
@enum Side port starboard
double(x) = 2x

for x in (1, -0.0, 'é', nothing, missing, (), (1, "a"), (a = 1, b = :c), Tagged(:t, 2 // 3), starboard, 1:3,
          double, sin, Base, Int, Union{Int,Nothing}, Tuple{Int,Vararg{Real}}, Vector, Tuple{}, Val(3))
    round_trip(x) === x || println("differs: ", x)
end
for x in ([1.5 2.5], Any[1, "a", [2]], Union{Int,Missing}[1, missing], Dict(:a => [1]), Set([1, 2]), trues(70),
          big(3)^80, BigFloat(1; precision = 70) / 3, r"a+"i, Vector{T} where {T<:Real})
    y = round_trip(x)
    isequal(y, x) && typeof(y) == typeof(x) || println("differs: ", x)
end

mutable struct Link
    next::Link
    Link() = new()
end
ring = Link()
println(isdefined(round_trip(ring), :next))
ring.next = ring
one, other = round_trip([ring, ring])
println(one === other === one.next !== ring)
mutable struct Branch
    parent::Union{Nothing,Branch}
    children::Vector{Branch}
end
trunk = Branch(nothing, [])
push!(trunk.children, Branch(trunk, []))
trunk = round_trip(trunk)
println(only(trunk.children).parent === trunk)
println(attempt(() -> deserialize(IOBuffer("other bytes"))))
println(attempt(() -> round_trip(let n = 1; x -> x + n end)) |> contains("no global name"))

# A short tour. Run it with `tools/dev run examples/tour.jl --stats`.

# A call chooses its method by the types of all its arguments.
abstract type Body end
struct Asteroid <: Body end
struct Ship <: Body
    name::String
end

collide(::Body, ::Body) = "they bounce"
collide(ship::Ship, ::Asteroid) = "$(ship.name) is holed"
collide(a::Ship, b::Ship) = "$(a.name) docks with $(b.name)"

bodies = Body[Asteroid(), Ship("Tern"), Ship("Skua")]
for (a, b) in ((1, 2), (2, 1), (2, 3))
    println(collide(bodies[a], bodies[b]))
end

# Generic code is compiled anew for each tuple of argument types.
function newton_sqrt(x)
    root = x
    for _ in 1:4
        root = (root + x / root) / 2
    end
    return root
end

println(newton_sqrt(2.0), "  ", newton_sqrt(2.0f0), "  ", newton_sqrt(2 // 1))

# So a number type of your own runs through the same code, unboxed. This one carries a derivative.
struct Dual <: Number
    value::Float64
    slope::Float64
end

Dual(x::Real) = Dual(x, 0)
Base.promote_rule(::Type{Dual}, ::Type{<:Real}) = Dual
Base.:+(a::Dual, b::Dual) = Dual(a.value + b.value, a.slope + b.slope)
Base.:/(a::Dual, b::Dual) = Dual(a.value / b.value, (a.slope * b.value - a.value * b.slope) / b.value^2)

println("the slope of sqrt at 2 is ", round(newton_sqrt(Dual(2, 1)).slope; digits = 6))

# A definition recompiles only what relied on the old one. Running code keeps its own world.
tax(price) = price ÷ 10
total(prices) = sum(price + tax(price) for price in prices)

function reform(prices)
    @eval tax(price) = price ÷ 5
    println("this call still sees ", total(prices), ", the next ", Base.invokelatest(total, prices))
end
reform([100, 200])

# Each function has a dispatch rule. Under Raku's, methods can select on values.
@dispatch raku describe
describe(::Is{0}) = "zero"
describe(::Within{1:9}) = "a digit"
describe(::subset(Int, iseven)) = "even, and " * @next_method()
describe(::Int) = "large"

println(join(map(describe, [0, 7, 12, 13]), "; "))

# A failed call is an error that can be caught.
try
    collide(Asteroid(), 3)
catch failure
    println(first(split(sprint(showerror, failure), '\n')))
end

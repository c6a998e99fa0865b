# Promotion with rules that are missing, added late, answered in both orders, or contradictory.
function attempt(f)
    try
        println(f())
    catch e
        println(sprint(showerror, e))
    end
end

struct Feet <: Number
    count::Int
end
lengthen(x) = x + 1

attempt(() -> lengthen(Feet(1)))
Base.promote_rule(::Type{Feet}, ::Type{Int}) = Feet
attempt(() -> lengthen(Feet(1)))
Base.:+(a::Feet, b::Feet) = Feet(a.count + b.count)
attempt(() -> (lengthen(Feet(1)), 2 + Feet(3), zero(Feet)))

struct Left <: Real end
struct Right <: Real end
Base.promote_rule(::Type{Left}, ::Type{Right}) = Left
Base.promote_rule(::Type{Right}, ::Type{Left}) = Right
attempt(() -> Left() + Right())
attempt(() -> Left() < Left())

# An integer type of the user's gets the derived division functions, and works inside Rational.
struct Whole <: Integer
    n::Int
end
Whole(w::Whole) = w
Base.promote_rule(::Type{Whole}, ::Type{Int}) = Whole
Base.show(io::IO, w::Whole) = print(io, w.n, "w")
Base.:-(a::Whole) = Whole(-a.n)
for name in (:+, :-, :*, :div, :rem)
    @eval Base.$name(a::Whole, b::Whole) = Whole($name(a.n, b.n))
end
for name in (:<, :<=)
    @eval Base.$name(a::Whole, b::Whole) = $name(a.n, b.n)
end
println((mod(Whole(-7), 2), fld(Whole(-7), 2), gcd(Whole(12), 18), lcm(4, Whole(6)), Whole(3)^4))
println(Whole(1) // Whole(6) + 1//3)

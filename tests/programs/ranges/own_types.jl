# A program's elements and ranges, through the hooks that packages use.

struct Metres <: Number
    value::Float64
end
Base.:+(a::Metres, b::Metres) = Metres(a.value + b.value)
Base.:-(a::Metres, b::Metres) = Metres(a.value - b.value)
Base.:*(k::Real, a::Metres) = Metres(k * a.value)
Base.:*(a::Metres, k::Real) = k * a
Base.zero(::Type{Metres}) = Metres(0)
Base._range(a::Metres, ::Nothing, b::Metres, n::Integer) = StepRangeLen(a, (b - a) * (1 / (n - 1)), n)
println(collect(range(Metres(0), Metres(3), 3)), " ", range(Metres(1); step=Metres(2), length=4)[end])

struct Floor <: Integer
    number::Int
end
Floor(x::Floor) = x
Base.:<(a::Floor, b::Floor) = a.number < b.number
Base.:+(a::Floor, b::Floor) = Floor(a.number + b.number)
Base.:-(a::Floor, b::Floor) = Floor(a.number - b.number)
Base.Int(x::Floor) = x.number
Base.show(io::IO, x::Floor) = print(io, "floor ", x.number)
println(collect(Floor(2):Floor(3)), " ", length(Floor(4):Floor(1)), " ", Floor(1) <= Floor(1))

struct Evens <: AbstractRange{Int}
    count::Int
end
Base.first(::Evens) = 2
Base.step(::Evens) = 2
Base.length(r::Evens) = r.count
Base.broadcasted(::Broadcast.DefaultArrayStyle{1}, ::typeof(/), r::Evens, x::Integer) = x == 2 ? (1:r.count) : collect(r) ./ x
println(Evens(4)[3], " ", Evens(4) ./ 2, " ", Evens(3) .+ 1, " ", sum(Evens(4)))

println(Base.OrderStyle(1.0), " ", Base.ArithmeticStyle(Int), " ", Base.ArithmeticStyle(Metres))
third = Base.TwicePrecision(1.0) / 3
println(abs(big(third) - big(1) / 3) < 1e-32, " ", Float64(3 * third))

# Functions of one number, powers of ℯ, and division derived from one method.
struct Exponent <: Number end
Base.exp(::Exponent) = :exp
println((ℯ^Exponent(), ℯ^0, ℯ^(0//1), ℯ^0im, ℯ^π == exp(π), MathConstants.e))
println((min(3), max(2.5), minmax(1), max([4]...), get(5, 1, 0), get(5, 2, 0)))

struct Steps end
Base.div(::Steps, n, mode::RoundingMode) = mode
println((Steps() ÷ 1, fld(Steps(), 1), cld(Steps(), 1)) == (RoundToZero, RoundDown, RoundUp))

# A dictionary can be made from a generator that cannot tell its length.
struct Countdown
    from::Int
end
Base.iterate(c::Countdown, n = c.from) = n == 0 ? nothing : (n, n - 1)
println(sort(collect(Dict(n => 1//n for n in Countdown(2)))))

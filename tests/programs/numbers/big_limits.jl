# BigInt and BigFloat: conversion at the edges, single rounding, precision, and sizes that are refused.
using Printf

function outcome(f)
    try
        return repr(f())
    catch e
        return string(typeof(e))
    end
end

two = big(2)
for f in (() -> Int(-two^63), () -> Int(two^63), () -> UInt128(two^128 - 1), () -> (two^64 + 5) % UInt8,
          () -> BigInt(1e20), () -> BigInt(0.5), () -> div(two, 0), () -> sqrt(-two), () -> parse(BigInt, "12x"),
          () -> two^(2^40), () -> two << 2^50, () -> factorial(two^70), () -> BigFloat(1; precision=2^50))
    println(outcome(f))
end

# Through a Float64 this would round twice, and down.
println(Float32(two^60 + two^36 + 1) > 2f0^60)
println(two^64 + 1 > 2.0^64, " ", hash(two^70) == hash(2.0^70), " ", hash(big"0.375") == hash(3//8))
println(Rational{BigInt}(Float64(π)) < π, " ", big(π) == π)

println((big"0.0001220703125", big"0.0000152587890625", big"123456.5", big"1234567.0", -big"0.0", big(1) / 0))
println(setprecision(() -> big(1) / 3, 24), " ", precision(big(1.0)))
@printf("%.30f %.3e\n", big(1) / 3, big(10)^400)
println(string(-two^70; base=16), " ", ndigits(big(10)^50), " ", digits(big(-120)), " ", binomial(big(100), 50))

# The collector frees what a long computation leaves behind.
function churn(rounds)
    total = big(0)
    for round in 1:rounds
        total += (two^100_000 + round) % 1024
    end
    return total
end
println(churn(1000))

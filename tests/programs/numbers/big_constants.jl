# A program's irrational constants, and big numbers that are changed in place.

Base.@irrational root2 1.4142135623730951 sqrt(big(2))
Base.@irrational tau 2 * big(π)
println((root2, Float32(tau), 2root2, root2 < 1.4142135623730951, 99//70 > root2, root2 < tau, tau == 2π))
println(BigFloat(root2; precision=20), " ", Float64(tau, RoundUp), " ", rationalize(Int8, root2))

third = big(1) / 3
println((setrounding(() -> Float64(third), BigFloat, RoundUp), Float32(third, RoundDown), signbit(BigFloat(-NaN))))
println((precision(BigFloat(; precision=70)), isnan(BigFloat()), deepcopy(third) == third, deepcopy(third) === third))

x = big(5)
alias, copied = x, deepcopy(x)
Base.GMP.MPZ.mul!(x, big(10)^200)
GC.gc()
println((ndigits(alias), alias % 7, copied, Base.GMP.MPQ.add!(big(1)//2, big(1)//3)))

println(parse(BigFloat, "10.1"; base=2), " ", precision(parse(BigFloat, "0.1"; precision=30)), " ", BigFloat(-7; precision=2))

# `missing` makes a result unknown, unless the other operand decides it.
println((2^missing, missing^2, missing % 2, 7 ÷ missing, missing * "a", xor(missing, true)))
println((sqrt(missing), round(missing; digits = 1), isodd(missing), -missing))
println((missing & false, missing | true, zero(Union{Int,Missing}), sum(Union{Int,Missing}[])))

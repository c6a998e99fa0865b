# Base.Ryu, and the sign of an infinite fraction's quotient.
using Base.Ryu
println((Ryu.writeshortest(1f23), Ryu.writeshortest(0.1, true), Ryu.writefixed(2.5, 0), Ryu.writefixed(-Inf, 2)))
println((Ryu.writefixed(1200.0, 3, false, true, false, UInt8(','), true), Ryu.writefixed(0.25, 4, false, false, false, UInt8(','), true)))
println((Ryu.writeexp(1500.0, 4, false, false, false, UInt8('E'), UInt8('.'), true), Ryu.writeexp(7.0, 0, true, false, true)))
bytes = zeros(UInt8, Ryu.neededdigits(Float64))
println(String(bytes[1:Ryu.writeshortest(bytes, 1, 6.02e23)-1]))
println(((1//0) / -2, big(-1//0) / big(-3//4), (1//0) // 5))

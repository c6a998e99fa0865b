# Infinities, NaNs and signed zeros in complex functions, and the edges of real ones.
attempt(f) = try f() catch e nameof(typeof(e)) end

println((asin(complex(-Inf, 3.0)), acos(complex(0.0, NaN)), acosh(complex(-Inf, Inf)), asinh(complex(NaN, -0.0))))
println((atanh(complex(Inf, NaN)), atan(complex(NaN, -Inf)), expm1(complex(-Inf, NaN)), tanh(complex(Inf, -Inf))))
println((sinh(complex(Inf, NaN)), cosh(complex(-Inf, 0.0)), attempt(() -> tan(complex(Inf, 1.0)))))
println((complex(2.0, -0.0)^0.0, complex(-2.0, 0.0)^2.0, 0.25^complex(0.5, 0.0), isfinite(atanh(complex(1.0, 1e-200)))))
println((sinpi(0.5 + 0im), cospi(1.0 + 0im), cispi(0.5 + 0im), sinc(0im), cosc(1), cosc(0.0), sinpi(5//6), sind(10^18 + 170)))

println((nextfloat(-0.0), prevfloat(0.0f0), nextfloat(-5e-324), nextfloat(Inf), nextfloat(-Inf), prevfloat(NaN)))
println(all(x -> nextfloat(x) === nextfloat(x, 1) && prevfloat(x) === nextfloat(x, -1), (1.0, -2.0f0, floatmax(), -floatmin())))
println((all(log10(10.0^k) == k for k in -20:22), log10(5e-324), log10(1.0), attempt(() -> log10(-1.0))))
points = [1.01^k for k in -200:7:200]
println(all(log10(x) == Float64(log10(big(x))) && abs(log1p(x) - log1p(big(x))) < 0.53 * eps(log1p(x)) for x in points))
println((reinterpret(UInt16, Float16(reinterpret(Float64, typemax(UInt64)))), bswap(bswap(1.5)), precision(Float32; base=10)))
println((isapprox(typemin(Int8), Int8(0)), isapprox(typemin(Int), 0.0; rtol=1), attempt(() -> mod2pi(2^60 - 1))))

println((gcdx(2//3, 1//2), gcdx(Int8(-12), UInt(100))[1], nextprod((2, 3), 100), attempt(() -> Base.checked_pow(10, 19))))
println((rationalize(0.5 + 0.25im), rationalize(Int8, 1000), round(Float64, -1//0), binomial(big(-3), big(2))))

fractions = (1//3, -2//7, 0//1, 3//4, (2^53 + 1)//1, 1//0, 1//typemax(Int))
floats = (1 / 3, nextfloat(1 / 3), -2 / 7, -0.0, 5e-324, 0.75, 2.0^53, Inf, -Inf, floatmax(), NaN)
println(all(f(x, y) == f(big(x), y) && f(y, x) == f(y, big(x)) for f in (<, <=, ==), x in fractions, y in floats))

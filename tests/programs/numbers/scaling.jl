# `ldexp` rounds once, whatever the power; `atan` of two numbers has every quadrant.
for x in (1.0, -1.5, prevfloat(2.0), floatmax(), nextfloat(0.0), 3nextfloat(0.0), nextfloat(floatmin()))
    print(all(p -> ldexp(x, p) === Float64(ldexp(big(x), p)), -2200:2200), " ")
end
println((ldexp(1.0, typemax(Int)), ldexp(-1.0, big(10)^30 * -1), ldexp(0.0, 5000), ldexp(1.5f0, -149)))

sides = (-Inf, -1e300, -7.0, -0.3, -1e-300, -0.0, 0.0, 1e-300, 0.3, 7.0, 1e300, Inf)
is_close(y, x) = abs(atan(y, x) - atan(big(y), big(x))) <= 2eps(atan(y, x)) && signbit(atan(y, x)) == signbit(y)
println(all(is_close(y, x) for y in sides, x in sides), " ", atan(NaN, 1.0))

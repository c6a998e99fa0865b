# Floats: rounding into Float16, printing, parsing, rounding to digits and exact comparison.

# A Float16 survives widening and printing, and a midpoint rounds to its even neighbour.
function float16_faults(step)
    faults = 0
    for bits in 0:step:0x7bfe
        x = reinterpret(Float16, UInt16(bits))
        above = nextfloat(x)
        middle = (Float64(x) + Float64(above)) / 2
        faults += Float16(Float64(x)) !== x
        faults += parse(Float16, string(x)) !== x
        faults += Float16(middle) !== (iseven(bits) ? x : above)
        faults += Float16(prevfloat(middle)) !== x
        faults += Float16(nextfloat(middle)) !== above
    end
    return faults
end
println(float16_faults(7), " ", Float16(65519.9), " ", Float16(65520))

println((999999.0, 1e6, 1e-4, 1e-5, 5e-324, -0.0, 1f10, 1.5f0, Float16(1000), NaN32, -Inf16))
compact(x) = sprint(show, x; context=:compact => true)
println(join(map(compact, (1 / 3, 123456.7, 100000.0, 1f0 / 3, 1e-7 / 3, 1.5 - 2im)), " "))
println(map(text -> tryparse(Float64, text), (" 1.5 ", "1,5", "1e400", "-inf", "0x1p-1", "")))

println((round(2.5), round(-0.5), round(2.5, RoundNearestTiesAway), round(-2.5, RoundNearestTiesUp), round(UInt8, 255.4)))
println((round(π; digits=3), floor(1234.5; digits=-2), round(0.00123456; sigdigits=3), round(1e300; digits=100)))
println((mod(-1.5, 1), rem(-1.5, 1), fld(-1.5, 1), rem(5.0, 3.0, RoundNearest), false * -Inf, min(0.0, -0.0), max(NaN, 1)))

println((2^53 + 1 > 2.0^53, typemax(Int) < 2.0^63, typemax(UInt128) < 2.0^128, 16777217 == 16777216f0, -1 < 0x00, 1 <= NaN))
println((1//10 < 0.1, 1//3 > 1 / 3, 1//0 == Inf, Float64(π) < π < Float32(π), isless(-0.0, 0), isequal(NaN, NaN32)))
println(length(unique(map(hash, (-2.0^63, typemin(Int), typemin(Int)//1, Int128(typemin(Int)), -2f0^63 + 0im)))))

println((cbrt(27), cbrt(-0.001), log10(1000), exp10(3), 2^-2, 1.1^10, sind(30), cosd(90), sinpi(1), mod2pi(-π / 2)))
println((frexp(12.0), exponent(5e-324), ldexp(1f0, 200), eps(1e3), prevfloat(Inf), nextfloat(-0.0, 2), modf(-2.5)))
println((Float32(0.1, RoundDown), Float32(0.1, RoundUp), Float64(π, RoundUp), Float32(-1e300, RoundToZero)))
println((hypot(2, 3, 6), hypot(3 + 4im, 12), hypot(NaN, Inf, 1), hypot(0, 0, 0), isfinite(hypot(1e300, 1e300, 1e300))))

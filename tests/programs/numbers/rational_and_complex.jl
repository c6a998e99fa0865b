# Fractions at the edge of overflow, and complex numbers on their branch cuts and at the ends of the range.
function outcome(f)
    try
        return repr(f())
    catch e
        return string(typeof(e))
    end
end

largest = typemax(Int)
for f in (() -> 6//-4, () -> 0//0, () -> 1//typemin(Int), () -> largest//1 + 1, () -> (largest//2) * (2//largest),
          () -> 1//0 + 1//0, () -> 1//0 - 1//0, () -> -(0x01//0x02), () -> (2//3)^-2, () -> mod(-7//2, 2),
          () -> round(5//2), () -> Int(7//2), () -> Rational{Int8}(0.1), () -> Rational{Int}(1e300),
          () -> rationalize(3.14159; tol=1e-3), () -> largest//3 < largest//2, () -> parse(Rational{Int}, "6//8"))
    println(outcome(f))
end

println((im, im^2, 1//2 + 3im, Complex(NaN, -Inf), Complex(1, typemin(Int)), (1 + 2im)//(3 + 4im), (1 + 2im) / (3 + 4im)))
println((sqrt(Complex(-4.0, 0.0)), sqrt(Complex(-4.0, -0.0)), sqrt(3 + 4im), log(Complex(-1.0, -0.0)), (-4.0 + 0im)^0.5))
println((Complex(2.0^1023, 2.0^1023) / Complex(2.0^1023, 2.0^1023), inv(Complex(0.0, 2.0^-600)) == -2.0^600 * im))
println(parse(ComplexF64, "1e-3 - 2im"), " ", round(1.26 - 2.5im; digits=1))

z = 0.3 - 0.4im
println(all(inverse(f(z)) ≈ z for (f, inverse) in ((exp, log), (expm1, log1p), (exp2, log2), (sin, asin), (cos, acos),
                                                   (tan, atan), (sinh, asinh), (cosh, acosh), (tanh, atanh))))
println(z^(1 + im) ≈ exp((1 + im) * log(z)), " ", cis(z) ≈ cos(z) + im * sin(z))

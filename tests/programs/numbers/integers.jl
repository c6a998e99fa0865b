# Fixed-width integers at their edges: wrapping, exact conversion, division and bits.
function outcome(f)
    try
        return repr(f())
    catch e
        return sprint(showerror, e)
    end
end

println(typemax(Int8) + Int8(1), " ", repr(-1 + 0x0000000000000000), " ", true + true, " ", repr(0x01 - 0x02))
for f in (() -> Int8(300), () -> UInt(-1), () -> Int(2.5), () -> Int(2.0^63), () -> Bool(2), () -> trunc(Int, NaN),
          () -> UInt8(-0.0), () -> 300 % Int8, () -> div(typemin(Int), -1), () -> rem(typemin(Int), -1),
          () -> Base.checked_add(typemax(Int8), Int8(1)), () -> gcd(typemin(Int), 0))
    println(outcome(f))
end

# With mixed signedness the result takes the dividend's; for mod, the divisor's.
for (x, y) in ((-7, 2), (7, -2), (-7, 0x02), (0x07, Int8(-2)))
    println((div(x, y), rem(x, y), fld(x, y), mod(x, y), cld(x, y)))
end
for mode in (RoundNearest, RoundNearestTiesAway, RoundNearestTiesUp, RoundFromZero)
    println([div(n, 2, mode) for n in (-5, -3, 3, 5)])
end

println(1 << 64, " ", -8 >> 100, " ", -1 >>> 60, " ", 8 << -2, " ", 1 << 0x03)
println(bitstring(bitreverse(0x0b)), " ", repr(bitrotate(0x81, 1)), " ", repr(bswap(0x1234)), " ", leading_zeros(1))
println(gcdx(240, 46), " ", invmod(3, 11), " ", invmod(0x03, 0x0b), " ", powermod(2, -1, 7), " ", lcm([4, 6, 10]))
println(binomial(66, 33), " ", binomial(-3, 3), " ", factorial(20), " ", isqrt(typemax(Int)), " ", isqrt(24))
println(nextpow(2, 17), " ", prevpow(10, 999), " ", digits(-123), " ", digits(6; base=-2), " ", ndigits(255; base=16))
println(string(-255; base=16, pad=4), " ", string(typemin(Int128)), " ", string(61; base=62), " ", mod1(12, 12))

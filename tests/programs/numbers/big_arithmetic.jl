# Sums and products at the edges of limbs, against the identities that other operations give.

const words = [0, 1, -1, 7, typemax(Int), typemin(Int)]
const bigs = [big.(words); [sign * (big(1) << bits) ⊻ low for sign in (1, -1) for bits in (64, 384, 448) for low in (0, 1)];
              ~(big(-1) << 128)]

println(all(x + y == (x ⊻ y) + ((x & y) << 1) && (x + y) - y == x && x - y == -(y - x) for x in bigs, y in bigs))
println(all(iszero(y) ? iszero(x * y) : divrem(x * y, y) == (x, 0) for x in bigs, y in bigs))
println(all(div(x, y) * y + rem(x, y) == x && abs(rem(x, y)) < abs(y) && rem(x, y) * x >= 0 for x in bigs, y in bigs if !iszero(y)))
println(all(x * x == x^2 for x in bigs))
println(all(f(x, n) == f(x, big(n)) && f(n, x) == f(big(n), x) for f in (+, -, *), x in bigs, n in words))
println(all(big(a) * b == Int128(a) * b && big(a) - b == Int128(a) - b for a in words, b in words))

const fractions = [a // b for a in (-6, 0, 1, 35) for b in (1, 4, 6, 35)]
terms(x) = (numerator(x), denominator(x))
println(all(terms(f(big(x), big(y))) == terms(f(x, y)) for f in (+, -, *), x in fractions, y in fractions))
println(big(1) // 0 + big(1) // 2, " ", big(1) // 2 - big(1) // 0)

println(all(powermod(oftype(modulus, x), power, modulus) == powermod(big(x), big(power), big(modulus))
            for x in (0, 2, -5, typemax(Int)), power in (16, 1001, typemax(Int)),
                modulus in (1, 3, 10, -7, 10^17 + 3, typemax(Int), typemax(UInt) - 58) if x >= 0 || modulus isa Int))

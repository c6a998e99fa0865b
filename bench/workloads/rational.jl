# The library's Rational: products and sums, checked and kept in lowest terms.
setup() = 100_000
function work(n)
    total = 0
    for i in 1:n
        r = (i % 97 + 1) // (i % 89 + 1) * (3 // 7) + 1 // (i % 13 + 1)
        total += numerator(r) + denominator(r)
    end
    return total
end

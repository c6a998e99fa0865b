# The library's Complex: a polynomial by Horner's rule at points along a line.
function horner(z, degree)
    value = zero(z)
    for k in 1:degree
        value = value * z + Complex(k, 1)
    end
    return value
end

setup() = 200_000
function work(n)
    total = 0.0
    for i in 1:n
        total += abs2(horner(Complex(i / n - 0.5, 0.5), 20))
    end
    return total
end

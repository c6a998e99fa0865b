# Closures made in a loop, composed, and passed to a higher-order function.
affine(slope, offset) = x -> slope * x + offset
compose(f, g) = x -> f(g(x))

function integrate(f, steps)
    total = 0.0
    for i in 1:steps
        total += f(i / steps)
    end
    return total / steps
end

setup() = 5000
function work(n)
    total = 0.0
    for i in 1:n
        shift = i / n
        total += integrate(compose(x -> x * x + shift, affine(shift, 1.0)), 1000)
    end
    return total
end

# A dotted expression that should fuse into one loop, with no temporary arrays.
setup() = 1000
function work(n)
    x = [i / n for i in 1:n]
    y = [1 - i / n for i in 1:n]
    z = zeros(n)
    for round in 1:30_000
        z .= 0.5 .* z .+ x .* y .- 0.25 .* x .^ 2
    end
    return sum(z)
end

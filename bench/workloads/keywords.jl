# Keyword arguments given, left out and reordered, which should cost nothing.
rescale(x; scale=1.0, offset=0.0, limit=2.0) = (y = scale * x + offset; y < limit ? y : limit)

setup() = 3_000_000
function work(n)
    total = 0.0
    for i in 1:n
        x = i / n
        total += rescale(x) + rescale(x; scale=3.0) + rescale(x; limit=1.25, offset=0.5)
    end
    return total
end

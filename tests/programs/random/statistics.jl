# Statistics over vectors, dimensions and iterators.
using Statistics

A = [1 2; 3 5; 8 2]
println((mean(A), mean(A; dims=1), mean(abs2, 1:3), mean(x for x in (1, 2)), mean([typemax(Int), typemax(Int)]) > 0))
println((var([1, 3, 8]), var(A; dims=1), std([1, 3]; corrected=false), varm([1, 3], 0), isnan(var(Float64[]))))
println((cov([1, 3, 8], [2, 5, 2]), cov(A), cor([1, 2, 3], [2, 4, 6]), cor([1 3; 2 2; 3 1])))
println((median([3, 1, 2]), median!([4, 1, 3, 2]), median(A; dims=1), median([1, missing]), median([NaN, 1]), middle(1:4)))
println((quantile(1:5, 0.25), quantile([4, 1, 3, 2], [0, 0.5]), quantile(1:4, (0.5, 1.0)), quantile(1:4, 0.25; alpha=0)))
println((mean!(zeros(1, 2), A), mean([[1, 2], [3, 4]])))

# Float ranges reach their ends, at any size, and stay ranges under arithmetic.

from, by = 0.7312941f0, 0.9137113f0
println(all(length(a:b:a+b) == 2 for a in (from, -from, 1.0f-3), b in (by, -by)))
println((collect(0.1:0.1:0.3), collect(range(1, 2, 3)), (0.1:0.1:1.0)[3:3:9] == [0.3, 0.6, 0.9], reverse(0.5:0.5:1.5)))

reaches(a, b, n) = (r = range(a, b, n); first(r) === a && last(r) === b && length(r) == n)
sizes = (floatmax(), 1e300, log(3), 1e-280)
println(all(reaches(-a, b, n) && reaches(a, b, n) for a in sizes, b in sizes, n in (2, 3, 10, 2^40)))
println((range(-π, 1π, 101)[51], collect(range(-1.5e-323, 1.5e-323, 7)) == (-3:3) .* 5e-324))

println(((0.1:0.1:0.3) .+ 1, 3 .* (0.1:0.1:0.2), (1:4) ./ 2, -(0.5:1.0:2.5), (1.0:0.1:1.2) + (1.0f0:0.2f0:1.4f0)))
println((sum(0:0.001:1), sum(0.0f0:0.1f0:10.0f0), convert(StepRangeLen{Float64}, 0.0f0:0.1f0:0.3f0), float(1:2)))
println((LinRange(0, 3, 4) / 3 == LinRange(0, 1, 4), LinRange{Int}(1, 7, 4)[3], eltype(range(big(0), 1, 3))))
println((0.3 in 0:0.1:1, 0.35 in 0:0.1:1, NaN in 0:0.1:1, range(; stop=1.0, step=0.25, length=3)))

narrow = IOContext(stdout, :limit => true, :displaysize => (24, 40))
foreach(n -> (show(narrow, "text/plain", LinRange(0, 1, n)); println()), (4, 101))
println(collect(range(-floatmax(), prevfloat(floatmax(), 3), 3))[2], " ", tanh(atanh(1.0 - 1im)))

# Sorting, searching, reducing along dimensions and moving elements about.
M = [3 1 4; 1 5 9]
v = [5, 3, 8, 3, 1]
println(sort(M; dims=2, rev=true), " ", sortperm(v; rev=true), " ", partialsort(v, 2), " ", sort([2.0, NaN, -0.0, 0.0, -Inf]), " ", sortslices([2 1; 1 9]; dims=1))
long = [(mod(37k, 11), k) for k in 1:500]
println(issorted(sort(long; by=first)), " ", sort(long; lt=(a, b) -> true) |> length, " ", sort(5:-1:1), " ", invperm([2, 3, 1]), " ", isperm([1, 1]))
println(searchsorted([1, 2, 2, 3], 2), " ", searchsorted([1, 3], 2), " ", searchsortedfirst([9, 5, 1], 5; rev=true), " ", searchsortedlast(0:0.5:2, 1.2), " ", insorted(3, [1, 3]))
println(findnext(==(3), v, 3), " ", findprev(==(3), v, 3), " ", findmax(M), " ", findmin(abs, [-3, 2]), " ", argmin([1.0, NaN]), " ", findmax(M; dims=1)[1], " ", indexin([3, 7], v))
println(sum(M; dims=2), " ", sum(abs2, M; dims=1), " ", minimum(M; dims=(1, 2)), " ", count(isodd, M; dims=1), " ", any(M .> 4; dims=1), " ", extrema(M; dims=2), " ", sum(zeros(0, 2); dims=1))
println(cumprod([1, 2, 3]), " ", accumulate(max, v), " ", accumulate(+, [1, 2]; init=0.5), " ", cumsum(Int8[100, 100]), " ", cumsum((1, 2, 3)), " ", diff(M; dims=2), " ", mapslices(sum, M; dims=1))
println(reverse(M), " ", reverse(M; dims=1), " ", circshift(v, 1), " ", circshift(M, (0, -1)), " ", permutedims(M), " ", rotl90(M), " ", permutedims(["a", "b"]))
println(repeat([1, 2], 2), " ", repeat([1, 2]; inner=2), " ", repeat([1, 2], 1, 2), " ", cat([1], [2]; dims=3), " ", cat([1], [2]; dims=(1, 2)), " ", stack([[1, 2], [3, 4]]), " ", reduce(hcat, [[1, 2], [3, 4]]))
println(union(v, [2.0]), " ", intersect(v, 1:3), " ", setdiff(v, [3]), " ", symdiff([1, 2], [2, 3]), " ", replace(v, 3 => 0), " ", replace([1, nothing], nothing => 0), " ", allequal([1, 1.0]))
println([1, 2] < [1, 3], " ", hash([1, 2]) == hash(1.0:2.0), " ", isequal([NaN], [NaN]), " ", map!(abs2, zeros(2), [1, 2]), " ", clamp!([1, 5, 9], 2, 8), " ", vcat(), " ", ["a" 1; 2 :b])

# Long vectors of machine numbers are sorted by radix; `by` makes the same sort compare instead.
floats = [[tan(k) for k in 1:600]; NaN; -0.0; 0.0; -Inf; -NaN; Inf]
integers = [[k * 0x9e3779b97f4a7c15 % Int for k in 1:600]; typemin(Int); typemax(Int)]
println([isequal(sort(items), sort(items; by=x -> x)) for items in (floats, integers, mod.(integers, 7), fill(3, 600))])

# Bad sizes, shapes and indices throw errors that show the values.
A = [1 2 3; 4 5 6]
for f in (() -> zeros(-1), () -> Matrix{Int}(undef, 2^40, 2^40), () -> Vector{Int}(undef, 2^62),
          () -> A[3, 1], () -> A[7], () -> A[:, 0:1], () -> [1, 2, 3][[true, false]], () -> (1:3)[4],
          () -> view(A, 1, :)[4], () -> A[1.5], () -> A[true], () -> A + A', () -> A .+ [1, 2, 3],
          () -> A * A, () -> A * [1, 2], () -> reshape(A, 4, 2), () -> reshape(A, 4, :),
          () -> (A[1, :] = [1, 2]), () -> (A[:, :] = ones(3, 2)), () -> (A[1, :] = 0), () -> (A[1, :] .= 1:2),
          () -> 1:0:2, () -> range(0, 1; length=1), () -> resize!([1], -1), () -> insert!([1], 3, 0),
          () -> deleteat!([1, 2, 3], [2, 1]), () -> only([1, 2]), () -> first(x for x in ()),
          () -> copyto!(zeros(2), 2, [1, 2], 1, 2), () -> permutedims(A, (1, 1)), () -> rand(1:0))
    try
        println("no error: ", f())
    catch e
        println(sprint(showerror, e))
    end
end

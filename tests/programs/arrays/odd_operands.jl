# Operands for which the general definitions of `\` and `norm` would call themselves without end.
using LinearAlgebra
println([3.0, 4.0] \ [6.0, 8.0] ≈ 2, " ", [1, 0] \ [2 1; 4 2] ≈ [2 1])
for f in (() -> [1, 2] \ [1, 2, 3], () -> norm("a"), () -> normalize(['a']))
    println(try f() catch e; typeof(e) end)
end

# Beside other indices, a mask of several dimensions may be smaller than what it covers.
cube = reshape(1:24, 2, 3, 4)
for f in (() -> cube[trues(2, 2), 2], () -> cube[trues(3, 2), 2], () -> cube[trues(2, 3, 3)],
          () -> cube[9, [true, false, true], 1], () -> stack(Iterators.filter(isodd, 1:3) for _ in 1:2))
    println(try f() catch e; e isa MethodError ? e.f : sprint(showerror, e) end)
end

# `@view`, `@views` and `@.` evaluate each part once, and leave alone what is no array access.
calls = Ref(0)
grid = [1 2 3; 4 5 6]
counted(x) = (calls[] += 1; x)
println(@view(counted(grid)[end, begin+1:end]), " ", calls[])
println(@view grid[(1,)..., end])
@views grid[1, counted(2:end)] .+= grid[2, 1:end-1]
println(grid, " ", calls[])
@views begin
    first_row(m) = m[1, :]
    grid[2, 1] = sum(grid[:, 3])
end
println(first_row(grid) isa SubArray, " ", grid[2, 1], " ", @views (1, 2, 3)[2:end])
xs = [1.0, 4.0]
println(@. sqrt(xs) + $sum(xs) < 7 && xs > 0)
println(@. let scale = 2; scale * xs end)
ys = zeros(2)
@. ys = xs^2
@. ys -= 1
println(ys)

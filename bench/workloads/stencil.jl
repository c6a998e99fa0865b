# Five-point relaxation on a matrix: bounds-checked indexing in two dimensions.
function relax!(next, grid)
    for j in 2:size(grid, 2)-1, i in 2:size(grid, 1)-1
        next[i, j] = 0.25 * (grid[i-1, j] + grid[i+1, j] + grid[i, j-1] + grid[i, j+1])
    end
end

setup() = 150
function work(n)
    grid = [Float64(i * j % 17) for i in 1:n, j in 1:n]
    next = copy(grid)
    for round in 1:500
        relax!(next, grid)
        relax!(grid, next)
    end
    return sum(grid)
end

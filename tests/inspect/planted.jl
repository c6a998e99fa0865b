abstract type Shape end
struct Polygon{N} <: Shape; side::Float64; end
perimeter(p::Polygon{N}) where {N} = N * p.side

function total(shapes)
    sum = 0.0
    for shape in shapes
        sum += perimeter(shape)::Float64
    end
    return sum
end

function halved(n)
    x = 1
    for i in 1:n
        x /= 2
    end
    return x
end

leaf(x) = x + 1
middle(x) = 2leaf(x)
top(x) = middle(x) - 1

pick(x, y) = 0
pick(x::Int, y) = 1
pick(x, y::Int) = 2

shapes = Shape[Polygon{3}(1), Polygon{4}(1), Polygon{5}(1), Polygon{6}(1), Polygon{7}(1)]
println(total(repeat(shapes, 100)), halved(10), top(1))
leaf(x) = x + 2
println(top(1), "</script><b id='planted'>")

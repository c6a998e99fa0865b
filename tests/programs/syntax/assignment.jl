# Every form of assignment, its value, and the order in which its parts are evaluated.
note(x) = (print("<", x, ">"); x)
mutable struct Cell
    value::Float64
end
function unpacking()
    a = b = 1
    a, b = b + 1, a
    (c, (d, e)), f = (1, [2, 3]), 4
    letter, letters... = "abc"
    head, middle..., tail = (1, 2, 3, 4)
    _, _, third = 10, 20, 30
    sole, = (7, 8)
    (; x, y) = (y = 1, x = 2, z = 3)
    p::Float64, q = 1, 2
    println((a, b, c, d, e, f, letter, letters, head, middle, tail, third, sole, x, y, p, q))
end
unpacking()

function values_of_assignments()
    cell, v = Cell(0), [0.0, 0.0]
    local typed::Float64
    println((cell.value = 2), " ", (v[1] = 3), " ", (typed = 4), " ", typed)
end
values_of_assignments()

function order()
    v, cell = [1, 2, 3], Cell(1)
    note(v)[note(2)] += note(10)
    println()
    v[note(1)] = note(5)
    println()
    v[end], v[begin], cell.value = v[begin], v[end], 2
    cell.value *= 2
    v[end ÷ 2] -= 1
    println(v, " ", cell)
    x = 1
    println(x + (x = 10) + x)
end
order()

const ONE, TWO = 1, 2
const HALF::Float32 = 1 / 2
Table{T} = Vector{Tuple{Int,T}}
limit::Int = 3.0
limit = 4.0
println((ONE, TWO, HALF, Table{Char}, limit))

# A call among the targets defines a function that gives its item.
(leading(), trailing()...) = [1, 2, 3]
readers = Function[]
for turn() in 1:2
    push!(readers, turn)
end
println(leading(), " ", trailing(), " ", trailing() === trailing(), " ", [f() for f in readers])

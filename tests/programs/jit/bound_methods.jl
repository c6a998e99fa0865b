# A call whose every method is bound behind a guard still fails for other types, and hears of new methods.
abstract type Shape end
struct Square <: Shape; side::Float64 end
struct Dot <: Shape end
struct Blob <: Shape end
struct Smear <: Shape end
area(s::Square) = s.side^2
area(::Dot) = 0

const visits = Ref(0)
function total(shapes)
    sum = 0.0
    for shape in shapes
        visits[] += 1
        sum += area(shape)
    end
    sum
end

function report(shapes...)
    precompile(total, (Vector{Shape},))
    visits[] = 0
    println(try total(Shape[shapes...]) catch error; error isa MethodError ? error.args : error end, " ", visits[])
end

report(Square(2), Dot(), Square(1))
report(Square(2), Blob(), Square(1))
area(s::Shape) = (visits[] += 10; throw(s))
report(Square(2), Blob(), Square(1))
area(::Blob) = 0.5
report(Square(2), Blob(), Square(1))
report(Blob(), Smear())

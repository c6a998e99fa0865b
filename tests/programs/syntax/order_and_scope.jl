# Corners of parsing, scope and the order of evaluation.
println(- /(1, 4), " ", :$, " ", size([;;]), " ", size([1 2;]), " ", [1 2 ;;
                                                                     3])
a ⪯ b = a < b
a ⭄ b = (a, b)
println(1 ⪯ 2, 1 ⭄ 2 ⭄ 3, max((((1, 2), (3,))...)...))
width(::Array{_,N}) where {_,N} = N
println(width(zeros(1, 1, 1)), (var"a b" = 1,).var"a b")

for T in (Int, Float64)
    Both{S} = Union{S,T}
    test(::T) = "own"
    test(_) = "other"
    println(test(one(T)), " ", test('c'), " ", Both{Char})
end
let
    struct Token; n::Int; end
    Token() = Token(0)
    println(Token())
end

function converted(x)::Int
    try
        return x
    catch
        return 0
    finally
        print("left ")
    end
end
println(converted(2.0), " ", try converted(2.5) catch e; typeof(e) end)
println([(i += 1; i * j) for i in 1:2 for j in 1:2])
try missing_function(print("argument first ")) catch e; println(e.var) end
try error() finally print("finally ") catch; print("catch ") end
println()

gathered(a, rest... = 5; k = 0) = (a, rest, k)
counted(rest::Core.Vararg{Int}) = length(rest)
println(gathered(1), gathered(1, 2, 3; k = 4), counted(1, 2), (((a, b)::Pair -> a + b))(1 => 2))
swapped = [1, 2]
swapped[2], swapped[1] = swapped
struct Keyed end
Base.getindex(::Keyed, i; k = 0) = i + k
var"'ᵀ"(x) = -x
println(swapped, Keyed()[1, k = 2], 3'ᵀ, " ", Meta.lower(Main, :(1 = 2)).head, " ", eval(Meta.lower(Main, :(1 + 2))))

println(1.5e−2)

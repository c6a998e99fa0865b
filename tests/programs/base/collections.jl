# Dictionaries and sets through growth, deletion and copying.
attempt(f) = try println(repr(f())) catch e println(sprint(showerror, e)) end
sorted(collection) = sort(collect(collection))

squares = Dict{Int,Int}()
for n in 1:1000
    squares[n] = n^2
    n % 3 == 0 && delete!(squares, n - 1)
end
println((length(squares), sum(keys(squares)), squares[1000], haskey(squares, 2), getkey(squares, 3.0, nothing)))
filter!(entry -> entry.first < 5, squares)
println(sorted(squares), " ", pop!(squares, 7, :none), " ", length(empty!(copy(squares))), " ", length(squares))
while !isempty(squares)
    pop!(squares)
end
attempt(() -> squares)
attempt(() -> squares[4])
attempt(() -> pop!(squares))

println((Dict(1 => 2), Dict(1 => true), Dict{Any,Any}("a" => 1), Dict(zip([:k], [1.5])), Dict([(1, 'a')]), Dict()))
println((typeof(Dict(1 => 1, 2 => 2.5)), typeof(Dict(1 => 1, 2 => nothing)), keytype(squares), eltype(squares)))
println((keys(Dict(:a => 1)), values(Dict(:a => 1)), mergewith(+, Dict(1 => 1), Dict(1 => 2)), [Dict(1 => 2)]))
println((Dict(1 => 2) == Dict(1.0 => 2), hash(Dict(1 => 2, 3 => 4)) == hash(Dict(3 => 4, 1 => 2))))
grid = Dict{Tuple{Int,Int},Char}()
grid[1, 2] = '#'
println(grid, " ", grid[1, 2], " ", findall(==('#'), grid))
display(Dict(:a => [1, 2]))
circular = Dict{Int,Any}()
circular[1] = circular
println(circular)

twins = [[1], [1]]
println((length(IdDict(twin => 0 for twin in twins)), length(Dict(twin => 0 for twin in twins)), IdDict(:a => 1)))

println((Set([1]), Set{Any}([1]), Set{Int}(), Set("aa"), [Set([1])], Set([1]) ⊆ Set([1, 2]), Set([1]) < Set([1])))
println(sorted(Set(1:3) ∪ [4]), sorted(Set(1:3) ∩ (2:9)), sorted(symdiff(Set(1:3), 3:4)), union((1, 2), [2, 3]))
println((isdisjoint(1:2, 3:4), issetequal([1, 2], [2, 1, 1]), sorted(filter(isodd, Set(1:4))), sum(Set(1:4))))
display(Set([:only]))

mutable struct Node
    items::Vector{Int}
    next::Union{Nothing,Node}
end
ring = Node([1], nothing)
ring.next = Node(ring.items, ring)
twin = deepcopy(ring)
println((twin.next.next === twin, twin.items === twin.next.items, twin.items === ring.items, deepcopy(Dict(1 => [2]))))
println(ring)

bits = BitSet([100, 3, -70])
println((3.0 in bits, pop!(bits), bits, union(bits, [5]), intersect(bits, [3]), bits == Set([3, -70])))

# A copy keeps the order, also when it converts the values.
println(collect(keys(Dict{Int,Float64}(squares))) == collect(keys(squares)), " ",
        collect(keys(IdDict{Any,Real}(IdDict(squares)))) == collect(keys(IdDict(squares))))
attempt(() -> Dict{Int,Int}(Dict(1 => 0.5)))
attempt(() -> (haskey(WeakKeyDict(), nothing), getkey(WeakKeyDict(), nothing, 1)))
attempt(() -> get(WeakKeyDict(), nothing, 1))
println(foldr(tuple, (a = 1, b = 2.0, c = '3')), " ", sum((a = 1, b = 2.0)))

# A vector grows and shrinks at both ends and in the middle.
v = collect(1:5)
push!(v, 6, 7)
pushfirst!(v, -1, 0)
println(v, " ", popfirst!(v), " ", pop!(v), " ", popat!(v, 2), " ", popat!(v, 99, :none))
println(insert!(v, 2, 10), " ", insert!(v, length(v), 20))
println(deleteat!(v, 2:3), " ", deleteat!(copy(v), [1, 3]), " ", deleteat!(copy(v), isodd.(v)))
println(splice!(v, 2, [7, 8, 9]), " ", splice!(v, 1:2), " ", splice!(v, 2:1, 0), " ", v)
println(append!([1], 2:3, (4, 5), k^2 for k in 3:4), " ", prepend!([3], [1, 2]), " ", keepat!([5, 6, 7], [1, 3]))
w = [1, 2]
println(append!(w, w), " ", append!(w, view(w, 1:2)), " ", resize!(w, 3), " ", empty(w), " ", sizehint!(w, 100))

function churn(rounds)
    queue = String[]
    for i in 1:rounds
        push!(queue, "b$i")
        pushfirst!(queue, "f$i")
        i % 3 == 0 && popfirst!(queue)
        i % 5 == 0 && pop!(queue)
    end
    return length(queue), queue[1:2], queue[end]
end
println(churn(3000))

names = ["a", "b", "c"]
pop!(names)
resize!(names, 3)
println(names, " ", isassigned(names, 2), " ", isassigned(names, 3), " ", isassigned(names, 4))

flags = falses(2)
push!(flags, true)
println(flags, " ", typeof(flags), " ", typeof([flags; trues(1)]), " ", typeof(flags[1:2]), " ", count(flags))

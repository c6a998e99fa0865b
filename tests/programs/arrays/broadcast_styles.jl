# Broadcasting over every kind of argument, and into a user's container.
println((1, 2) .+ 1, " ", (1,) .+ (1, 2), " ", fill(1) .+ 1, " ", Ref(2) .* (1, 2), " ", isa.([1, 2.0], Int), " ", convert.(Float32, (1, 2)), " ", (:a, :b) .=> (1, 2))
println(typeof([1, 2] .> 1), " ", typeof([1 2] .== [1, 2]), " ", typeof(map(isodd, [1])), " ", [1, missing] .+ 1, " ", map(.+, [[1]], [[2]]), " ", Set([1]) .+ 1)
println([[1, 2], [3]] .* 2, " ", getindex.([(1, 2), (3, 4)], 2), " ", (1:2) .* (1:2)', " ", zeros(0) .+ 1, " ", ([1, 5] .> 2) .|| false, " ", tuple.(1:2, "a"))
Z = zeros(Int, 2, 2, 2)
Z .= [1, 2] .* [1 10] .+ reshape([0, 100], 1, 1, 2)
println(Z)

struct Tagged{T,N} <: AbstractArray{T,N}
    data::Array{T,N}
    tag::Symbol
end
Base.size(A::Tagged) = size(A.data)
Base.getindex(A::Tagged{T,N}, index::Vararg{Int,N}) where {T,N} = A.data[index...]
Base.setindex!(A::Tagged{T,N}, x, index::Vararg{Int,N}) where {T,N} = A.data[index...] = x
Base.BroadcastStyle(::Type{<:Tagged}) = Broadcast.ArrayStyle{Tagged}()
Base.similar(node::Broadcast.Broadcasted{Broadcast.ArrayStyle{Tagged}}, ::Type{T}) where {T} =
    Tagged(similar(Array{T}, axes(node)), tag_of(node))

tag_of(A::Tagged) = A.tag
tag_of(node::Broadcast.Broadcasted) = something(map(tag_of, node.args)...)
tag_of(other) = nothing

result = [10, 20] .+ Tagged([1 2; 3 4], :kept) ./ 2
println(result, " ", result.tag, " ", typeof(result))

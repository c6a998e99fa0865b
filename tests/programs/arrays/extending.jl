# The steps of indexing and broadcasting that a user's type can take over.
using Base.Broadcast: Broadcasted, AbstractArrayStyle, DefaultArrayStyle, broadcasted, instantiate

struct Ends end
Base.to_indices(A, remaining, indices::Tuple{Ends,Vararg{Any}}) =
    ([first(remaining[1]), last(remaining[1])], to_indices(A, Base.tail(remaining), Base.tail(indices))...)
A = reshape(collect(1:24), 2, 3, 4)
println(A[1, Ends(), Ends()], " ", A[Ends()], " ", view(A, 2, 2, Ends()))

# Indices that cover several dimensions, among others.
println(A[[true false true; false false true], 2], " ", A[2, [CartesianIndex(1, 1), CartesianIndex(3, 4)]])
A[[CartesianIndex(1, 1), CartesianIndex(2, 2)], 1:2] = [-1 -2; -3 -4]
println(A[:, 1:2, 2], " ", checkbounds(Bool, A, trues(2, 2), 1), " ", CartesianIndices(A)[2:2, :, 1:2:3])

struct Tagged{T} <: AbstractVector{T}
    data::Vector{T}
end
Base.size(v::Tagged) = size(v.data)
Base.getindex(v::Tagged, i::Int) = v.data[i]
Base.setindex!(v::Tagged, x, i::Int) = v.data[i] = x
Base.dataids(v::Tagged) = Base.dataids(v.data)
struct TaggedStyle <: AbstractArrayStyle{1} end
TaggedStyle(::Val{N}) where {N} = N <= 1 ? TaggedStyle() : DefaultArrayStyle{N}()
Base.BroadcastStyle(::Type{<:Tagged}) = TaggedStyle()
Base.similar(node::Broadcasted{TaggedStyle}, ::Type{T}) where {T} = Tagged(Vector{T}(undef, length(node)))
function Base.copyto!(v::Tagged, node::Broadcasted{Nothing})
    print("into ")
    return invoke(copyto!, Tuple{AbstractArray,Broadcasted{Nothing}}, v, node)
end
Base.mapreduce(f, op, v::Tagged; options...) = (print("own "); mapreduce(f, op, v.data; options...))

t = Tagged([1, 2, 3])
println(typeof(t .+ (1, 2, 3)), " ", typeof(t .* [1 2]), " ", sum(t), " ", maximum(abs, t; init=9))
t .= view(t.data, 3:-1:1)
println(t)

node = instantiate(broadcasted(+, broadcasted(*, [1, 2], 10), [1 2 3]))
flat = Broadcast.flatten(node)
println(axes(node), " ", node[2, 3], " ", sum(node; dims=1), " ", length(flat.args), " ", flat.f(1, 2, 3))

calls = Ref(0)
counted(x) = (calls[] += 1; true)
println([false, true, false] .&& counted.([1, 2, 3]), " ", calls[])

# Views.
P = PermutedDimsArray(A, (3, 1, 2))
println(size(P), strides(P), " ", strides(reshape(view(A, :, :, 1:2:3), 6, 2)), " ", P[4, 2, 3])
println(eachslice(A; dims=(3, 1))[4, 2], " ", size(eachslice(A; dims=2, drop=false)))
println(reinterpret(reshape, Int, [(1, 2), (3, 4)]), " ", reinterpret(NTuple{3,UInt8}, UInt16[0x0201, 0x0403, 0x0605]))
println(hvncat((1, 2, 2), true, 1, 2, 3, 4), " ", hvncat(((2, 1), (3,)), true, 1, 2, [3 4]))
show(IOContext(stdout, :limit => true, :displaysize => (9, 30)), "text/plain", reshape(101:400, 10, 30) .+ 0)
println()

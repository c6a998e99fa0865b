# An array whose axes start anywhere keeps them through every function that makes a like array.
struct Moved{T,N} <: AbstractArray{T,N}
    data::Array{T,N}
    starts::NTuple{N,Int}
end
const Span = Base.IdentityUnitRange{UnitRange{Int}}
const AnyAxis = Union{Integer,AbstractUnitRange}
Base.size(A::Moved) = size(A.data)
Base.axes(A::Moved) = map((n, start) -> Span(start:start+n-1), size(A), A.starts)
Base.getindex(A::Moved{T,N}, I::Vararg{Int,N}) where {T,N} = A.data[(I .- A.starts .+ 1)...]
Base.setindex!(A::Moved{T,N}, x, I::Vararg{Int,N}) where {T,N} = A.data[(I .- A.starts .+ 1)...] = x

# These take plain sizes too, and lean on the prelude's methods for those being more specific.
extent(axis) = axis isa Integer ? axis : length(axis)
start(axis) = axis isa Integer ? 1 : first(axis)
Base.similar(A::AbstractArray, ::Type{T}, shape::Tuple{AnyAxis,Vararg{AnyAxis}}) where {T} =
    Moved(similar(A, T, map(extent, shape)), map(start, shape))
Base.similar(::Type{A}, shape::Tuple{AnyAxis,Vararg{AnyAxis}}) where {A<:AbstractArray} =
    Moved(Array(similar(A, map(extent, shape))), map(start, shape))
Base.reshape(A::AbstractArray, shape::Tuple{Vararg{Union{AnyAxis,Colon}}}) =
    Moved(collect(reshape(A, map(extent, shape))), map(start, shape))

describe(A) = println(map(first, axes(A)), " ", collect(A))
attempt(f) = try f() catch failure; println(typeof(failure)) end

v = Moved([30, 10, 20], (-1,))
M = Moved([1 2 3; 4 5 6], (0, 10))
foreach(describe, (v .+ 1, v .> 15, -v, [x for x in v], map(string, v), sort(v), reverse(v), cumsum(v)))
foreach(describe, (sortperm(v), circshift(v, 1), v[:], v[0:1], view(v, :), v[v.>15], filter(>(15), v)))
foreach(describe, (sum(M; dims=1), maximum(M; dims=2), permutedims(M), M[:, 11], view(M, 1, :), vec(M)))
foreach(describe, (M .* Moved([10, 100], (0,)), reverse(M; dims=2), accumulate(+, M; dims=2)))
foreach(describe, (mapslices(reverse, M; dims=1), stack([v, v]), reshape(1:4, 2, :), reshape(1:4, 0:1, 5:6)))
println((findmax(v), findlast(>(15), v), findall(isodd, M), searchsortedfirst(sort(v), 20), partialsort(v, 0)))
println((v[begin], M[4], M[end, begin], keys(v)[0], LinearIndices(M)[1, 11], first(v, 2), hash(v) == hash(v.data)))
println(summary(M), " ", M)
display(Moved(reshape([1, 2], 1, 1, 2), (0, 0, 7)))

w = copy(v)
w[0:1] .= v[-1:0]
w .+= view(w, :)
describe(w)
attempt(() -> v .+ [1, 2, 3])
attempt(() -> v + [1, 2, 3])
attempt(() -> Vector(v))
attempt(() -> v[[true, false, true]])
attempt(() -> sum!(zeros(Int, 2, 1), M))

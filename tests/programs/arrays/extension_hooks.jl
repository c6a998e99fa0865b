# The hooks by which a user's iterable, range or container joins in.
using Statistics

struct Squares
    count::Int
end
Base.iterate(s::Squares, i=1) = i > s.count ? nothing : (i * i, i + 1)
println(mean(Squares(3)), " ", var(Squares(2)), " ", unique(Squares(2)), " ", median(x + 1 for x in Squares(3)))

struct Span <: AbstractUnitRange{Int}
    low::Int
    high::Int
end
Base.first(s::Span) = s.low
Base.last(s::Span) = s.high
println(Span(2, 4), " ", Span(2, 4)[2], " ", collect(Span(2, 4)), " ", sum(Span(2, 4)))

struct Steps <: AbstractVector{Int} end
Base.size(::Steps) = (2,)
Base.getindex(::Steps, i::Int) = i
struct StepStyle{N} <: Broadcast.AbstractArrayStyle{N} end
StepStyle{M}(::Val{N}) where {M,N} = StepStyle{N}()
Base.BroadcastStyle(::Type{Steps}) = StepStyle{1}()
Base.broadcasted(::StepStyle{N}, ::typeof(-), operands...) where {N} = "difference in $N"
Base.showarg(io::IO, ::Steps, outermost) = print(io, "steps")
println(Steps() .- 1, " ", Steps() .- [1 2], " ", Steps() .+ 1, " ", summary(Steps()))

A = [1 2 3; 4 5 6]
println(view(A, :, 1:2) isa StridedMatrix, " ", view(A, [1], 1) isa StridedVector, " ", strides(view(A, 1, 1:2:3)), " ", sizeof(view(A, :, 1)))
println(maximum!([0, 0], A), " ", count!([0 0 0], A .> 2), " ", copyto!(zeros(Int, 2, 2), CartesianIndices((1:1, 1:2)), A, CartesianIndices((2:2, 2:3))))
println(intersect(1:2:9, 1:3:9), " ", all(collect(intersect(a, b)) == filter(in(b), a) for a in (1:2:30, 20:-3:-5, 4:9, 1:0), b in (0:4:40, 11:-1:2, 7:5:6, 50:60)))
println(map(+, 1, 2), " ", zip(1:2, "a"), " ", enumerate([5]), " ", promote_shape((2,), (2, 1)), " ", Array{Union{Nothing,Int}}(nothing, 1))

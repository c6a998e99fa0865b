# Corners of Base and Test that packages lean on.
using Test

struct Metres
    value::Int
end
Base.rem(a::Metres, b::Metres) = Metres(rem(a.value, b.value))
Base.mod(a::Metres, b::Metres) = Metres(mod(a.value, b.value))
Base.:-(a::Metres) = Metres(-a.value)
println([rem(Metres(-5), Metres(2), mode).value for mode in (RoundToZero, RoundDown, RoundUp)])
println(sinc(0), " ", sinc(3), " ", sinc(0.0))
println(zero([1.5, missing]), " ", zero([[1], [2, 3]]))
println(isimmutable(1), " ", isimmutable([]))

struct Bag{T}
    items::Vector{T}
end
Base.empty(::Bag, ::Type{T}) where {T} = Bag(T[])
Base.push!(bag::Bag, x) = (push!(bag.items, x); x)
println(Base.grow_to!(Bag(Union{}[]), (x for x in (1, 2.5))))

println(Base._foldoneto((total, k) -> (total..., k), (), Val(3)), " ", Base.to_dim(Base.OneTo(4)))
high, low = Base.Math._log_ext(reinterpret(UInt64, 10.0))
println(high == log(10.0), " ", abs(big(high) + low - log(big(10))) < 1e-30)

shared = zeros(10)
println(Base.summarysize(shared), " ", Base.summarysize([shared, shared]), " ", Base.summarysize((1, "abc")))
ring = Any[]
println(Base.summarysize(push!(ring, ring)))

# A command stops only the code that reaches it.
launch(really) = really ? `ls` : "not run"
println(launch(false))
println(try launch(true) catch problem; problem.msg end)

Base.@assume_effects unmarked() = 1
macro broken()
    error("no")
end
println(@test_throws(LoadError, macroexpand(Main, :(@broken))) isa Test.Pass)

# A family of types equals neither one of its members nor another family.
struct Unit{T,N} end
const Either{T,N} = Union{Vector{Unit{T,N}},Set{Unit{T,N}}}
println(typeintersect(Type{Pair{K,V}} where {K,V}, Type{Pair{K}} where {K}))
println(typeintersect(Type{Unit{T}} where {T}, Type{Either{T}} where {T}))
println(typeintersect(Type{SubArray{T}} where {T}, Type{SubArray{T,N}} where {T,N}))
println(typeintersect(Type{AbstractArray{T}} where {T}, Type{Either{T}} where {T}))
println(typeintersect(Type{Vector{T}} where {T}, Type{Vector{<:S}} where {S}) !== Union{})

println(NTuple{2}((1, "a")), " ", Tuple{}(), " ", :(record."name").args[2] isa QuoteNode)
println(Base.promote_eltype([1], 1.5), " ", Base.promote_eltypeof([1], 'a'), " ", Base.promote_union(Union{Int,Float32}), " ",
        Base.promote_typejoin_union(Union{Int,Float32}), " ", Base._counttuple(NTuple{3,Int}), " ", Base.floattype(UInt32))
square = [1 2; 3 4]
Base.swaprows!(square, 1, 2)
Base.swapcols!(square, 1, 2)
println(square, " ", Base.index_lengths(1, 2:4), " ", Base.mapreduce_first(isodd, +, 3))
println([withenv(() -> Base.get_bool_env("SWITCH", true), "SWITCH" => text) for text in (nothing, "No", "1", "maybe")])
println(Core.Intrinsics.sqrt_llvm(Float16(4)) === Float16(2), " ", Base.add_int(0xff, 0x02), " ", Base.lt_float(1.0, 2.0))

# Sorting by keys, where collecting the items would give no Array.
struct Extent <: AbstractUnitRange{Int}
    stop::Int
end
Base.first(::Extent) = 1
Base.last(extent::Extent) = extent.stop
struct Boxed{T} <: AbstractVector{T}
    data::Vector{T}
end
Base.size(v::Boxed) = size(v.data)
Base.axes(v::Boxed) = (Extent(length(v.data)),)
Base.getindex(v::Boxed, i::Int) = v.data[i]
Base.setindex!(v::Boxed, x, i::Int) = v.data[i] = x
Base.similar(::Union{AbstractArray,Type{<:AbstractArray}}, ::Type{T}, (extent,)::Tuple{Extent}) where {T} =
    Boxed(Vector{T}(undef, length(extent)))
Base.similar(::Type{<:AbstractArray{T}}, shape::Tuple{Extent}) where {T} = similar(Array, T, shape)
println(sort!(Boxed(mod.(37 .* (1:1000), 1001)); by = -).data == 1000:-1:1)

# A family with a parameter left open equals none of its instances, whatever that parameter's bound holds.
using Test

struct Bag{T,D<:Union{AbstractVector{T},Tuple{Vararg{T}}}} end
make(::Type{Bag{T,Tuple{Vararg{T}}}}, items) where {T} = :closed
make(::Type{Bag{T}}, items::Vector) where {T} = :open
make(::Type{Bag{T,<:Tuple}}, items) where {T} = :tuples

println(typeintersect(Type{Bag{T,Tuple{Vararg{T}}}} where {T}, Type{Bag{T}} where {T}))
println(length(detect_ambiguities(Main)), " ", make(Bag{Int}, [1]), " ", make(Bag{Int,Tuple{Vararg{Int}}}, [1]))

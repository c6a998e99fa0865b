# Corners of subtyping, intersection and the choice of a method.
attempt(f) = try f() catch e; nameof(typeof(e)) end
struct Box{T} end
struct Duo{A,B} end
abstract type Store{T} end
struct Bin{T} <: Store{T} end

# A `where` type is no instance of a tuple pattern, and has another kind than an equal plain type.
form(::Type{Tuple{E,E}}) where {E} = E
form(::Type) = :other
println((form(Tuple{Int8,Int8}), form(Tuple{X,X} where X), form(Tuple{X,Any} where X)))
alike(::K, ::K) where {K} = K
alike(_, _) = :unlike
println((alike(Tuple{Real}, Tuple{X} where X<:Real), alike(Box, Duo), alike(Int8, Char)))

# A variable in a union takes a `where` type whole.
present(::Box{Union{Nothing,T}}) where {T} = T
println(present(Box{Union{Nothing,Bin}}()), " ", present(Box{Union{Nothing,Bin{<:Real}}}()))

# A rigid variable finds itself in a union under a `where`.
Either{B} = Duo{Box{B},Store{<:Union{B,<:Bin{B}}}}
println(Either <: (Duo{Box{R},Store{<:Union{P,<:Bin{P}}}} where {P,R}))

first_empty(::typeof(Union{}), _) = 1
first_empty(_, ::Type{Union{}}) = 2
println(first_empty(Union{}, Union{}), " ", isdispatchtuple(Tuple{typeof(Union{})}))

# Upper ends that share nothing define a static parameter.
floor_of(::Type{>:T}) where {T<:Real} = T
println((floor_of(Char), attempt(() -> floor_of(Int))))

# Variables made by hand are all distinct.
u, v = TypeVar(:T), TypeVar(:T)
println((u === v, UnionAll(u, UnionAll(v, Duo{u,v})) == Duo, UnionAll(u, Box{u}).var === u))

println("intersections")
for (A, B) in (
    (Tuple{Int8,Any}, Tuple{D,Tuple{D}} where D),
    (Tuple{Any,Box{E},E} where E, Tuple{Char,P,Q} where {P,Q}),
    (Type{Bin}, Type{<:Store{E}} where E),
    (Box{Tuple{Vararg{Char}}}, Box{NTuple{N,Char}} where N),
    (Tuple{Box{T},T} where T<:Bin{A} where A, Tuple{Box{S},Bin{S}} where S),
    (Box{<:Duo{<:Any,2}}, Box{Duo{<:Real,N}} where N),
    (Box{NTuple{N,Char}} where N, Box{NTuple{N,Bool}} where N),
    (Duo{T,<:Store{T}} where T, Duo{<:Real,<:Bin}),
    (Tuple{Union,Any}, Tuple{Type{T},Char} where T),
    (NamedTuple{(:a,)}, NamedTuple{N,Tuple{}} where N),
)
    println(typeintersect(A, B), " ", typeintersect(A, B) == typeintersect(B, A))
end

println("parameters")
abstract type Bounded{N<:Integer} end
abstract type Middle{N} <: Bounded{N} end
struct Leaf{N} <: Middle{N} end
println((attempt(() -> Leaf{Int8}), attempt(() -> Leaf{Char})))
module Apart
struct Int8 end
struct Word
    x::UInt8
end
end
println((Box{Apart}, Box{(Apart, 1)}, Union{Int16,Apart.Word}))
for make in (() -> Union{Char,2}, () -> NTuple{Char,2}, () -> Box{Vararg}, () -> NamedTuple{3},
             () -> Tuple{Vararg{Char},Char}, () -> Tuple{Vararg{Union{},2}},
             () -> NamedTuple{(:a, :b),Tuple{T,T} where T}, () -> typeintersect(2, Char))
    print(attempt(make), " ")
end
println()

# A parameter that no field uses does not make a struct hold itself.
struct Tagged
    tag::Box{Tagged}
    weight::Int16
end
println((isbitstype(Tagged), sizeof(Tagged)))

println("lengths and members in intersections")
for (A, B) in (
    (Box{NTuple{N,Char}} where N, Box{<:Tuple{Char,Char,Vararg{Any}}}),
    (Pair{NTuple{N,Char},NTuple{N,Bool}} where N, Pair{<:Tuple{Any,Vararg{Any}},<:Tuple}),
    (Box{NTuple{N,T}} where {N,T}, Box{Tuple{Vararg{S}}} where S),
    (Box{NTuple{N,T}} where {N,T}, Box{NTuple{M,S} where M} where S),
    (Tuple{N,NTuple{N,Any}} where N, Tuple{Char,Tuple}),
    (Box{Box{N}} where N, Box{<:Union{Box{1},Box{2},Char}}),
    (Tuple{Pair{K,V},K} where {K,V}, Tuple{Pair{K,V},V} where {K,V}),
)
    println(typeintersect(A, B), " ", typeintersect(A, B) == typeintersect(B, A))
end

# A parameter that ends up only in a bound must not become diagonal there.
println(Box{Tuple} <: typeintersect(Box{Union{Tuple{Char},T}} where T, Box{Tuple{Vararg{S}}} where S))

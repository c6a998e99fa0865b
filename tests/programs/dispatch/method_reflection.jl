# Which methods a query lists, their ambiguities, and their specializations.
using Test, InteractiveUtils

module Faulty
clash(::Real, ::Any) = 1
clash(::Any, ::Real) = 2
clash(::Int8, ::Int8) = 3
apart(::Vector{<:Real}) = 1
apart(::Vector{<:AbstractString}) = 2
loose(xs::T...) where {T} = T
firm(x::T, xs::T...; by = 1, more...) where {T} = T
maybe(::Union{Nothing,T}) where {T} = T
inner(::AbstractVector{<:T}, ::Ref{T}) where {T} = T
end
import .Faulty: clash, apart

counts(types) = (length(methods(clash, types)), length(Base.methods_including_ambiguous(clash, types)))
println(map(counts, ((Any, Any), (Real, Real), (Bool, Bool), (Int8, Int8), (Char, Real))))
println([pair[1].name for pair in detect_ambiguities(Faulty)])
println(sort([pair[1].name for pair in detect_ambiguities(Faulty; ambiguous_bottom = true)]))
println(Base.isambiguous(methods(apart)...), " ", sort([m.name for m in detect_unbound_args(Faulty)]))

firm = only(methods(Faulty.firm))
println((Base.kwarg_decl(firm), Base.method_argnames(firm), functionloc(firm)[2], parentmodule(firm)))
println((which(Main, :clash), Base.isexported(Faulty, :clash), :clash in names(Main; imported = true)))

struct Gear end
turn(::Gear, n) = (println("turned"); n)
turn(::Int, n) = n
println(length(methodswith(Gear, turn)), " ", length(methodswith(Gear)))
turn(Gear(), Int8(1))
turn(Gear(), 1.5)
println(sort([string(made.specTypes) for made in Base.specializations(which(turn, (Gear, Any)))]))
println(Base.return_types(turn, (Any, Char)), " ", Base.return_types(===, (Any, Any)))

# The parts of types answer to `getfield` and `isdefined`.
println((isdefined(typeof(turn), :instance), isdefined(Int, :instance), isdefined(Vararg{Int}, :N)))
println((getfield(Vector{Int}, :parameters), Pair.body.body.types[2], Pair.body.body.name.names))
println((fieldcount(Union{Pair,Complex}), fieldcount(NamedTuple{<:Any,Tuple{Int}}), hasfield(Tuple, :a)))

# A method cannot belong to several functions at once.
for Callee in (Union{Gear,Nothing}, Union{Type{Gear},Type{Ref}}, Base.Callable, Union{Gear,Type})
    print(try @eval((::$Callee)(::Gear) = 1); :defined catch e; typeof(e) end, " ")
end
println()

# Each method has its own result, and `invoke` has that of the one that it runs.
weigh(::Int) = 1
weigh(_) = 'a'
weigh(::Vector{T}, ::T) where {T} = 0.5
general(x) = invoke(weigh, Tuple{Any}, x)
println(Base.return_types(weigh, (Any,)), Base.return_types(general, (Real,)), Base.return_types(weigh, (Any, Any)))

# A task runs in the world of the code that made it.
edition() = 1
waiting = Task(edition)
for next in 2:300
    @eval edition() = $next
end
GC.gc()
println((fetch(schedule(waiting)), fetch(@async edition())))

# Unset fields and elements of every width, and types inside tuples.
struct Frozen{T}
    count::Int
    field::T
    Frozen{T}() where {T} = new(0)
end
mutable struct Changing{T}
    count::Int
    field::T
    Changing{T}() where {T} = new(0)
end
first_of(x) = try first(x.field) catch error; nameof(typeof(error)) end
report(S) = (x = S(); println(isdefined(x, :field), " ", first_of(x)))
for T in (NTuple{70,String}, NTuple{70,Int}, Tuple{Int,NTuple{70,String}}, Type{Int})
    report(Frozen{T})
    report(Changing{T})
end

# An element of a union of plain types is never unset, also after it was removed.
assigned(v) = count(i -> isassigned(v, i), eachindex(v))
fresh(T) = assigned(Vector{T}(undef, 3))
regrown(v) = (pop!(v); assigned(resize!(v, 2)))
println(fresh(Union{Int,Float64}), " ", fresh(Union{Nothing,Int128}), " ", fresh(Union{Int,String}))
println(regrown(Union{Int,Float64}[1, 2.5]), " ", regrown(Union{Int,String}[1, "two"]))

# A tuple's type holds only the kind of a type.
tests(r) = (t = (r[1], 2); (t isa Tuple{Type{Int},Int}, t isa Tuple{Type{<:Real},Int}, t isa Tuple{Type,Int}))
println(tests(Any[Int]))

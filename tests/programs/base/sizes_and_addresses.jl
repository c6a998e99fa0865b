# Sizes that parameters leave alone, and pointers that differ only in type.
struct Labelled{T}
    weight::Int16
end
primitive type Code{T} 32 end
println((sizeof(Labelled), sizeof(Code), map(T -> try sizeof(T) catch; :none end, (Complex, Matrix{Int}))))
println(length(Set([Ptr{Int}(8), Ptr{Char}(8), Ptr{Int}(8)])), " ", hash(Ptr{Int}(8)) == hash(Ptr{Char}(8)))
println(Base.unsafe_convert(Ptr{Cvoid}, Ref(nothing)) isa Ptr{Cvoid})
println(copyto!(zeros(Int, 2, 3), 1:2, 2:3, [1 2; 3 4; 5 6], 2:3, 1:2))

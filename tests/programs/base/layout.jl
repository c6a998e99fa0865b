# `sizeof` and `fieldoffset` count a reference as one word, and `reinterpret` skips padding.
struct Mixed
    tag::Int8
    anything::Any
    maybe::Union{Int16,Nothing}
    inner::Tuple{String,Int8}
end
struct Chain
    next::Union{Chain,Nothing}
end
mutable struct Small
    a::Int8
    b::Int16
end
println(map(sizeof, (Mixed, Chain, Small, Small(1, 2), Union{Int8,Int})))
println([Int(fieldoffset(Mixed, position)) for position in 1:4])

struct Padded
    a::UInt8
    b::UInt16
end
println(reinterpret(Tuple{UInt16,UInt8}, Padded(1, 0x0200)), " ", reinterpret(Padded, (0x01, 0x02, 0x03)))
println(repr(reinterpret(UInt64, (1.0f0, 2.0f0))), " ", reinterpret(ComplexF32, 0))
for f in (() -> reinterpret(Int32, 1.0), () -> reinterpret(UInt32, Padded(1, 2)),
          () -> reinterpret(Int, "text"), () -> sizeof(Real))
    try
        f()
    catch e
        println(sprint(showerror, e))
    end
end

primitive type Word 16 end
println(bitstring(reinterpret(Word, 0x0102)), " ", bitstring(true), " ", bitstring(Int8(-2)))

# A union of plain types is never unset, in a field or in a slot that a vector gains.
mutable struct Reading
    value::Union{Nothing,Int}
    wide::Union{Int128,Float32}
    note::Union{Nothing,String}
    Reading() = new()
end
fresh = Reading()
println((fresh.value, fresh.wide, isdefined(fresh, :value), isdefined(fresh, :note)))
println(resize!(resize!(Union{Missing,Int8}[1, 2, 3], 1), 4))
println(map(Base.datatype_alignment, (Int16, Tuple{Int8,Int128}, Tuple{})))
println(map(Base.datatype_haspadding, (Tuple{Symbol,Int}, Tuple{String,Int}, Some{Any})))

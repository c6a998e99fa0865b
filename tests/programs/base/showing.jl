# How values print by default, and the hooks that change it.
struct Empty end
struct Wrapper{T}
    value::T
end
mutable struct Partial
    first::Int
    second::String
    Partial() = new(1)
end
primitive type Byte 8 end
module Inner
    helper(x) = x
    @enum Mood calm
end

println((Empty(), Wrapper("a"), Wrapper{Any}(1.0f0), Partial(), reinterpret(Byte, 0x2a), Ref(1), Some(:a), Val(2)))
println((sin, +, Inner.helper, sin ∘ cos, !isodd, :f => +, Inner.calm), " ", Inner.helper, " ", Inner.calm)
println([(1, true)], " ", [1 => false], " ", (nothing, missing), " ", [Wrapper(true)], " ", ())
println(sprint(show, 1 / 3; context = :compact => true), " ", repr(1 => 2; context = :compact => true))
println((summary(1), summary("ab"), summary(Dict(1 => 2)), summary((1, 2))))

struct Polar
    r::Float64
    angle::Float64
end
Base.show(io::IO, z::Polar) = print(io, z.r, get(io, :compact, false) ? "∠" : " at ", z.angle)
Base.show(io::IO, ::MIME"text/plain", z::Polar) = print(io, "Polar:\n  ", z)
Base.show(io::IO, ::MIME"text/html", z::Polar) = print(io, "<b>", z.r, "</b>")
z = Polar(3, 4)
display(z)
show(IOContext(stdout, :compact => true), z)
println(" ", repr("text/html", z), " ", showable("text/html", z), " ", showable("text/html", 1), " ", [z])

struct Shouting <: IO
    target::IOBuffer
end
Base.write(io::Shouting, byte::UInt8) = write(io.target, uppercase(Char(byte)))
buffer = IOBuffer()
println(Shouting(buffer), "quiet ", (:a, 1))
print(String(take!(buffer)))
println(write(buffer, "one\ntwo", '!'), " ", readlines(seekstart(buffer)), " ", eof(buffer), " ", read(IOBuffer("é"), Char))

@enum Size::UInt8 small = 1 large
display(small)
display(Size)
println((UInt8(large), Size(1), typemax(Size), string(large), [small], instances(Size), Dict(small => 1)))
dump(Wrapper((1, :a)))

# The prelude's modules print with those that hold them.
println(Base.Order.Forward, " ", Base.Checked, " ", Core.Intrinsics, " ", parentmodule(Base.Math))

# Two arrays on overlapping parts of one buffer behave as two views of it do.
function outcome(change!, part)
    x = collect(1.0:8.0)
    GC.@preserve x change!(part(x, 1), part(x, 2))
    return x
end
wrapped(x, start) = unsafe_wrap(Array, pointer(x, start), 7)
viewed(x, start) = view(x, start:start+6)

for change! in ((a, b) -> copyto!(b, a), (a, b) -> b .= a, (a, b) -> b[:] = a, (a, b) -> b .= 2 .* a,
                (a, b) -> b .-= view(a, :))
    println(outcome(change!, wrapped), " ", outcome(change!, wrapped) == outcome(change!, viewed))
end
x = zeros(8)
println(Base.mightalias(unsafe_wrap(Array, pointer(x), 4), unsafe_wrap(Array, pointer(x, 5), 4)))

# An element of a union holds its type's address, which a store through a pointer would ruin.
println(pointer(x') == pointer(x), " ", try pointer(Union{UInt8,Int8}[0x1]) catch failure; typeof(failure) end)

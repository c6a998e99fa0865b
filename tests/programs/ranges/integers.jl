# Ranges of exact elements: their ends at the limits of a type, their parts, and their overlaps.
using Base.Checked: checked_length
attempt(f) = try f() catch e nameof(typeof(e)) end

println((1:3:11, 10:-3:0, 5:2:1, 1:-2:5, reverse(2:4), reverse(0x01:0x03), (3:9)[2:4], (0:2:10)[end:-2:1]))
println((length(typemin(Int):3:typemax(Int)), length(typemax(Int):typemin(Int):typemin(Int)), length(0x00:0xff)))
println((length(UInt(9):-2:UInt(2)), size(big(1):big(2)^70), attempt(() -> checked_length(0:typemax(Int)))))

# The methods for Int agree with the general ones.
ends = (typemin(Int), -7, 0, 5, typemax(Int))
println(all(Iterators.product(ends, (typemin(Int), -3, -1, 1, 4, typemax(Int)), ends)) do (start, step, stop)
    short, general = start:step:stop, StepRange{Int,Int}(start, step, stop)
    short === general && length(short) == length(Int128(start):step:stop) % Int
end)

# Stepped ranges meet where their elements do.
ranges = [a:s:b for a in (-4, 1, 9) for s in (-3, -2, 1, 4, 6) for b in (-8, 3, 14)]
println(all(collect(intersect(a, b)) == filter(in(collect(b)), a) for a in ranges, b in ranges))
println((intersect(0x05:0x02:0x15, 0x04:0x03:0x15), intersect(typemin(Int):2:typemax(Int), 1:10), intersect(1:3, 2)))
println((intersect(1//2:1//2:3, 1:2:5), isdisjoint(1:2:10^15, 2:2:10^15), issubset(2:3, 1:typemax(Int))))
println((findfirst(==(10^12), 0:2:10^13), findall(in(5:20), -7:3:42), argmax(5:-1:1), 3.0 in 5:-1:1))

println((range(2; length=3), range(; stop=9, length=3), range(; stop=4), range('a'; step=2, length=3)[end]))
println((range(1; step=1//2, length=3) == [1, 3//2, 2], attempt(() -> range(1)), attempt(() -> StepRange(1, 1//2, 2))))
println(((4:5)[false:true], attempt(() -> (4:5)[true]), attempt(() -> Base.OneTo(2:3)), Base.OneTo(7)[Base.OneTo(2)]))
println((2 .- (1:3), (1:3) .+ 1, 2 .* (1:3) == 2:2:6, (1:3) .+ (5:5) == 6:8, promote(0:1, 2:2:4), map(Int8, 1:2) isa UnitRange{Int8}))

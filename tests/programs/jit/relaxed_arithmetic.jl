# @fastmath and @simd relax the arithmetic written under them, not the methods that it calls.
struct Wide
    high::Float64
    low::Float64
end
function Base.:+(a::Wide, b::Float64)
    high = a.high + b
    part = high - a.high
    Wide(high, a.low + ((a.high - (high - part)) + (b - part)))
end
Base.:+(a::Wide, b::Wide) = (a + b.high) + b.low
lost(a, b) = b - ((a + b) - a)
rounded(x, shift) = (x + shift) - shift

fast(xs) = (s = Wide(1, 0); @fastmath(for x in xs; s += x; end); s)
simd(xs) = (s = Wide(1, 0); @simd(for i in eachindex(xs); s += xs[i]; end); s)
variadic(a, b) = @fastmath Wide(a, 0) + b + b + b + b
called(a, b) = @fastmath lost(a, b)
stepped(xs, shift) = (s = 0.75; @simd(for i in eachindex(xs); s = rounded(s, shift); end); s)
mapped(a, b) = @fastmath map(lost, (a, a), (b, b))
library(xs) = sum(xs)

tiny = fill(2.0^-70, 64)
println(fast(tiny).low / 2.0^-70, " ", simd(tiny).low / 2.0^-70)
println(variadic(1.0, 2.0^-70).low / 2.0^-70)
println(called(1.0, 2.0^-70) / 2.0^-70, " ", mapped(1.0, 2.0^-70) ./ 2.0^-70)
println(stepped(tiny, 2.0^52))
wides = [Wide(i == 1 ? 1.0 : 2.0^-70, 0) for i in 1:65]
println(all(_ -> library(wides).low == 2.0^-64, 1:2000))

# The prelude has double-word arithmetic of its own.
element(r, i) = @fastmath getindex(r, i)
println([element(0.1:0.1:1.0, i) for i in 1:10])

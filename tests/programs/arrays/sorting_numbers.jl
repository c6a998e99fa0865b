# The radix sort and the selection agree, to the bit, with a merge sort that only compares.
compared(a, b) = isless(a, b)
same_bits(a, b) = length(a) == length(b) && all(a .=== b)

function samples(::Type{T}, count) where {T}
    words = [hash(i) >> (i % 7 == 0 ? 0 : 57) << (i % 3 == 0 ? 0 : 40) ⊻ (i % 5) for i in 1:count]
    T <: Integer && return [word % T for word in words]
    special = T[NaN, -NaN, 0.0, -0.0, Inf, -Inf]
    U = T === Float64 ? UInt64 : T === Float32 ? UInt32 : UInt16
    return [i % 4 == 0 ? special[i%6+1+(i%8==0)] : reinterpret(T, word % U) for (i, word) in enumerate(words)]
end

for T in (Bool, Int8, UInt16, Int32, Int64, UInt64, Float16, Float32, Float64)
    v = samples(T, 150)
    println(T, " ", all((false, true)) do rev
        order = sortperm(v; lt=compared, rev)
        same_bits(sort(v; rev), v[order]) && sortperm(v; rev) == order
    end)
end

# Clusters far apart leave long runs of ties after the first passes.
clusters = [(i % 3) << 60 + (i % 5) << 35 + Int(hash(i) % 1000) for i in 1:3000]
println(issorted(sort(clusters)), " ", sum(sort(clusters)) == sum(clusters))

words = [string(i * 37 % 101) for i in 1:100]
println(sort(words; by=length, rev=true) == sort(words; lt=(a, b) -> length(a) > length(b)))
strided = view(collect(100:-1:1), 1:2:100)
println(sort!(strided) == 2:2:100, " ", parent(strided)[1:4])

# Selection is stable too, and compares far less than sorting does.
entries = [(hash(i) % 10, i) for i in 1:2000]
sorted = sort(entries; by=first)
println(all(k -> partialsort(entries, k; by=first) == sorted[k], (1, 700, 2000, 5:40)))
println(partialsortperm([3, 1, 2, 1], 1:3), " ", sort!([5, 4, 3, 2, 1]; alg=PartialQuickSort(2))[1:2])
calls = Ref(0)
partialsort(entries, 10; lt=(a, b) -> (calls[] += 1; a < b))
println(calls[] < 4 * length(entries))

using Base.Order
println(sort([3, 1, 2]; order=Reverse), " ", lt(By(abs, Reverse), -3, 2), " ", ord(isless, identity, true) === Reverse)
struct Reversing <: Base.Sort.Algorithm end
Base.sort!(v::AbstractVector, low::Integer, high::Integer, ::Reversing, ::Ordering) = reverse!(v, low, high)
println(sort([1, 3, 2]; alg=Reversing()), " ", searchsorted([5, 3, 3, 1], 3, Reverse))

# Selecting from many elements takes its pivots from a sample.
let v = [i * 7919 % 1009 for i in 1:5000], order = sortperm(v)
    println(all(ranks -> partialsortperm(v, ranks) == order[ranks], (1, 1:10, 700, 2500, 4000:4100, 5000)))
end
let v = [-Inf, -1.0, -0.0, 0.0, 5e-324, Inf, NaN]
    println(all(isless(v[i], v[j]) == (i < j) for i in 1:7, j in 1:7), isless(-NaN32, 0f0), isless(-0f0, 0f0))
end

let v = [-Inf; [i ÷ 3 - 0.0 for i in -20:-3]; -0.0; -0.0; 0.0; 1:9; NaN]
    println(all(searchsorted(v, x) == count(y -> isless(y, x), v)+1:count(y -> !isless(x, y), v) for x in [v; 2.5; -99.0; Inf]))
end

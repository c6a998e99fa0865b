# Arrays that share memory are never resized under each other, and padding is no part of a value.

for change in (v -> push!(v, 7), pop!, popfirst!, v -> deleteat!(v, 2), v -> insert!(v, 2, 0), empty!)
    lender = collect(1:6)
    table = reshape(lender, 2, 3)
    change(lender)
    println(lender, " ", table)
    borrower = vec(table)
    change(borrower)
    println(borrower, " ", table)
end
words = ["a" "b"; "c" "d"]
pop!(vec(words))
println(words)

flags = trues(4)
reshape(flags, 2, 2)
println(length(append!(flags, falses(100))))

struct Gapped
    small::UInt8
    large::UInt32
end
bytes = [0x01, 0xaa, 0xbb, 0xcc, 0x02, 0x00, 0x00, 0x00]
GC.@preserve bytes begin
    println(unsafe_load(Ptr{Gapped}(pointer(bytes))) === Gapped(1, 2))
    println(unsafe_load(Ptr{Tuple{Tuple{UInt8,UInt32}}}(pointer(bytes))) === ((0x01, 0x00000002),))
end

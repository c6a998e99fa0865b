# A BitArray keeps 64 elements in a word, with zeros after the last, through every change.
B = trues(70)
println(B.chunks, " ", sizeof(B), " ", count(B))
B.chunks[1] = 0x05
println(findall(B), " ", (pop!(B); B.chunks[2]), " ", copy(resize!(B, 2).chunks), " ", count(resize!(B, 130)))

flags = [isodd(i * i ÷ 3) for i in 1:200]
bits = BitVector(flags)
for change in (v -> push!(v, true), v -> pushfirst!(v, true), popfirst!, v -> insert!(v, 64, true),
               v -> deleteat!(v, 60:70), v -> append!(v, v), v -> splice!(v, 3:4, [true]), reverse!, v -> v .= .!v)
    change(flags) == change(bits) && flags == bits && bits.chunks == BitVector(flags).chunks || println("differs")
end

M = reshape((1:6) .> 2, 2, 3)
view(M, :, 1) .= true
vec(M)[end] = false
println(M, " ", M.chunks, " ", M' == permutedims(M), " ", (1:6)[vec(M)], " ", sum(M; dims=1))

long = trues(640)
grid = reshape(long, 10, 64)
sizehint!(empty!(long), 0)
GC.gc()
println(length(grid.chunks), " ", grid[end], " ", size(reshape(falses(0), 0, 3)))

# A stream holds the words.
stream = IOBuffer()
println(write(stream, trues(70)), " ", count(read!(seekstart(stream), falses(7, 10))))
println(try read!(seekstart(stream), falses(65)) catch e; typeof(e) end)

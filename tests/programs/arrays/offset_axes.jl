# A user's vector whose axis does not start at 1 is searched and reduced by its own indices.
struct Shifted <: AbstractVector{Int}
    items::Vector{Int}
    start::Int
end
Base.size(s::Shifted) = size(s.items)
Base.axes(s::Shifted) = (s.start:s.start+length(s.items)-1,)
Base.getindex(s::Shifted, i::Int) = s.items[i-s.start+1]
Base.setindex!(s::Shifted, x, i::Int) = s.items[i-s.start+1] = x

s = Shifted([10, 30, 20], -1)
println(s, " ", s[begin], " ", s[end], " ", s[0:1], " ", sum(s), " ", argmax(s), " ", findfirst(==(20), s), " ", s == [10, 30, 20])
println(sum(Shifted(collect(1:100), 0)), " ", sort!(s), " ", summary(s))

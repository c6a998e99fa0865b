# A string, a dictionary and a set of the user's own get the generic functions.
struct Shout <: AbstractString
    text::String
end
Base.ncodeunits(s::Shout) = ncodeunits(s.text)
Base.codeunit(::Shout) = UInt8
Base.codeunit(s::Shout, index::Integer) = codeunit(s.text, index)
Base.isvalid(s::Shout, index::Integer) = isvalid(s.text, index)
Base.iterate(s::Shout, index::Integer = 1) = iterate(s.text, index)

s = Shout("héllo w")
println((s, length(s), s[2], s[1:2], uppercase(s), s == s.text, s * "!", hash(s) == hash(s.text)))
println((split(s), findfirst("ll", s), replace(s, "l" => "L"), reverse(s)))

struct Listed{K,V} <: AbstractDict{K,V}
    entries::Vector{Pair{K,V}}
end
Base.iterate(dict::Listed, state...) = iterate(dict.entries, state...)
Base.length(dict::Listed) = length(dict.entries)
Base.get(dict::Listed, key, default) = get(Dict(dict.entries), key, default)
Base.setindex!(dict::Listed, value, key) = (push!(dict.entries, key => value); dict)

listed = Listed([:a => 1, :b => 2])
println((listed[:b], get!(listed, :c, 3), keys(listed), listed == Dict(listed), listed))
display(listed)

struct Evens <: AbstractSet{Int}
    count::Int
end
Base.iterate(set::Evens, n = 1) = n > set.count ? nothing : (2n, n + 1)
Base.length(set::Evens) = set.count
println((Evens(2) == Set([4, 2]), 4 in Evens(2), setdiff(Evens(2), [2]), Evens(1) ⊊ Evens(2)))

# `isempty` asks `isdone` first, and so leaves alone an iterator that iterating uses up.
mutable struct Tickets
    left::Int
end
Base.iterate(t::Tickets, _ = nothing) = t.left == 0 ? nothing : (t.left -= 1, nothing)
Base.isdone(t::Tickets, _ = nothing) = t.left == 0
tickets = Tickets(1)
println(isempty(tickets), " ", tickets.left, " ", Base.isiterable(Tickets), " ", Base.isiterable(Symbol))

# With an unknown element type, a collection takes the narrowest type that holds the values.
struct Mixed end
Base.iterate(::Mixed, n = 1) = n > 2 ? nothing : ((1, 2.5)[n], n + 1)
Base.IteratorEltype(::Type{Mixed}) = Base.EltypeUnknown()
println(unique(Mixed()), " ", typeof(Set(Mixed())), " ", typeof(Set(Iterators.flatten((1:2, 3:4)))))

# Julia's undocumented hooks that packages hang their code on.
using Printf

const global Twice{T} = Tuple{T,T}
println(Twice{Int}, " ", Base.@default_eltype(2x for x in [1.5]))

struct Metres
    count::Float64
end

function Printf.fmt(bytes, position, x::Metres, specification::Printf.Spec{<:Printf.Floats})
    position = Printf.fmt(bytes, position, x.count, specification)
    return Printf.fmt(bytes, position, " m", only(Printf.format"%s".formats))
end

struct Half <: Real end
Printf.tofloat(::Half) = 0.5
@printf("%.1f, %e\n", Metres(2), Half())
println(Printf.format(Printf.Format("%03d%%"), 7), " ", @isdefined(format))

Core.atdoc!((source, home, text, code) -> Core.atdoc(source, home, uppercase(text), code))
"quiet"
loud() = 1
print(@doc loud)

"hinted"
@inline hinted(x::Int) = 2
print(hinted(1), @doc hinted)

@generated unpacked(::Val{N}, (first, (_, inner), rest...), (; key)) where {N} = :(($N, first, inner, rest, key))
println(unpacked(Val(1), (2, (0, 3), 4, 5), (key = 6,)))

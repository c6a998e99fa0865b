# Methods of Core.kwcall take the calls that have keywords, and compete with the function's own.
attempt(f) = try f() catch e; occursin("ambiguous", sprint(showerror, e)) ? :ambiguous : typeof(e) end

paint(x) = :plain
paint(x::Real; tint = 0) = (:own, tint)
hot(x) = sum(_ -> length(paint(x; tint = 1)), 1:100_000)
println((attempt(() -> paint('a'; tint = 1)), hot(1)))

Core.kwcall(keywords, ::typeof(paint), x) = (:fallback, keywords)
Core.kwcall(keywords::NamedTuple, ::typeof(paint), x::T) where {T<:Integer} = (:integer, T, keywords)
println((paint('a'), paint('a'; any = 1), paint(1.5; tint = 2), paint(0x01; other = 3), paint(1), hot(1)))

Core.kwcall(keywords, ::typeof(paint), x::Float32) = :unreached
println(attempt(() -> paint(1f0; tint = 1)))

Core.kwcall(keywords, ::typeof(paint), ::Symbol, more...) = Core.kwcall(keywords, paint, more...)
println(paint(:skipped, 2.5; tint = 4))

struct Tagged{T}
    fields::NamedTuple
end
Core.kwcall(keywords, ::Type{Tagged{T}}) where {T} = Tagged{T}(keywords)
println(Tagged{Int}(; a = 1))

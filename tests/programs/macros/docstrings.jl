# Docstrings are kept by binding and signature, and `@doc` gives their text.
"A module."
module Shapes
"The sides: $(2 + 2)."
const SIDES = 4
"Any area."
function area end
"Of a square."
area(side::Real, scale = 1) = side^2 * scale
"A box."
Base.@kwdef struct Box
    "Its width."
    width::Int = 1
end
"Twice."
macro twice(x) :(2 * $(esc(x))) end
"Colours."
@enum Colour red green
end
print(@doc(Shapes), @doc(Shapes.SIDES), @doc(Shapes.area(::Int)), @doc(Shapes.Box), @doc(Shapes.@twice), @doc(Shapes.Colour))
print(@doc Shapes.area)
entry = Docs.meta(Shapes)[Docs.Binding(Shapes, :area)]
println(entry.order[2] == Union{Tuple{Real},Tuple{Real,Any}})
println(Docs.meta(Shapes)[Docs.Binding(Shapes, :Box)].docs[Union{}].data[:fields], " ", Shapes.Box().width)

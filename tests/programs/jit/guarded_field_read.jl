# A field that is read only after a test of its object's type is not read before it.
abstract type Frame end
struct Bottom <: Frame end
mutable struct Open <: Frame
    is_strict::Bool
end

const FRAMES = Frame[]
innermost() = isempty(FRAMES) ? Bottom() : FRAMES[end]

function nested()
    outer = innermost()
    return Open(outer isa Open && outer.is_strict)
end

println(nested())
push!(FRAMES, Open(true))
println(nested())

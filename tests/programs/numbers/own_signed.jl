# A signed integer type with arithmetic prints as digits, and members of two enumerations hash apart.
struct Wrapped <: Signed
    value::Int
end
Wrapped(w::Wrapped) = w
Base.Int(w::Wrapped) = w.value
Base.promote_rule(::Type{Wrapped}, ::Type{Int}) = Wrapped
Base.:-(w::Wrapped) = Wrapped(-w.value)
for op in (:+, :-, :*, :div, :rem)
    @eval Base.$op(a::Wrapped, b::Wrapped) = Wrapped($op(a.value, b.value))
end
Base.:<(a::Wrapped, b::Wrapped) = a.value < b.value
Base.:<=(a::Wrapped, b::Wrapped) = a.value <= b.value
println(Wrapped(-120), " ", Wrapped(0))

@enum Suit hearts
@enum Rank ace
println(hash(hearts) == hash(ace))

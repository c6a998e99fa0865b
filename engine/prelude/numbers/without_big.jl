# Stands in for BigInt and BigFloat in a build that leaves them out. The types can be named in
# signatures, but whatever would make a value says why it cannot.

export BigInt, BigFloat

abstract type BigInt <: Signed end
abstract type BigFloat <: AbstractFloat end

@noinline function throw_without_big_numbers()
    error("this needs BigInt or BigFloat, and Switchyard was built with SWITCHYARD_BIGNUM=OFF")
end

BigInt(::Union{PrimitiveReal,AbstractString}) = throw_without_big_numbers()
BigFloat(::Union{PrimitiveReal,Irrational,AbstractString}, mode...; options...) = throw_without_big_numbers()
big(::Real) = throw_without_big_numbers()
big_literal(::String) = throw_without_big_numbers()
widen(::Type{<:Union{Int128,UInt128,Float64}}) = throw_without_big_numbers()
lies_above_closely(::AbstractIrrational, ::Real) = throw_without_big_numbers()

# Functions on functions, absent values, and the parts of types.
println((Base.Fix1(-, 10)(3), Base.Fix2(-, 10)(3), (<(2))(1), Returns(5)(1, 2; k = 3), splat(+)((1, 2)), (!isodd)(2)))
println(((sqrt ∘ abs ∘ -)(1, 5), max(1, 5, 2, 4), min("b", "a", "c"), minmax(:b, :a), ifelse(true, 1, "a"), xor(true, true, true)))
println((something(nothing, Some(nothing), 1), coalesce(missing, 2), missing + 1, missing == 1, isequal(missing, missing)))
println((missing & false, sum(skipmissing([1, missing, 2])), [1, missing], [1.5, nothing], convert(Union{Nothing,Float64}, 1)))
println((promote_type(Nothing, Int), promote_type(Union{Missing,Int}, Float64), nonmissingtype(Union{Missing,Int})))

abstract type Shape{T} end
struct Disc{T<:Real} <: Shape{T}
    radius::T
    label::Symbol
end
struct Dot <: Shape{Bool} end

println((Disc{Int}.parameters, Disc{Int}.super, Disc{Int}.name, Disc{Int}.name.name, Disc{Int}.name.wrapper, Disc{Int}.types))
println((Disc.var, Disc.var.ub, Disc.body, Union{Int,String}.a, Dot.instance, Integer >: Int))
println((supertypes(Dot), subtypes(Shape), fieldtypes(Disc{Int}), fieldcount(Disc), fieldname(Disc, 2), hasfield(Disc, :label)))
println((propertynames(Disc(1, :a)), hasproperty((a = 1,), :a), isbits(Dot()), ismutable(Ref(1)), parentmodule(Disc), sizeof(1.0)))
println((typejoin(Int, Float64, Bool), Base.uniontypes(Union{Int,Nothing}), Core.Typeof(Int), Base.return_types(abs, (Int,))))

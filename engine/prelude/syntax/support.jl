# Small functions that only lowered code calls: each stands for a piece of syntax.

# `new(values...)`, when a splat hides which field each value goes to, or there are too many.
@inline function new_converted(::Type{T}, values...) where {T}
    nfields(values) == fieldcount(T) || throw_field_count(nfields(values), fieldcount(T))
    return __new(T, convert_fields(T, 1, values...)...)
end
@noinline throw_field_count(given::Int, expected::Int) =
    throw(ArgumentError("new: too $(given > expected ? "many" : "few") arguments (expected $expected)"))
convert_fields(::Type{T}, index::Int) where {T} = ()
@inline function convert_fields(::Type{T}, index::Int, value, rest...) where {T}
    F = __fieldtype(T, index)
    return (value isa F ? value : convert(F, value), convert_fields(T, index + 1, rest...)...)
end

# A keyword's annotation asserts; it does not convert.
@inline check_keyword(name::Symbol, value, ::Type{T}) where {T} =
    value isa T ? nothing : throw_keyword_type(name, T, value)
@noinline throw_keyword_type(name::Symbol, expected, value) =
    throw(TypeError(Symbol("keyword argument"), String(name), expected, value))

# `f.(xs; keywords...)`, `a .&& b` and `a .|| b`.
with_keywords(f, keywords) = (arguments...) -> f(arguments...; keywords...)
both_hold(a, b) = a && b
either_holds(a, b) = a || b

# `(items...)...`
spread_each() = ()
spread_each(first, rest...) = (first..., spread_each(rest...)...)

# `T[;;]`
empty_literal(::Type{T}, ::Val{N}) where {T,N} = Array{T,N}(undef, ntuple(_ -> 0, Val(N)))

# `object.name .= values`
@inline dotgetproperty(object, name::Symbol) = getproperty(object, name)

# `Base.@locals`
locals_table() = Dict{Symbol,Any}()

# The two kinds of absent value. `nothing` says that there is none. `missing` says that it is
# unknown, and makes the results of arithmetic and comparison unknown too.

export isnothing, Some, something, Missing, missing, ismissing, coalesce, skipmissing
export nonmissingtype

struct Some{T}
    value::T
end

isnothing(x) = x === nothing
something() = throw(ArgumentError("No value arguments present"))
something(x, more...) = x === nothing ? something(more...) : x isa Some ? x.value : x
convert(::Type{Some{T}}, some::Some) where {T} = Some{T}(some.value)
convert(::Type{Some{T}}, some::Some{T}) where {T} = some

struct Missing end

const missing = Missing()
const Absence = Union{Nothing,Missing}

ismissing(x) = x === missing
coalesce() = missing
coalesce(x, more...) = x === missing ? coalesce(more...) : x
nonmissingtype(::Type{T}) where {T} = typesplit(T, Missing)
nonnothingtype(::Type{T}) where {T} = typesplit(T, Nothing)
show(io::IO, ::Missing) = print(io, "missing")

struct SkipMissing{T}
    x::T
end

skipmissing(collection) = SkipMissing(collection)
IteratorSize(::Type{<:SkipMissing}) = SizeUnknown()
eltype(::Type{SkipMissing{T}}) where {T} = nonmissingtype(eltype(T))
iterate(present::SkipMissing, state...) = iterate(Filter(!ismissing, present.x), state...)

# Conversion and promotion pass through a union with either, and work on the rest of it.

convert(::Type{T}, x) where {T>:Nothing} = convert_present(T, x)
convert(::Type{T}, x) where {T>:Missing} = convert_present(T, x)
convert(::Type{T}, x) where {T>:Absence} = convert_present(T, x)
convert(::Type{T}, x::T) where {T>:Nothing} = x
convert(::Type{T}, x::T) where {T>:Missing} = x
convert(::Type{T}, x::T) where {T>:Absence} = x
promote_rule(::Type{T}, ::Type{S}) where {T>:Nothing,S} = promote_present(T, S)
promote_rule(::Type{T}, ::Type{S}) where {T>:Missing,S} = promote_present(T, S)
promote_rule(::Type{T}, ::Type{S}) where {T>:Absence,S} = promote_present(T, S)

function convert_present(::Type{T}, x) where {T}
    Present = typesplit(T, Absence)
    Present === Union{} &&
        error("cannot convert a value to ", T >: Nothing ? "nothing" : "missing", " for assignment")
    return convert(Present, x)
end

function promote_present(::Type{T}, ::Type{S}) where {T,S}
    (T === Any || S === Any) && return Any
    Present = promote_type(typesplit(T, Absence), typesplit(S, Absence))
    return Union{Present,typeintersect(Union{T,S}, Absence)}
end

==(::Missing, ::Missing) = missing
==(::Missing, _) = missing
==(_, ::Missing) = missing
<(::Missing, ::Missing) = missing
<(::Missing, _) = missing
<(_, ::Missing) = missing
isequal(::Missing, ::Missing) = true
isequal(::Missing, _) = false
isequal(_, ::Missing) = false
isless(::Missing, ::Missing) = false
isless(::Missing, _) = false
isless(_, ::Missing) = true
!(::Missing) = missing

+(::Missing) = missing
-(::Missing) = missing
abs(::Missing) = missing
abs2(::Missing) = missing
sign(::Missing) = missing
inv(::Missing) = missing
float(::Missing) = missing
real(::Missing) = missing
imag(::Missing) = missing
conj(::Missing) = missing
sqrt(::Missing) = missing
exp(::Missing) = missing
log(::Missing) = missing
sin(::Missing) = missing
cos(::Missing) = missing
tan(::Missing) = missing
isodd(::Missing) = missing
iseven(::Missing) = missing
iszero(::Missing) = missing
isone(::Missing) = missing
isnan(::Missing) = missing
isinf(::Missing) = missing
isfinite(::Missing) = missing
zero(::Missing) = missing
one(::Missing) = missing
round(::Missing; options...) = missing
floor(::Missing; options...) = missing
ceil(::Missing; options...) = missing
trunc(::Missing; options...) = missing
zero(::Type{Union{T,Missing}}) where {T<:Number} = zero(T)
one(::Type{Union{T,Missing}}) where {T<:Number} = one(T)

^(::Missing, ::Union{Missing,Number}) = missing
^(::Number, ::Missing) = missing
+(::Missing, ::Union{Missing,Number}) = missing
+(::Number, ::Missing) = missing
-(::Missing, ::Union{Missing,Number}) = missing
-(::Number, ::Missing) = missing
*(::Missing, ::Union{Missing,Number}) = missing
*(::Number, ::Missing) = missing
/(::Missing, ::Union{Missing,Number}) = missing
/(::Number, ::Missing) = missing
div(::Missing, ::Union{Missing,Number}) = missing
div(::Number, ::Missing) = missing
rem(::Missing, ::Union{Missing,Number}) = missing
rem(::Number, ::Missing) = missing
mod(::Missing, ::Union{Missing,Number}) = missing
mod(::Number, ::Missing) = missing
*(::Missing, ::AbstractString) = missing
*(::AbstractString, ::Missing) = missing

xor(::Missing, ::Union{Missing,Bool}) = missing
xor(::Bool, ::Missing) = missing
(&)(::Missing, known::Union{Missing,Bool}) = known === false ? false : missing
(&)(known::Bool, ::Missing) = missing & known
(|)(::Missing, known::Union{Missing,Bool}) = known === true ? true : missing
(|)(known::Bool, ::Missing) = missing | known
min(::Missing, ::Missing) = missing
min(::Missing, _) = missing
min(_, ::Missing) = missing
max(::Missing, ::Missing) = missing
max(::Missing, _) = missing
max(_, ::Missing) = missing

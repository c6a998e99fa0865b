# The two kinds of absent value. `nothing` says that there is none. `missing` says that it is
# unknown; missing.jl has its arithmetic.

export isnothing, Some, something, Missing, missing, ismissing, coalesce, skipmissing
export nonmissingtype, MissingException

struct Some{T}
    value::T

    Some{T}(value) where {T} = new{T}(value)
    Some(value) = new{Typeof(value)}(value)
end

Nothing() = nothing
notnothing(x) = x === nothing ? throw(ArgumentError("nothing passed to notnothing")) : x
promote_rule(::Type{Some{T}}, ::Type{Some{S}}) where {T,S<:T} = Some{T}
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

struct MissingException <: Exception
    msg::AbstractString
end

showerror(io::IO, exception::MissingException) = print(io, "MissingException: ", exception.msg)

struct SkipMissing{T}
    x::T
end

skipmissing(collection) = SkipMissing(collection)
IteratorSize(::Type{<:SkipMissing}) = SizeUnknown()
eltype(::Type{SkipMissing{T}}) where {T} = nonmissingtype(eltype(T))
IteratorEltype(::Type{SkipMissing{T}}) where {T} = IteratorEltype(T)
eachindex(present::SkipMissing) = Filter(index -> present.x[index] !== missing, eachindex(present.x))
keys(present::SkipMissing) = Filter(key -> present.x[key] !== missing, keys(present.x))
pairs(present::SkipMissing) = (key => present.x[key] for key in keys(present))
filter(keep, present::SkipMissing{<:AbstractArray}) = collect(Filter(keep, present))
show(io::IO, present::SkipMissing) = (print(io, "skipmissing("); show(io, present.x); print(io, ')'))

@inline function iterate(present::SkipMissing, state...)
    next = iterate(present.x, state...)
    while next !== nothing
        item = next[1]
        item === missing || return (item, next[2])
        next = iterate(present.x, next[2])
    end
    return nothing
end

function getindex(present::SkipMissing, indices...)
    x = present.x[indices...]
    return x === missing ? throw(MissingException("the value at index $indices is missing")) : x
end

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
        error("cannot convert a value to ", T >: Missing ? "missing" : "nothing", " for assignment")
    return convert(Present, x)
end

function promote_present(::Type{T}, ::Type{S}) where {T,S}
    (T === Any || S === Any) && return Any
    Present = promote_type(typesplit(T, Absence), typesplit(S, Absence))
    return Union{Present,typeintersect(Union{T,S}, Absence)}
end

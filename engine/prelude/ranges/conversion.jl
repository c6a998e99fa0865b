# Ranges as ranges of other kinds and element types, and the types in which two of them meet.

convert(::Type{R}, r::AbstractRange) where {R<:AbstractRange} = r isa R ? r : R(r)::R

UnitRange(r::AbstractUnitRange) = UnitRange(first(r), last(r))
UnitRange{T}(r::AbstractUnitRange) where {T<:Real} = UnitRange{T}(first(r), last(r))
OneTo(r::AbstractRange{T}) where {T<:Integer} = OneTo{T}(r)

function AbstractUnitRange{T}(r::AbstractUnitRange) where {T}
    return r isa AbstractUnitRange{T} ? r : r isa OneTo ? OneTo{T}(r) : UnitRange{T}(r)
end

function OrdinalRange{T,S}(r::OrdinalRange) where {T,S}
    r isa OrdinalRange{T,S} && return r
    return r isa AbstractUnitRange && T === S ? AbstractUnitRange{T}(r) : StepRange{T,S}(r)
end

StepRange(r::OrdinalRange) = StepRange(first(r), step(r), last(r))
StepRange{T,S}(r::AbstractRange) where {T,S} = StepRange{T,S}(first(r), step(r), last(r))
(::Type{StepRange{T,S} where T})(r::AbstractRange) where {S} = StepRange{eltype(r),S}(r)

StepRangeLen(r::AbstractRange) = StepRangeLen{eltype(r)}(r)

function StepRangeLen{T}(r::AbstractRange) where {T}
    r isa StepRangeLen{T} && return r
    T <: IEEEFloat || return StepRangeLen{T}(convert(T, first(r)), convert(T, step(r)), length(r))
    # The fractions that floats stand for are looked for in their own precision.
    S = eltype(r) <: IEEEFloat ? eltype(r) : T
    return float_range_by_steps(T, convert(S, first(r)), convert(S, step(r)), length(r))
end

StepRangeLen{T,R,S}(r::AbstractRange) where {T,R,S} = StepRangeLen{T,R,S,count_type(length(r))}(r)

function StepRangeLen{T,R,S,L}(r::AbstractRange) where {T,R,S,L}
    counted = T <: IEEEFloat || !(r isa StepRangeLen) ? StepRangeLen{T}(r) : r
    return StepRangeLen{T,R,S,L}(convert(R, counted.ref), convert(S, counted.step), counted.len, counted.offset)
end

LinRange(r::AbstractRange{T}) where {T} = LinRange{T}(r)
LinRange{T}(r::AbstractRange) where {T} = LinRange{T}(first(r), last(r), length(r))
LinRange{T,L}(r::AbstractRange) where {T,L} = LinRange{T,L}(first(r), last(r), length(r))

# As with arrays, no range is converted to an element type that neither has.
function common_range_type(::Type{A}, ::Type{B}) where {A,B}
    T = promote_type(eltype(A), eltype(B))
    return T === eltype(A) ? A : T === eltype(B) ? B : typejoin(A, B)
end

promote_rule(::Type{OneTo{A}}, ::Type{OneTo{B}}) where {A,B} = common_range_type(OneTo{A}, OneTo{B})
promote_rule(::Type{UnitRange{A}}, ::Type{<:AbstractUnitRange{B}}) where {A,B} =
    common_range_type(UnitRange{A}, UnitRange{B})

function promote_rule(::Type{StepRange{A,S}}, ::Type{<:OrdinalRange{B,R}}) where {A,S,B,R}
    return common_range_type(StepRange{A,promote_type(S, R)}, StepRange{B,promote_type(S, R)})
end

promote_rule(::Type{LinRange{A,L}}, ::Type{<:OrdinalRange{B}}) where {A,L,B} =
    common_range_type(LinRange{A,L}, LinRange{B,L})
promote_rule(::Type{LinRange{A,L}}, ::Type{LinRange{B,M}}) where {A,L,B,M} =
    common_range_type(LinRange{A,promote_type(L, M)}, LinRange{B,promote_type(L, M)})

function promote_rule(::Type{StepRangeLen{A,R,S,L}}, ::Type{Other}) where {A,R,S,L,B,Other<:AbstractRange{B}}
    Other <: StepRangeLen || return promote_rule(StepRangeLen{A,R,S,L}, StepRangeLen{B,B,B,Int})
    Ref, Step = promote_type(R, fieldtype(Other, :ref)), promote_type(S, fieldtype(Other, :step))
    Count = promote_type(L, fieldtype(Other, :len))
    return common_range_type(StepRangeLen{A,Ref,Step,Count}, StepRangeLen{B,Ref,Step,Count})
end

function map(::Type{T}, r::Union{UnitRange,OneTo,StepRange}) where {T<:Real}
    return r isa StepRange ? (T(first(r)):T(step(r)):T(last(r))) : T(first(r)):T(last(r))
end

map(::Type{T}, r::StepRangeLen) where {T<:AbstractFloat} = StepRangeLen{T}(r)
map(::Type{T}, r::LinRange) where {T<:AbstractFloat} = LinRange(T(r.start), T(r.stop), r.len)

function float(r::BuiltinRange)
    eltype(r) <: AbstractFloat && return r
    r isa LinRange && return LinRange(float(r.start), float(r.stop), r.len)
    return range_by_steps(float(first(r)), float(step(r)), length(r))
end

big_range(r::AbstractUnitRange) = big(first(r)):big(last(r))
big_range(r::OrdinalRange) = big(first(r)):big(step(r)):big(last(r))
big_range(r::StepRangeLen) = StepRangeLen(big(r.ref), big(r.step), r.len, r.offset)
big_range(r::LinRange) = LinRange(big(r.start), big(r.stop), r.len)

function collect(r::AbstractRange{T}) where {T}
    elements, count = Vector{T}(undef, Int(length(r))), 0
    for element in r
        elements[count+=1] = element
    end
    return elements
end

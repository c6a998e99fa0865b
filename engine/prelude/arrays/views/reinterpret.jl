# An array's bytes seen as elements of another plain type.
#
# Either the first dimension changes its length or, in the reshaping form, a first dimension is
# added for the parts of an element or taken away to make one.

struct ReinterpretArray{T,N,S,A,IsReshaped} <: AbstractArray{T,N}
    parent::A
end

@noinline refuse_reinterpret(::Type{S}, ::Type{T}, reason::String) where {S,T} =
    throw(ArgumentError("cannot reinterpret `$S` as `$T`, $reason"))

@noinline refuse_without_dimensions(::Type{S}, ::Type{T}, how::String) where {S,T} =
    throw(ArgumentError("cannot reinterpret a zero-dimensional `$S` array to `$T` which is of a $how size"))

function check_reinterpret(::Type{T}, ::Type{S}) where {T,S}
    isbitstype(T) && isbitstype(S) ||
        refuse_reinterpret(S, T, "type `$(isbitstype(T) ? S : T)` is not a bits type")
    sizeof(T) > 0 || sizeof(S) == 0 || refuse_reinterpret(S, T, "which is a singleton type")
    return nothing
end

function reinterpret(::Type{T}, A::AbstractArray{S,N}) where {T,S,N}
    A isa ReinterpretArray{<:Any,<:Any,<:Any,<:Any,false} && return reinterpret(T, A.parent)
    check_reinterpret(T, S)
    T === S && return A
    if sizeof(T) != sizeof(S)
        N == 0 && refuse_without_dimensions(S, T, "different")
        size(A, 1) * sizeof(S) % sizeof(T) == 0 || throw(ArgumentError(
            "cannot reinterpret an `$S` array to `$T` whose first dimension has size `$(size(A, 1))`.\n" *
            "The resulting array would have non-integral first dimension.\n"))
        first(axes(A, 1)) == 1 || throw(ArgumentError(
            "cannot reinterpret a `$S` array to `$T` when the first axis is $(repr(axes(A, 1))). Try reshaping first."))
    end
    return ReinterpretArray{T,N,S,typeof(A),false}(A)
end

function reinterpret(::typeof(reshape), ::Type{T}, A::AbstractArray{S,N}) where {T,S,N}
    check_reinterpret(T, S)
    T === S && return A
    A isa ReinterpretArray{S,N,T,<:Any,true} && return A.parent
    if sizeof(T) != sizeof(S)
        sizeof(S) > 0 && max(sizeof(T), sizeof(S)) % min(sizeof(T), sizeof(S)) == 0 ||
            refuse_reinterpret(S, T, "one element size must be a multiple of the other")
        sizeof(T) > sizeof(S) && N == 0 && refuse_without_dimensions(S, T, "larger")
        sizeof(T) < sizeof(S) || same_axis(axes(A, 1), 1:sizeof(T)÷sizeof(S)) || throw(ArgumentError(
            "`reinterpret(reshape, $T, a)` where `eltype(a)` is $S requires that `axes(a, 1)` (got " *
            "$(repr(axes(A, 1)))) be equal to 1:$(sizeof(T) ÷ sizeof(S)) (from the ratio of element sizes)"))
    end
    return ReinterpretArray{T,N + cmp(sizeof(S), sizeof(T)),S,typeof(A),true}(A)
end

IndexStyle(::Type{<:ReinterpretArray{T,N,S,A}}) where {T,N,S,A} = IndexStyle(A)
parent(R::ReinterpretArray) = R.parent
unaliascopy(R::ReinterpretArray{T,N,S,A,IsReshaped}) where {T,N,S,A,IsReshaped} =
    (cells = unaliascopy(R.parent); ReinterpretArray{T,N,S,typeof(cells),IsReshaped}(cells))
size(R::ReinterpretArray) = map(length, axes(R))
similar(R::ReinterpretArray, ::Type{T}, extents::Dims) where {T} = similar(R.parent, T, extents)

function axes(R::ReinterpretArray{T,N,S,A,IsReshaped}) where {T,N,S,A,IsReshaped}
    given = axes(R.parent)
    sizeof(T) == sizeof(S) && return given
    IsReshaped || return (resized_axis(given[1], length(given[1]) * sizeof(S) ÷ sizeof(T)), tail(given)...)
    return sizeof(T) > sizeof(S) ? tail(given) : (OneTo(sizeof(S) ÷ sizeof(T)), given...)
end

resized_axis(axis, count::Integer) = starts_at_one(axis) ? OneTo(count) : oftype(axis, 1:count)

function strides(R::ReinterpretArray{T,N,S,A,IsReshaped}) where {T,N,S,A,IsReshaped}
    steps = strides(R.parent)
    sizeof(T) == sizeof(S) && return steps
    adds_dimension = IsReshaped && sizeof(T) < sizeof(S)
    adds_dimension || steps[1] == 1 || throw(ArgumentError("Parent must be contiguous in the 1st dimension!"))
    later = map(adds_dimension ? steps : tail(steps)) do step
        step * sizeof(S) % sizeof(T) == 0 || throw(ArgumentError("Parent's strides could not be exactly divided!"))
        step * sizeof(S) ÷ sizeof(T)
    end
    return IsReshaped && !adds_dimension ? later : (1, later...)
end

# Both kinds of element are tuples of one unit: the narrower, or else a byte.
shared_unit(::Type{T}, ::Type{S}) where {T,S} =
    sizeof(T) % sizeof(S) == 0 ? S : sizeof(S) % sizeof(T) == 0 ? T : UInt8
units_type(::Type{Whole}, ::Type{Unit}) where {Whole,Unit} = NTuple{sizeof(Whole) ÷ sizeof(Unit),Unit}
as_units(x, ::Type{Unit}) where {Unit} =
    __reinterpret(units_type(typeof(x), Unit), x)::units_type(typeof(x), Unit)

# The parent's position that holds the unit at `offset`, and the unit's place in that element.
@inline function locate_unit(R::ReinterpretArray{T,N,S}, offset::Int) where {T,N,S}
    whole, part = divrem(offset, sizeof(S) ÷ sizeof(shared_unit(T, S)))
    return whole + Int(firstindex(R.parent)), part + 1
end

function getindex(R::ReinterpretArray{T,N,S}, index::Int...) where {T,N,S}
    checkbounds(R, index...)
    i = linear_position(R, index)
    sizeof(T) == 0 && return __new(T)
    Unit = shared_unit(T, S)
    count = sizeof(T) ÷ sizeof(Unit)
    units = ntuple(Val(count)) do k
        position, part = locate_unit(R, (i - Int(firstindex(R))) * count + k - 1)
        S === shared_unit(T, S) ? R.parent[position] : as_units(R.parent[position], shared_unit(T, S))[part]
    end
    return T === Unit ? units[1] : __reinterpret(T, units)::T
end

function setindex!(R::ReinterpretArray{T,N,S}, x, index::Int...) where {T,N,S}
    value = convert(T, x)::T
    checkbounds(R, index...)
    i = linear_position(R, index)
    sizeof(T) == 0 && return R
    Unit = shared_unit(T, S)
    units = as_units(value, Unit)
    for k in 1:length(units)
        position, part = locate_unit(R, (i - Int(firstindex(R))) * length(units) + k - 1)
        R.parent[position] = S === Unit ? units[k] :
            __reinterpret(S, setindex(as_units(R.parent[position], Unit), units[k], part))::S
    end
    return R
end

showarg(io::IO, R::ReinterpretArray{T,N,S,A,IsReshaped}, outermost) where {T,N,S,A,IsReshaped} =
    show_wrapper(io, R, outermost && IsReshaped, "reinterpret($(IsReshaped ? "reshape, " : "")$T, ", ())

# An array's bytes seen as elements of another plain type.

struct ReinterpretArray{T,N,S,A} <: AbstractArray{T,N}
    parent::A
end

function reinterpret(::Type{T}, A::AbstractArray{S,N}) where {T,S,N}
    isbitstype(T) && isbitstype(S) || throw(ArgumentError(
        "cannot reinterpret `$S` as `$T`, type `$(isbitstype(T) ? S : T)` is not a bits type"))
    fits = min(sizeof(T), sizeof(S)) > 0 && max(sizeof(T), sizeof(S)) % min(sizeof(T), sizeof(S)) == 0
    fits && size(A, 1) * sizeof(S) % sizeof(T) == 0 || throw(ArgumentError(
        "cannot reinterpret an `$S` array to `$T` whose first dimension has size `$(size(A, 1))`"))
    return ReinterpretArray{T,N,S,typeof(A)}(A)
end

IndexStyle(::Type{<:ReinterpretArray}) = IndexLinear()
parent(R::ReinterpretArray) = R.parent

function size(R::ReinterpretArray{T,N,S}) where {T,N,S}
    N == 0 && return ()
    return (size(R.parent, 1) * sizeof(S) ÷ sizeof(T), tail(size(R.parent))...)
end

# A value of the wider type is a tuple of so many of the narrower.
parts_type(::Type{Wide}, ::Type{Narrow}) where {Wide,Narrow} =
    NTuple{sizeof(Wide) ÷ sizeof(Narrow),Narrow}

function getindex(R::ReinterpretArray{T,N,S}, i::Int) where {T,N,S}
    checkbounds(R, i)
    if sizeof(T) >= sizeof(S)
        count = sizeof(T) ÷ sizeof(S)
        return __reinterpret(T, ntuple(k -> R.parent[(i-1)*count+k], Val(count)))::T
    end
    whole, part = fldmod1(i, sizeof(S) ÷ sizeof(T))
    return (__reinterpret(parts_type(S, T), R.parent[whole])::parts_type(S, T))[part]
end

function setindex!(R::ReinterpretArray{T,N,S}, x, i::Int) where {T,N,S}
    value = convert(T, x)
    checkbounds(R, i)
    if sizeof(T) >= sizeof(S)
        copyto!(R.parent, (i - 1) * (sizeof(T) ÷ sizeof(S)) + 1, __reinterpret(parts_type(T, S), value))
    else
        whole, part = fldmod1(i, sizeof(S) ÷ sizeof(T))
        parts = __reinterpret(parts_type(S, T), R.parent[whole])
        R.parent[whole] = __reinterpret(S, setindex(parts, value, part))
    end
    return R
end

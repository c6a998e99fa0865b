# Arrays as values: comparing them, and arithmetic element by element.

==(A::AbstractArray, B::AbstractArray) = all_pairs(==, A, B)
isequal(A::AbstractArray, B::AbstractArray) = A === B || all_pairs(isequal, A, B)

function all_pairs(same, A::AbstractArray, B::AbstractArray)
    same_axes(axes(A), axes(B)) || return false
    is_linear(A) && is_linear(B) || return all(Splat(same), zip(A, B))
    a, b = pinned(A), pinned(B)
    return all(i -> same(a[i], b[i]), 1:length(a))
end

function cmp(A::AbstractVector, B::AbstractVector)
    for (a, b) in zip(A, B)
        isequal(a, b) || return isless(a, b) ? -1 : 1
    end
    return cmp(length(A), length(B))
end

isless(A::AbstractVector, B::AbstractVector) = cmp(A, B) < 0

# A long array is sampled, so that hashing a huge range ends.
function hash(A::AbstractArray, h::UInt)
    h = hash(map(first, axes(A)), hash(size(A), h))
    for i in lastindex(A):-(1+length(A)>>13):firstindex(A)
        h = hash(A[i], h)
    end
    return h
end

function isapprox(A::AbstractArray, B::AbstractArray; atol::Real=0,
                  rtol::Real=rtoldefault(leaf_type(A), leaf_type(B), atol), nans::Bool=false,
                  norm::Function=norm)
    distance = norm(A - B)
    isfinite(distance) && return distance <= max(atol, iszero(rtol) ? 0 : rtol * max(norm(A), norm(B)))
    return all(pair -> isapprox(pair[1], pair[2]; atol, rtol, nans), zip(A, B))
end

leaf_type(x) = typeof(x)
leaf_type(A::AbstractArray{T}) where {T} = T <: Number && isconcretetype(T) ? T :
    mapfoldl(leaf_type, promote_type, A; init=Bool)

# Unlike a broadcast, this keeps an array of no dimensions an array.
@inline function elementwise(f, operands...)
    node = broadcasted(f, operands...)
    return node isa Broadcasted && axes(node) isa Tuple{} ? fill(materialize(node)) : materialize(node)
end

+(A::AbstractArray) = A
*(A::AbstractArray{<:Number}) = A
-(A::AbstractArray) = elementwise(-, A)
+(A::AbstractArray, B::AbstractArray) = (require_same_shape(A, B); elementwise(+, A, B))
-(A::AbstractArray, B::AbstractArray) = (require_same_shape(A, B); elementwise(-, A, B))
*(x::Number, A::AbstractArray) = elementwise(*, x, A)
*(A::AbstractArray, x::Number) = elementwise(*, A, x)
/(A::AbstractArray, x::Number) = elementwise(/, A, x)
\(x::Number, A::AbstractArray) = elementwise(\, x, A)
//(A::AbstractArray, x::Number) = elementwise(//, A, x)

zero(A::AbstractArray{T}) where {T} =
    T <: Number ? fill!(similar(A), zero(T)) :
    T <: Union{Number,Missing} ? fill!(similar(A, typeof(zero(T))), zero(T)) : map(zero, A)
iszero(A::AbstractArray) = all(iszero, A)
isreal(A::AbstractArray) = all(isreal, A)
real(A::AbstractArray) = eltype(A) <: Real ? A : elementwise(real, A)
imag(A::AbstractArray) = eltype(A) <: Real ? zero(A) : elementwise(imag, A)
reim(A::AbstractArray) = (real(A), imag(A))
conj(A::AbstractArray) = eltype(A) <: Real ? A : elementwise(conj, A)
function complex(A::AbstractArray{T}) where {T}
    T <: Complex && return A
    isconcretetype(T) || T <: Union{Number,Missing} ||
        error("`complex` not defined on abstractly-typed arrays; please convert to a more specific type")
    return elementwise(complex, A)
end

function float(A::AbstractArray{T}) where {T}
    T <: Union{AbstractFloat,Missing} && return A
    Missing <: T <: Union{Number,Missing} || return elementwise(float, A)
    return map!(float, similar(A, Union{float(nonmissingtype(T)),Missing}), A)
end

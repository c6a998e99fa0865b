# Bidiagonal, Tridiagonal and SymTridiagonal: matrices that store two or three diagonals.

public LinearAlgebra: Bidiagonal, Tridiagonal, SymTridiagonal

# `ev` lies above `dv` if `uplo` is 'U', and below it if that is 'L'.
struct Bidiagonal{T,V<:AbstractVector{T}} <: AbstractArray{T,2}
    dv::V
    ev::V
    uplo::Char

    function Bidiagonal{T,V}(dv, ev, uplo::Union{Symbol,AbstractChar}) where {T,V<:AbstractVector{T}}
        require_one_based_indexing(dv, ev)
        length(ev) == max(length(dv) - 1, 0) || throw(DimensionMismatch(
            "length of diagonal vector is $(length(dv)), length of off-diagonal vector is $(length(ev))"))
        return new{T,V}(dv, ev, triangle_letter(uplo))
    end
end

# `du2` is set only in the factors of an LU factorization.
struct Tridiagonal{T,V<:AbstractVector{T}} <: AbstractArray{T,2}
    dl::V
    d::V
    du::V
    du2::V

    function Tridiagonal{T,V}(dl, d, du) where {T,V<:AbstractVector{T}}
        require_one_based_indexing(dl, d, du)
        length(dl) == length(du) == max(length(d) - 1, 0) || throw(ArgumentError(
            "cannot construct Tridiagonal from incompatible lengths of subdiagonal, diagonal and " *
            "superdiagonal: ($(length(dl)), $(length(d)), $(length(du)))"))
        return new{T,V}(dl, d, du)
    end

    function Tridiagonal{T,V}(dl, d, du, du2) where {T,V<:AbstractVector{T}}
        A = Tridiagonal{T,V}(dl, d, du)
        return new{T,V}(A.dl, A.d, A.du, du2)
    end
end

# `ev` may have one element too many, which is ignored.
struct SymTridiagonal{T,V<:AbstractVector{T}} <: AbstractArray{T,2}
    dv::V
    ev::V

    function SymTridiagonal{T,V}(dv, ev) where {T,V<:AbstractVector{T}}
        require_one_based_indexing(dv, ev)
        length(dv) - 1 <= length(ev) <= length(dv) || throw(DimensionMismatch(
            "subdiagonal has wrong length. Has length $(length(ev)), " *
            "but should be either $(length(dv) - 1) or $(length(dv))."))
        return new{T,V}(dv, ev)
    end
end

# The diagonals, as vectors of one type.
function alike_vectors(::Type{T}, vectors::AbstractVector...) where {T}
    converted = map(v -> with_eltype(T, v), vectors)
    return converted isa Tuple{Vararg{typeof(converted[1])}} ? converted : map(Vector{T}, converted)
end

function Bidiagonal{T}(dv::AbstractVector, ev::AbstractVector, uplo::Union{Symbol,AbstractChar}) where {T}
    parts = alike_vectors(T, dv, ev)
    return Bidiagonal{T,typeof(parts[1])}(parts..., uplo)
end

function Tridiagonal{T}(dl::AbstractVector, d::AbstractVector, du::AbstractVector, du2::AbstractVector...) where {T}
    parts = alike_vectors(T, dl, d, du, du2...)
    return Tridiagonal{T,typeof(parts[1])}(parts...)
end

function SymTridiagonal{T}(dv::AbstractVector, ev::AbstractVector) where {T}
    parts = alike_vectors(T, dv, ev)
    return SymTridiagonal{T,typeof(parts[1])}(parts...)
end

Bidiagonal(dv::AbstractVector, ev::AbstractVector, uplo::Union{Symbol,AbstractChar}) =
    Bidiagonal{promote_over(eltype, (dv, ev))}(dv, ev, uplo)
Tridiagonal(dl::AbstractVector, d::AbstractVector, du::AbstractVector, du2::AbstractVector...) =
    Tridiagonal{promote_over(eltype, (dl, d, du))}(dl, d, du, du2...)
SymTridiagonal(dv::AbstractVector, ev::AbstractVector) = SymTridiagonal{promote_over(eltype, (dv, ev))}(dv, ev)

Bidiagonal(A::AbstractMatrix, uplo::Union{Symbol,AbstractChar}) =
    Bidiagonal(diag(A), diag(A, triangle_letter(uplo) == 'U' ? 1 : -1), uplo)
Bidiagonal(A::AbstractMatrix) = A isa Bidiagonal ? A : isbanded(A, 0, 1) ? Bidiagonal(A, 'U') :
    isbanded(A, -1, 0) ? Bidiagonal(A, 'L') : throw(ArgumentError("matrix cannot be represented as Bidiagonal"))
Tridiagonal(A::AbstractMatrix) = A isa Tridiagonal ? A : Tridiagonal(diag(A, -1), diag(A), diag(A, 1))

function SymTridiagonal(A::AbstractMatrix)
    A isa SymTridiagonal && return A
    diag(A, 1) == map(transpose, diag(A, -1)) ||
        throw(ArgumentError("matrix is not symmetric; cannot convert to SymTridiagonal"))
    return SymTridiagonal(diag(A), diag(A, 1))
end

Bidiagonal{T}(A::AbstractMatrix) where {T} = with_eltype(T, Bidiagonal(A))
Tridiagonal{T}(A::AbstractMatrix) where {T} = with_eltype(T, Tridiagonal(A))
SymTridiagonal{T}(A::AbstractMatrix) where {T} = with_eltype(T, SymTridiagonal(A))
Bidiagonal{T,V}(A::AbstractMatrix) where {T,V} = (B = Bidiagonal(A); Bidiagonal{T,V}(B.dv, B.ev, B.uplo))
Tridiagonal{T,V}(A::AbstractMatrix) where {T,V} = Tridiagonal{T,V}(stored_vectors(Tridiagonal(A))...)
SymTridiagonal{T,V}(A::AbstractMatrix) where {T,V} = SymTridiagonal{T,V}(stored_vectors(SymTridiagonal(A))...)

convert(::Type{B}, A::AbstractMatrix) where {B<:Union{Bidiagonal,Tridiagonal,SymTridiagonal}} =
    A isa B ? A : isbanded(A, -1, 1) ? B(A) : throw(InexactError(:convert, B, A))

stored_vectors(A::Bidiagonal) = (A.dv, A.ev)
stored_vectors(A::Tridiagonal) = (A.dl, A.d, A.du)
stored_vectors(A::SymTridiagonal) = (A.dv, A.ev)

size(A::Bidiagonal) = (length(A.dv), length(A.dv))
size(A::Tridiagonal) = (length(A.d), length(A.d))
size(A::SymTridiagonal) = (length(A.dv), length(A.dv))
dataids(A::Union{Bidiagonal,Tridiagonal,SymTridiagonal}) = joined_dataids(stored_vectors(A)...)
joined_dataids(v, rest...) = rest isa Tuple{} ? dataids(v) : (dataids(v)..., joined_dataids(rest...)...)

band_of(A::Bidiagonal) = A.uplo == 'U' ? (0, 1) : (1, 0)
band_of(::Union{Tridiagonal,SymTridiagonal}) = (1, 1)
without_constraints(A::SymTridiagonal) = Tridiagonal(A)

map_storage(f, A::Bidiagonal, more::Bidiagonal...) =
    Bidiagonal(map(f, stored_vectors(A), map(stored_vectors, more)...)..., A.uplo)
map_storage(f, A::Tridiagonal, more::Tridiagonal...) =
    Tridiagonal(map(f, stored_vectors(A), map(stored_vectors, more)...)...)
map_storage(f, A::SymTridiagonal) = SymTridiagonal(f(A.dv), f(A.ev))
map_storage(f, A::SymTridiagonal, B::SymTridiagonal) = SymTridiagonal(f(A.dv, B.dv), f(diag(A, 1), diag(B, 1)))

@inline function getindex(A::Bidiagonal{T}, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    return i == j ? A.dv[i] : j - i == (A.uplo == 'U' ? 1 : -1) ? A.ev[min(i, j)] : zero(T)
end

@inline function getindex(A::Tridiagonal{T}, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    return i == j ? A.d[i] : i == j + 1 ? A.dl[j] : i + 1 == j ? A.du[i] : zero(T)
end

@inline function getindex(A::SymTridiagonal{T}, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    return i == j ? A.dv[i] : i == j + 1 ? copy(transpose(A.ev[j])) : i + 1 == j ? A.ev[i] : zero(T)
end

function setindex!(A::Bidiagonal, x, i::Int, j::Int)
    checkbounds(A, i, j)
    i in stored_rows(A, j) ? ((i == j ? A.dv : A.ev)[min(i, j)] = x) : iszero(x) || throw_outside_band(A, x, i, j)
    return A
end

function setindex!(A::Tridiagonal, x, i::Int, j::Int)
    checkbounds(A, i, j)
    abs(i - j) <= 1 ? ((i == j ? A.d : i > j ? A.dl : A.du)[min(i, j)] = x) : iszero(x) || throw_outside_band(A, x, i, j)
    return A
end

function setindex!(A::SymTridiagonal, x, i::Int, j::Int)
    checkbounds(A, i, j)
    i == j || throw(ArgumentError("cannot set off-diagonal entry ($i, $j)"))
    A.dv[i] = x
    return A
end

store_in_band!(A::SymTridiagonal, x, i::Int, j::Int) = (i == j ? A.dv : A.ev)[i] = x

transpose(A::Bidiagonal{<:Number}) = Bidiagonal(A.dv, A.ev, A.uplo == 'U' ? 'L' : 'U')
transpose(A::Tridiagonal{<:Number}) = Tridiagonal(A.du, A.d, A.dl)
transpose(A::SymTridiagonal) = A
adjoint(A::Union{Bidiagonal{<:Number},Tridiagonal{<:Number},SymTridiagonal{<:Number}}) = conj(transpose(A))

function show(io::IO, A::Bidiagonal)
    println(io, summary(A), ":")
    print(io, " diag:")
    foreach(x -> print(io, " ", x), A.dv)
    print(io, A.uplo == 'U' ? "\n super:" : "\n sub:")
    foreach(x -> print(io, " ", x), A.ev)
end

# Each leading minor follows from the two before it.
function det(A::Union{Tridiagonal{T},SymTridiagonal{T}}) where {T}
    size(A, 1) == 0 && return one(T)
    before, minor = one(T), A[1, 1]
    for i in 2:size(A, 1)
        before, minor = minor, A[i, i] * minor - A[i-1, i] * A[i, i-1] * before
    end
    return minor
end

det(A::Bidiagonal) = prod(A.dv)

function ldiv!(A::Bidiagonal, B::AbstractVecOrMat)
    side_of_system(A, B)
    return substitute!(unalias(B, A), B, A.uplo == 'U')
end

rdiv!(B::AbstractMatrix, A::Bidiagonal) = (ldiv!(A', B'); B)
ldiv!(A::Union{Tridiagonal,SymTridiagonal}, B::AbstractVecOrMat) = ldiv!(factorize(A), B)
inv(A::Bidiagonal) = triangle_wrapper(A.uplo == 'U', false)(A \ Matrix{quotient_type(eltype(A))}(I, size(A)))

# UpperHessenberg: a matrix that reads its parent down to the first subdiagonal, and is zero below.

public LinearAlgebra: UpperHessenberg

struct UpperHessenberg{T,S<:AbstractMatrix{T}} <: AbstractArray{T,2}
    data::S
    UpperHessenberg{T,S}(A) where {T,S<:AbstractMatrix{T}} =
        (require_one_based_indexing(A); new{T,S}(A isa UpperHessenberg ? A.data : A))
end

UpperHessenberg(A::AbstractMatrix) = wrapped_once(UpperHessenberg, A)
UpperHessenberg{T}(A::AbstractMatrix) where {T} = UpperHessenberg(with_eltype(T, A))

size(A::UpperHessenberg) = size(A.data)
parent(A::UpperHessenberg) = A.data
band_of(A::UpperHessenberg) = (1, size(A, 2))
map_storage(f, A::UpperHessenberg, more::UpperHessenberg...) = UpperHessenberg(f(A.data, map(parent, more)...))

@inline function getindex(A::UpperHessenberg{T}, i::Int, j::Int) where {T}
    checkbounds(A, i, j)
    return i <= j + 1 ? A.data[i, j] : zero(T)
end

function setindex!(A::UpperHessenberg, x, i::Int, j::Int)
    checkbounds(A, i, j)
    i <= j + 1 ? (A.data[i, j] = x) : iszero(x) || throw_outside_band(A, x, i, j)
    return A
end

# Broadcasting over structured matrices keeps their structure, where the function keeps their zeros.

struct StructuredMatrixStyle{T} <: AbstractArrayStyle{2} end

StructuredMatrixStyle{T}(::Val{N}) where {T,N} = N == 2 ? StructuredMatrixStyle{T}() : DefaultArrayStyle{N}()

BroadcastStyle(::Type{M}) where {M<:Union{Banded,Triangular}} = StructuredMatrixStyle{structure_family(M)}()

# What has a unit diagonal loses it.
structure_family(::Type{M}) where {M} =
    M <: Diagonal ? Diagonal : M <: Bidiagonal ? Bidiagonal : M <: Tridiagonal ? Tridiagonal :
    M <: SymTridiagonal ? SymTridiagonal :
    M <: Union{UpperTriangular,UnitUpperTriangular} ? UpperTriangular : LowerTriangular

function BroadcastStyle(::StructuredMatrixStyle{A}, ::StructuredMatrixStyle{B}) where {A,B}
    (A === B || B === Diagonal) && return StructuredMatrixStyle{A}()
    A === Diagonal && return StructuredMatrixStyle{B}()
    return StructuredMatrixStyle{A <: Banded && B <: Banded ? Tridiagonal : Matrix}()
end

# The value of a tree off the bands of its matrices, or `missing` if that is not one value.
fzero(x) = x isa Union{Number,Type} ? x : x isa Ref ? x[] : x isa Tuple{Any} ? x[1] : missing
fzero(A::Structured{T}) where {T} = T <: Number ? zero(T) : missing

function fzero(node::Broadcasted)
    values = map(fzero, node.args)
    return any(ismissing, values) ? missing : node.f(values...)
end

function fzeropreserving(node)
    value = fzero(node)
    return value isa Union{Number,AbstractArray} && iszero(value)
end

# The number of diagonals that the Bidiagonal leaves have below the main one, and above it.
bidiagonal_reach(x) = x isa Bidiagonal ? band_of(x) : (0, 0)
bidiagonal_reach(node::Broadcasted) = foldl((a, x) -> max.(a, bidiagonal_reach(x)), node.args; init=(0, 0))

function structured_broadcast_alloc(node, ::Type{M}, ::Type{T}, side) where {M,T}
    M <: AbstractTriangular && return M(zeros(T, side, side))
    M === Diagonal && return Diagonal(Vector{T}(undef, side))
    main, beside = Vector{T}(undef, side), Vector{T}(undef, max(side - 1, 0))
    M === SymTridiagonal && return SymTridiagonal(main, beside)
    below, above = M === Bidiagonal ? bidiagonal_reach(node) : (1, 1)
    return below == above ? Tridiagonal(beside, main, similar(beside)) : Bidiagonal(main, beside, above > 0 ? 'U' : 'L')
end

function similar(node::Broadcasted{StructuredMatrixStyle{M}}, ::Type{T}) where {M,T}
    M !== Matrix && T <: Number && fzeropreserving(node) &&
        return structured_broadcast_alloc(node, M, T, length(axes(node)[1]))
    return similar(Broadcasted{DefaultArrayStyle{2}}(node.f, node.args), T)
end

function copyto!(A::Structured, node::Broadcasted{<:StructuredMatrixStyle})
    axes(node) == axes(A) && fzeropreserving(node) && leaves_fit(A, node) || return copyto!(A, broadcast_densely(A, node))
    return fill_band!((i, j) -> node[CartesianIndex(i, j)], A)
end

broadcast_densely(A::Structured, node::Broadcasted) =
    materialize!(Matrix{eltype(A)}(undef, size(A)), Broadcasted{DefaultArrayStyle{2}}(node.f, node.args))

# Whether each matrix in a tree lies within the band of A, and can be read while A is written.
leaves_fit(A::Structured, node::Broadcasted) = all(x -> leaves_fit(A, x), node.args)
leaves_fit(A::Structured, x) = !(x isa Structured) ||
    size(x) == size(A) && all(band_of(x) .<= band_of(A)) && (x === A || !mightalias(A, x)) &&
    (!(A isa SymTridiagonal) || x isa Union{Diagonal,SymTridiagonal})

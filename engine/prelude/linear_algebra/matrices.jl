# The parts of any matrix: diagonals, triangles and symmetry.

public LinearAlgebra: tr, diag, diagm, diagind, triu, tril, triu!, tril!, istriu, istril, isdiag
public LinearAlgebra: issymmetric, ishermitian

side_of_square(A) = size(A, 1) == size(A, 2) ? size(A, 1) : throw_not_square(size(A))
side_of_square(matrices...) = Int[side_of_square(A) for A in matrices]

@noinline throw_not_square(extents) = throw(DimensionMismatch("matrix is not square: dimensions are $extents"))

diagonal_length(rows::Integer, columns::Integer, k::Integer) = max(0, min(rows + min(k, 0), columns - max(k, 0)))

diagind(A::AbstractMatrix, k::Integer=0) = (require_one_based_indexing(A); diagind(size(A, 1), size(A, 2), k))
diagind(rows::Integer, columns::Integer, k::Integer=0) =
    range(k >= 0 ? k * rows + 1 : 1 - k; step=rows + 1, length=diagonal_length(rows, columns, k))

diag(A::AbstractMatrix, k::Integer=0) = A[diagind(A, k)]
diag(::AbstractVector) = throw(ArgumentError("use diagm instead of diag to construct a diagonal matrix"))

tr(x::Number) = x
tr(A::AbstractMatrix) = side_of_square(A) == 0 ? zero(eltype(A)) : mapfoldl(i -> A[i, i], +, axes(A, 1))

diagm() = falses(0, 0)
diagm(v::AbstractVector) = diagm(0 => v)
diagm(rows::Integer, columns::Integer, v::AbstractVector) = diagm(rows, columns, 0 => v)

function diagm(bands::Pair{<:Integer,<:AbstractVector}...)
    side = maximum(band -> length(band.second) + abs(band.first), bands; init=0)
    return diagm(side, side, bands...)
end

function diagm(rows::Integer, columns::Integer, bands::Pair{<:Integer,<:AbstractVector}...)
    A = zeros(promote_over(band -> eltype(band.second), bands), rows, columns)
    for (k, values) in bands
        places = diagind(A, k)
        length(values) <= length(places) || throw(DimensionMismatch("invalid size=$((rows, columns))"))
        for (place, value) in zip(places, values)
            A[place] += value
        end
    end
    return A
end

# Bands are counted by diagonals, of which the main one is 0 and those above are positive.

function keep_band!(A::AbstractMatrix, lowest::Integer, highest::Integer)
    require_one_based_indexing(A)
    for j in 1:size(A, 2), i in stored_rows(A, j)
        lowest <= j - i <= highest && continue
        A[i, j] = eltype(A) <: Number && isconcretetype(eltype(A)) ? zero(eltype(A)) : zero(A[i, j])
    end
    return A
end

function isbanded(A::AbstractMatrix, lowest::Integer, highest::Integer)
    require_one_based_indexing(A)
    for j in 1:size(A, 2)
        rows = stored_rows(A, j)
        for i in first(rows):min(last(rows), j - highest - 1)
            iszero(A[i, j]) || return false
        end
        for i in max(first(rows), j - lowest + 1):last(rows)
            iszero(A[i, j]) || return false
        end
    end
    return true
end

triu!(A::AbstractMatrix, k::Integer=0) = keep_band!(A, k, size(A, 2))
tril!(A::AbstractMatrix, k::Integer=0) = keep_band!(A, -size(A, 1), k)
triu(A::AbstractMatrix) = triu(A, 0)
tril(A::AbstractMatrix) = tril(A, 0)
triu(A::AbstractMatrix, k::Integer) = triu!(copymutable(without_constraints(A)), k)
tril(A::AbstractMatrix, k::Integer) = tril!(copymutable(without_constraints(A)), k)

istriu(A::AbstractMatrix, k::Integer=0) = isbanded(A, k, size(A, 2))
istril(A::AbstractMatrix, k::Integer=0) = isbanded(A, -size(A, 1), k)
isdiag(A::AbstractMatrix) = isbanded(A, 0, 0)
istriu(::Number) = true
istril(::Number) = true
isdiag(::Number) = true

issymmetric(x::Number) = x == x
ishermitian(x::Number) = x == conj(x)
issymmetric(A::AbstractMatrix) = equals_mirror_image(transpose, A)
ishermitian(A::AbstractMatrix) = equals_mirror_image(adjoint, A)

function equals_mirror_image(flip, A::AbstractMatrix)
    axes(A, 1) == axes(A, 2) || return false
    cells, reach = pinned(A), max(band_of(A)...)
    # Four columns at once, so that their mirror images lie side by side.
    for j in 1:4:size(A, 2)
        k, l, m = min(j + 1, size(A, 2)), min(j + 2, size(A, 2)), min(j + 3, size(A, 2))
        for i in max(1, j - reach):m
            @inbounds (cells[i, j] == flip(cells[j, i])) & (cells[i, k] == flip(cells[k, i])) &
                      (cells[i, l] == flip(cells[l, i])) & (cells[i, m] == flip(cells[m, i])) || return false
        end
    end
    return true
end

# Fills the triangle opposite to `uplo`.
function mirror_triangle!(flip, A::AbstractMatrix, uplo::AbstractChar)
    side, cells = side_of_square(A), pinned(A)
    is_upper = checked_letter(uplo, "UL", "uplo") == 'U'
    for j in 1:side, i in (is_upper ? (j+1:side) : (1:j-1))
        @inbounds cells[i, j] = flip(cells[j, i])
    end
    return A
end

function copy_triangle!(B::AbstractMatrix, A::AbstractMatrix, uplo::Char)
    for j in 1:size(A, 2), i in (uplo == 'U' ? (1:min(j, size(A, 1))) : (j:size(A, 1)))
        B[i, j] = A[i, j]
    end
    return B
end

function identity_like(A::AbstractMatrix, unit)
    side = side_of_square(A)
    E = fill!(similar(A, typeof(unit), (side, side)), zero(unit))
    for i in 1:side
        E[i, i] = unit
    end
    return E
end

one(A::AbstractMatrix{T}) where {T} = identity_like(A, one(T))
oneunit(A::AbstractMatrix{T}) where {T} = identity_like(A, oneunit(T))
isone(A::AbstractMatrix) = A == I

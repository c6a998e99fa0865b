# Products and triangular solves by BLAS. The callers have checked shapes and overlap.

# Large work goes to the library in blocks of this side, and can be cancelled between them.
const BLAS_BLOCK = 1024

blas_blocks(count::Int) = (start:min(start + BLAS_BLOCK - 1, count) for start in 1:BLAS_BLOCK:count)

# Whether the library did `C = A * B * α + C * β`.
function blas_multiplied!(C::AbstractVecOrMat{T}, A, B, α::T, β::T) where {T}
    rows, inner, columns = size(A, 1), size(A, 2), size(B, 2)
    __blas_is_usable()::Bool || return false
    (B isa AbstractVector || columns == 1) && return blas_multiplied_vector!(C, A, B, α, β)
    left, right = source_panel(T, A), source_panel(T, B)
    if iszero(β) && isone(α) && rows == columns && are_mirror_images(left, right)
        conjugates = left.form == 'C' || right.form == 'C'
        with_columns(c -> multiply_blocks!(c, left, right, α, β, rows, inner, columns, true), C)
        mirror_triangle!(conjugates ? conj : identity, C, 'U')
    else
        with_columns(c -> multiply_blocks!(c, left, right, α, β, rows, inner, columns, false), C)
    end
    return true
end

# Copying the matrix would take as long as multiplying by it, so it must suit as it is.
function blas_multiplied_vector!(C::AbstractVecOrMat{T}, A, B, α::T, β::T) where {T}
    a = eltype(A) === T ? panel_of(A isa SelfAdjoint ? A.data : A) : nothing
    (a === nothing || A isa SelfAdjoint && a.form != 'N') && return false
    x = source_columns(with_eltype(T, B))
    m, n = a.form == 'N' ? (size(A, 1), size(A, 2)) : (size(A, 2), size(A, 1))
    with_columns(C) do y
        iszero(β) && __memory_clear(y.data, size(A, 1))
        A isa SelfAdjoint ? __blas(:hemv, blas_kind(T), A.uplo, n, α, a.data, a.lead, x.data, 1, β, y.data, 1) :
        __blas(:gemv, blas_kind(T), a.form, m, n, α, a.data, a.lead, x.data, 1, β, y.data, 1)
    end
    return true
end

are_mirror_images(a::BlasPanel, b::BlasPanel) =
    a.data === b.data && a.lead == b.lead && (a.form == 'N') != (b.form == 'N')

# Of a product of mirror images, only the upper triangle is computed.
function multiply_blocks!(c::BlasPanel{T}, a::BlasPanel{T}, b::BlasPanel{T}, α::T, β::T, rows::Int,
                          inner::Int, columns::Int, is_mirrored::Bool) where {T}
    for J in blas_blocks(columns), K in blas_blocks(inner), I in blas_blocks(rows)
        i, j, k = first(I), first(J), first(K)
        kept = k == 1 ? β : one(T)
        left, result = panel_corner(a, i, k), panel_corner(c, i, j)
        if !is_mirrored || i < j
            __blas(:gemm, blas_kind(T), a.form, b.form, length(I), length(J), length(K), α, left, a.lead,
                   panel_corner(b, k, j), b.lead, kept, result, c.lead)
        elseif i == j
            # `herk` reads the real parts of the two scalars, which come first.
            __blas(a.form == 'C' || b.form == 'C' ? :herk : :syrk, blas_kind(T), 'U', a.form, length(I),
                   length(K), α, left, a.lead, kept, result, c.lead)
        end
    end
end

# Whether the library overwrote B with its product or quotient by a triangle on the 'L'eft or 'R'ight.
function blas_applied_triangle!(divides::Bool, side::Char, A::AbstractTriangular, B::AbstractVecOrMat{T}) where {T}
    eltype(A) === T && blas_pays(T, size(A, 1)) || return false
    a = source_panel(T, parent(A))
    uplo, unit = is_upper_triangle(A) == (a.form == 'N') ? 'U' : 'L', has_unit_diagonal(A) ? 'U' : 'N'
    rows, columns = size(B, 1), size(B, 2)
    with_columns(B) do b
        if side == 'L' && columns == 1
            __blas(divides ? :trsv : :trmv, blas_kind(T), uplo, a.form, unit, rows, a.data, a.lead, b.data, 1)
            return nothing
        end
        for part in blas_blocks(side == 'L' ? columns : rows)
            m, n, i, j = side == 'L' ? (rows, length(part), 1, first(part)) : (length(part), columns, first(part), 1)
            __blas(divides ? :trsm : :trmm, blas_kind(T), side, uplo, a.form, unit, m, n, one(T), a.data,
                   a.lead, panel_corner(b, i, j), b.lead)
        end
    end
    return true
end

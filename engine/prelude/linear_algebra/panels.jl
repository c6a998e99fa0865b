# Where an array's elements lie in memory, in the terms of BLAS and LAPACK.

internal LinearAlgebra: BlasFloat, BlasReal, BlasComplex, BlasInt

const BlasReal = Union{Float32,Float64}
const BlasComplex = Union{Complex{Float32},Complex{Float64}}
const BlasFloat = Union{Float32,Float64,Complex{Float32},Complex{Float64}}
const BlasInt = Int64

# The second argument of `__blas`.
blas_kind(::Type{T}) where {T<:BlasFloat} = (T <: Complex ? 2 : 0) + (real(T) === Float64 ? 1 : 0)

# Up to this side, compiled loops finish before a call has begun.
const LARGEST_LOOPED_SIDE = 8

# The size is tested first, so that a program with only small matrices loads no library.
@inline blas_pays(::Type{T}, side::Int) where {T} =
    T <: BlasFloat && side > LARGEST_LOOPED_SIDE && __blas_is_usable()::Bool

# The memory from the first element on, and the step along each dimension; or `nothing`.
memory_and_steps(A) = nothing
@inline memory_and_steps(A::Array) = (__getfield(A, :data), dense_steps(1, size(A)))

@inline function memory_and_steps(V::SubArray)
    indices = V.indices
    indices isa Tuple{Vararg{Union{Int,AbstractRange{Int}}}} || return nothing
    whole = memory_and_steps(V.parent)
    whole === nothing && return nothing
    steps = V.parent isa Array && nfields(indices) == 1 ? (1,) : whole[2]
    nfields(steps) == nfields(indices) || return nothing
    checkbounds(V.parent, indices...)
    return __memory_offset(whole[1], corner_offset(indices, steps)), selected_steps(indices, steps)
end

@inline function memory_and_steps(R::ReshapedArray)
    whole = memory_and_steps(R.parent)
    whole === nothing && return nothing
    whole[2] == dense_steps(1, size(R.parent)) && length(R.parent) >= length(R) || return nothing
    return whole[1], dense_steps(1, size(R))
end

dense_steps(step::Int, ::Tuple{}) = ()
@inline dense_steps(step::Int, extents::Tuple) = (step, dense_steps(step * extents[1], tail(extents))...)

corner_offset(::Tuple{}, ::Tuple{}) = 0
@inline corner_offset(indices::Tuple, steps::Tuple) =
    (first(indices[1]) - 1) * steps[1] + corner_offset(tail(indices), tail(steps))

selected_steps(::Tuple{}, ::Tuple{}) = ()
@inline function selected_steps(indices::Tuple, steps::Tuple)
    rest = selected_steps(tail(indices), tail(steps))
    return indices[1] isa Int ? rest : (step(indices[1]) * steps[1], rest...)
end

# Contiguous columns, `lead` elements apart. The matrix is those columns as they are ('N'),
# transposed ('T'), or transposed and conjugated ('C').
struct BlasPanel{T}
    data::Memory{T}
    lead::Int
    form::Char
end

# A vector or matrix as a panel of the same memory, or `nothing`.
@inline function panel_of(A::AbstractVecOrMat{T}) where {T}
    found = memory_and_steps(A)
    found === nothing && return nothing
    data, steps = found
    rows, columns = size(A, 1), size(A, 2)
    down, across = rows > 1 ? steps[1] : 1, columns > 1 ? steps[end] : 1
    max(down, across, rows, columns) > typemax(Int32) && return nothing
    down == 1 && (columns <= 1 || across >= rows) &&
        return BlasPanel{T}(data, max(across, rows, 1), 'N')
    across == 1 && (rows <= 1 || down >= columns) &&
        return BlasPanel{T}(data, max(down, columns, 1), 'T')
    return nothing
end

@inline function panel_of(A::Flipped{T}) where {T}
    inner = panel_of(A.parent)
    inner === nothing && return nothing
    form = A isa Adjoint && T <: Complex ? 'C' : 'T'
    inner.form == 'N' || inner.form == form || return nothing
    return BlasPanel{T}(inner.data, inner.lead, inner.form == 'N' ? form : 'N')
end

# A panel to read from, which is a copy if it has to be.
@inline function source_panel(::Type{T}, A::AbstractVecOrMat) where {T}
    own = eltype(A) === T ? panel_of(A) : nothing
    return own === nothing ? dense_panel(Array{T}(A)) : own
end

dense_panel(A::Array{T}) where {T} = BlasPanel{T}(__getfield(A, :data), max(size(A, 1), 1), 'N')

# Calls `change` with plain columns that hold A, and leaves in A what it writes there.
function with_columns(change, A::AbstractVecOrMat{T}) where {T}
    require_one_based_indexing(A)
    own = panel_of(A)
    own !== nothing && own.form == 'N' && return change(own)
    columns = Array{T}(A)
    result = change(dense_panel(columns))
    copyto!(A, columns)
    return result
end

with_columns(change, A::AbstractVecOrMat, B::AbstractVecOrMat, rest::AbstractVecOrMat...) =
    with_columns(a -> with_columns((others...) -> change(a, others...), B, rest...), A)

function source_columns(A::AbstractVecOrMat{T}) where {T}
    own = panel_of(A)
    return own !== nothing && own.form == 'N' ? own : dense_panel(Array{T}(A))
end

# The memory from element (i, j) on.
@inline panel_corner(P::BlasPanel, i::Int, j::Int) =
    __memory_offset(P.data, P.form == 'N' ? i - 1 + (j - 1) * P.lead : j - 1 + (i - 1) * P.lead)

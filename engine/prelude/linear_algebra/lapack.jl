# The module LAPACK: one function for each routine, for all four element types.
#
# Each checks its options and shapes, so that the library never reports them through xerbla, and
# refuses a matrix that is not finite where the routine would do so, or would not end.

public LinearAlgebra: LAPACK, LAPACKException
internal LAPACK: getrf!, getrs!, getri!, gesv!, potrf!, potrs!, posv!, trtrs!, sytrf!, hetrf!
internal LAPACK: geqrf!, geqrt!, geqp3!, ormqr!, orgqr!, gemqrt!, gesdd!, syev!, syevr!, sygvd!, stegr!
internal LAPACK: geev!, geevx!, ggev!, gehrd!, gees!, trsen!, trsyl!, gges!, tgsen!, ggsvd3!

struct LAPACKException <: Exception
    info::Int
end

require_convergence(info) = info == 0 ? nothing : throw(LAPACKException(info))

# With no early exit, the loop vectorizes.
function require_finite(A::AbstractVecOrMat)
    cells, is_finite = pinned(A), true
    for j in 1:size(A, 2), i in stored_rows(A, j)
        is_finite &= isfinite(@inbounds cells[i, j])
    end
    return is_finite ? nothing : throw(ArgumentError("matrix contains Infs or NaNs"))
end

require_length(name::String, v::AbstractVector, needed::Int) = length(v) == needed ? nothing :
    throw(DimensionMismatch("$name has length $(length(v)), but needs $needed"))

# An argument that only the complex form of a routine has, or only the real one.
if_complex(::Type{T}, argument) where {T} = T <: Complex ? argument : nothing
if_real(::Type{T}, argument) where {T} = T <: Real ? argument : nothing
complex_only_space(::Type{T}, count::Int) where {T} = T <: Complex ? zeros(real(T), max(count, 1)) : nothing

# A length comes back as a float, which may have been rounded down.
asked_length(answer::Vector) = max(1, ceil(Int, nextfloat(real(answer[1]))))

# Calls `routine(work, length)` once to ask for the length that it wants, and once to do the work.
function with_workspace(routine, ::Type{T}) where {T}
    answer = zeros(T, 1)
    routine(answer, -1)
    work = Vector{T}(undef, asked_length(answer))
    return routine(work, length(work))::Int
end

# The same for a routine that takes real and integer workspaces too.
function with_workspaces(routine, ::Type{T}) where {T}
    answer, real_answer, integer_answer = zeros(T, 1), zeros(real(T), 1), [0]
    routine(answer, -1, if_complex(T, real_answer), if_complex(T, -1), integer_answer, -1)
    work, reals = Vector{T}(undef, asked_length(answer)), complex_only_space(T, asked_length(real_answer))
    integers = zeros(Int, max(integer_answer[1], 1))
    return routine(work, length(work), reals, T <: Complex ? length(reals) : nothing, integers,
                   length(integers))::Int
end

# Linear systems.

function getrf!(A::AbstractMatrix{T}; check::Bool=true) where {T<:BlasFloat}
    check && require_finite(A)
    rows, columns = size(A)
    swaps = zeros(Int, min(rows, columns))
    info = with_columns(a -> __blas(:getrf, blas_kind(T), rows, columns, a.data, a.lead, swaps)::Int, A)
    return A, swaps, info
end

function checked_swaps(swaps::AbstractVector, side::Int)
    require_length("ipiv", swaps, side)
    for row in swaps
        1 <= row <= side || throw(ArgumentError("a pivot is not a row of the matrix"))
    end
    return Vector{Int}(swaps)
end

function getrs!(form::AbstractChar, A::AbstractMatrix{T}, swaps::AbstractVector{<:Integer},
                B::AbstractVecOrMat{T}) where {T<:BlasFloat}
    side, letter, a = side_of_system(A, B), checked_letter(form, "NTC", "trans"), source_columns(A)
    with_columns(B) do b
        for part in blas_blocks(size(B, 2))
            __blas(:getrs, blas_kind(T), letter, side, length(part), a.data, a.lead, checked_swaps(swaps, side),
                   panel_corner(b, 1, first(part)), b.lead)
        end
    end
    return B
end

function getri!(A::AbstractMatrix{T}, swaps::AbstractVector{<:Integer}) where {T<:BlasFloat}
    side = side_of_square(A)
    rows = checked_swaps(swaps, side)
    info = with_columns(A) do a
        with_workspace((work, room) -> __blas(:getri, blas_kind(T), side, a.data, a.lead, rows, work, room), T)
    end
    require_nonsingular(info)
    return A
end

function gesv!(A::AbstractMatrix{T}, B::AbstractVecOrMat{T}) where {T<:BlasFloat}
    side_of_system(A, B)
    _, swaps, info = getrf!(A)
    require_convergence(info)
    return getrs!('N', A, swaps, B), A, swaps
end

function potrf!(uplo::AbstractChar, A::AbstractMatrix{T}) where {T<:BlasFloat}
    side, letter = side_of_square(A), checked_letter(uplo, "UL", "uplo")
    return A, with_columns(a -> __blas(:potrf, blas_kind(T), letter, side, a.data, a.lead)::Int, A)
end

potrs!(uplo::AbstractChar, A::AbstractMatrix{T}, B::AbstractVecOrMat{T}) where {T<:BlasFloat} =
    ldiv!(Cholesky(A, checked_letter(uplo, "UL", "uplo"), 0), B)

function posv!(uplo::AbstractChar, A::AbstractMatrix{T}, B::AbstractVecOrMat{T}) where {T<:BlasFloat}
    require_definite(potrf!(uplo, A)[2])
    return A, potrs!(uplo, A, B)
end

trtrs!(uplo::AbstractChar, form::AbstractChar, unit::AbstractChar, A::AbstractMatrix{T},
       B::AbstractVecOrMat{T}) where {T<:BlasFloat} = ldiv!(lettered_triangle(uplo, form, unit, A), B)

sytrf!(uplo::AbstractChar, A::AbstractMatrix{<:BlasFloat}) = factor_indefinite!(false, false, uplo, A)
hetrf!(uplo::AbstractChar, A::AbstractMatrix{<:BlasFloat}) = factor_indefinite!(true, false, uplo, A)

function factor_indefinite!(conjugates::Bool, rook::Bool, uplo::AbstractChar, A::AbstractMatrix{T}) where {T}
    side, letter = side_of_square(A), checked_letter(uplo, "UL", "uplo")
    swaps = zeros(Int, side)
    routine = conjugates ? (rook ? :hetrf_rook : :hetrf) : (rook ? :sytrf_rook : :sytrf)
    info = with_columns(A) do a
        with_workspace(T) do work, room
            __blas(routine, blas_kind(T), letter, side, a.data, a.lead, swaps, work, room)
        end
    end
    return A, swaps, info
end

# Orthogonal factors.

function geqrf!(A::AbstractMatrix{T}) where {T<:BlasFloat}
    rows, columns = size(A)
    τ = zeros(T, min(rows, columns))
    isempty(A) || with_columns(A) do a
        with_workspace((work, room) -> __blas(:geqrf, blas_kind(T), rows, columns, a.data, a.lead, τ, work, room), T)
    end
    return A, τ
end

function geqrt!(A::AbstractMatrix{T}, block::Integer) where {T<:BlasFloat}
    rows, columns = size(A)
    width = Int(block)
    isempty(A) || 1 <= width <= min(rows, columns) ||
        throw(ArgumentError("block size $width must be between 1 and $(min(rows, columns))"))
    blocks = zeros(T, width, min(rows, columns))
    isempty(A) || with_columns(A) do a
        __blas(:geqrt, blas_kind(T), rows, columns, width, a.data, a.lead, blocks, width, zeros(T, width * columns))
    end
    return A, blocks
end

function geqp3!(A::AbstractMatrix{T}) where {T<:BlasFloat}
    rows, columns = size(A)
    τ = zeros(T, min(rows, columns))
    isempty(A) && return A, τ, collect(1:columns)
    order, reals = zeros(Int, columns), complex_only_space(T, 2columns)
    with_columns(A) do a
        with_workspace(T) do work, room
            __blas(:geqp3, blas_kind(T), rows, columns, a.data, a.lead, order, τ, work, room, reals)
        end
    end
    return A, τ, order
end

# The letters of a product of C and the `count` reflectors in A.
function reflection_letters(side, form, A::AbstractMatrix{T}, count::Int, C) where {T}
    letter = checked_letter(side, "LR", "side")
    needed = size(C, letter == 'L' ? 1 : 2)
    size(A, 1) == needed && count <= minimum(size(A)) || throw(DimensionMismatch(
        "$count reflectors in a matrix of size $(size(A)) cannot be applied along a dimension of $needed"))
    return letter, T <: Real && form == 'C' ? 'T' : checked_letter(form, T <: Real ? "NT" : "NC", "trans")
end

function ormqr!(side::AbstractChar, form::AbstractChar, A::AbstractMatrix{T}, τ::AbstractVector{T},
                C::AbstractVecOrMat{T}) where {T<:BlasFloat}
    letters = reflection_letters(side, form, A, length(τ), C)
    # The routine writes to A for a while, which other threads may be reading.
    a, scales = dense_panel(Matrix{T}(A)), Vector{T}(τ)
    isempty(C) || with_columns(C) do c
        with_workspace(T) do work, room
            __blas(:ormqr, blas_kind(T), letters[1], letters[2], size(C, 1), size(C, 2), length(τ), a.data, a.lead,
                   scales, c.data, c.lead, work, room)
        end
    end
    return C
end

function orgqr!(A::AbstractMatrix{T}, τ::AbstractVector{T}, count::Integer=length(τ)) where {T<:BlasFloat}
    Q = ormqr!('L', 'N', A, τ[1:count], Matrix{T}(I, size(A, 1), minimum(size(A))))
    return size(Q) == size(A) ? copyto!(A, Q) : Q
end

function gemqrt!(side::AbstractChar, form::AbstractChar, V::AbstractMatrix{T}, blocks::AbstractMatrix{T},
                 C::AbstractVecOrMat{T}) where {T<:BlasFloat}
    width, count = size(blocks)
    letters = reflection_letters(side, form, V, count, C)
    (count == 0 || isempty(C)) && return C
    1 <= width <= count || throw(DimensionMismatch("block size $width must be between 1 and $count"))
    v, t, work = source_columns(V), source_columns(blocks), zeros(T, width * size(C, side == 'L' ? 2 : 1))
    with_columns(C) do c
        __blas(:gemqrt, blas_kind(T), letters[1], letters[2], size(C, 1), size(C, 2), count, width, v.data, v.lead,
               t.data, t.lead, c.data, c.lead, work)
    end
    return C
end

function gehrd!(A::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_square(A)
    require_finite(A)
    τ = zeros(T, max(side - 1, 0))
    side > 0 && with_columns(A) do a
        with_workspace((work, room) -> __blas(:gehrd, blas_kind(T), side, 1, side, a.data, a.lead, τ, work, room), T)
    end
    return A, τ
end

# Singular values. `job` asks for 'A'll vectors, those of the 'S'horter side, or 'N'one.

function gesdd!(job::AbstractChar, A::AbstractMatrix{T}) where {T<:BlasFloat}
    letter = checked_letter(job, "ASN", "job")
    require_finite(A)
    rows, columns = size(A)
    short, long = minmax(rows, columns)
    U = Matrix{T}(I, rows, letter == 'A' ? rows : letter == 'S' ? short : 0)
    Vt = Matrix{T}(I, letter == 'A' ? columns : letter == 'S' ? short : 0, columns)
    values, integers = zeros(real(T), short), zeros(Int, 8short)
    short == 0 && return U, values, Vt
    reals = complex_only_space(T, letter == 'N' ? 7short : short * max(5short + 7, 2long + 2short + 1))
    require_convergence(with_columns(A) do a
        with_workspace(T) do work, room
            __blas(:gesdd, blas_kind(T), letter, rows, columns, a.data, a.lead, values, U, rows, Vt,
                   max(size(Vt, 1), 1), work, room, reals, integers)
        end
    end)
    return U, values, Vt
end

function ggsvd3!(job_u::AbstractChar, job_v::AbstractChar, job_q::AbstractChar, A::AbstractMatrix{T},
                 B::AbstractMatrix{T}) where {T<:BlasFloat}
    letters = map(checked_letter, (job_u, job_v, job_q), ("UN", "VN", "QN"), ("jobu", "jobv", "jobq"))
    (m, n), p = size(A), size(B, 1)
    size(B, 2) == n || throw(DimensionMismatch("B has second dimension $(size(B, 2)) but needs $n"))
    foreach(require_finite, (A, B))
    U, V, Q = map(side -> Matrix{T}(I, side, side), (m, p, n))
    cosines, sines, k, l = zeros(real(T), n), zeros(real(T), n), [0], [0]
    require_convergence(with_columns(A, B) do a, b
        with_workspace(T) do work, room
            __blas(:ggsvd3, blas_kind(T), letters[1], letters[2], letters[3], m, n, p, k, l, a.data, a.lead, b.data,
                   b.lead, cosines, sines, U, max(m, 1), V, max(p, 1), Q, max(n, 1), work, room,
                   complex_only_space(T, 2n), zeros(Int, n))
        end
    end)
    # The rows of R that A has no room for are in B.
    count = k[1] + l[1]
    R = T[i > j ? 0 : i <= m ? A[i, n-count+j] : B[i-k[1], n-count+j] for i in 1:count, j in 1:count]
    return U, V, Q, cosines, sines, k[1], l[1], R
end

# Eigenvalues of Hermitian matrices: 'A'll, those of 'V'alues in (low, high], or those of 'I'ndices.

function spectrum_letters(job, which, side::Int, low, high, first_index, last_index)
    which == 'I' && !(1 <= first_index <= last_index <= side) && throw(ArgumentError(
        "illegal choice of eigenvalue indices (il = $first_index, iu = $last_index), " *
        "which must be between 1 and n = $side"))
    which == 'V' && !(low < high) &&
        throw(ArgumentError("lower boundary, $low, must be less than upper boundary, $high"))
    return checked_letter(job, "NV", "jobz"), checked_letter(which, "AVI", "range")
end

found_spectrum(values::Vector, vectors::Matrix, count::Int) =
    resize!(values, count), size(vectors, 2) <= count ? vectors : vectors[:, 1:count]

function syevr!(job::AbstractChar, which::AbstractChar, uplo::AbstractChar, A::AbstractMatrix{T}, low::Real,
                high::Real, first_index::Integer, last_index::Integer, tolerance::Real) where {T<:BlasFloat}
    side, R = side_of_square(A), real(T)
    bounds = (R(low), R(high), R(tolerance))
    letters = spectrum_letters(job, which, side, bounds[1], bounds[2], first_index, last_index)
    require_finite(lettered_triangle(uplo, 'N', 'N', A))
    values, vectors = zeros(R, side), zeros(T, side, job == 'V' ? side : 0)
    count, support = [0], zeros(Int, 2side)
    side > 0 && require_convergence(with_columns(A) do a
        with_workspaces(T) do work, room, reals, real_room, integers, integer_room
            __blas(:heevr, blas_kind(T), letters[1], letters[2], Char(uplo), side, a.data, a.lead, bounds[1], bounds[2],
                   Int(first_index), Int(last_index), bounds[3], count, values, vectors, side, support, work, room,
                   reals, real_room, integers, integer_room)
        end
    end)
    return found_spectrum(values, vectors, count[1])
end

function syev!(job::AbstractChar, uplo::AbstractChar, A::AbstractMatrix{<:BlasFloat})
    values, vectors = syevr!(job, 'A', uplo, A, 0, 0, 0, 0, -1)
    return job == 'V' ? (values, copyto!(A, vectors)) : values
end

function stegr!(job::AbstractChar, which::AbstractChar, diagonal::AbstractVector{T}, beside::AbstractVector{T},
                low::Real, high::Real, first_index::Integer, last_index::Integer) where {T<:BlasReal}
    side, bounds = length(diagonal), (T(low), T(high))
    letters = spectrum_letters(job, which, side, bounds[1], bounds[2], first_index, last_index)
    length(beside) == side || require_length("ev", beside, side - 1)
    d, e = Vector{T}(diagonal), push!(Vector{T}(view(beside, 1:side-1)), 0)
    require_finite(d)
    require_finite(e)
    values, vectors = zeros(T, side), zeros(T, side, job == 'V' ? side : 0)
    count, support = [0], zeros(Int, 2side)
    side > 0 && require_convergence(with_workspaces(T) do work, room, _, _, integers, integer_room
        __blas(:stevr, blas_kind(T), letters[1], letters[2], side, d, e, bounds[1], bounds[2], Int(first_index),
               Int(last_index), zero(T), count, values, vectors, side, support, work, room, integers, integer_room)
    end)
    return found_spectrum(values, vectors, count[1])
end

function sygvd!(problem::Integer, job::AbstractChar, uplo::AbstractChar, A::AbstractMatrix{T},
                B::AbstractMatrix{T}) where {T<:BlasFloat}
    side, letter = side_of_pencil(A, B), checked_letter(job, "NV", "jobz")
    1 <= problem <= 3 || throw(ArgumentError("itype must be 1, 2 or 3, got $problem"))
    foreach(M -> require_finite(lettered_triangle(uplo, 'N', 'N', M)), (A, B))
    values = zeros(real(T), side)
    info = with_columns(A, B) do a, b
        with_workspaces(T) do work, room, reals, real_room, integers, integer_room
            __blas(:hegvd, blas_kind(T), Int(problem), letter, Char(uplo), side, a.data, a.lead, b.data, b.lead,
                   values, work, room, reals, real_room, integers, integer_room)
        end
    end
    info > side && throw(PosDefException(info))
    require_convergence(info)
    return values, A, B
end

function side_of_pencil(A::AbstractMatrix, B::AbstractMatrix)
    side_of_square(A) == side_of_square(B) ||
        throw(DimensionMismatch("dimensions of A, $(size(A)), and B, $(size(B)), must match"))
    return size(A, 1)
end

# Eigenvalues of other matrices. A real routine gives their real and imaginary parts apart.

value_parts(::Type{T}, side::Int) where {T} = zeros(T, side), if_real(T, zeros(T, side))
present_parts(parts::Tuple) = parts[2] === nothing ? (parts[1],) : parts
joined_parts(parts::Tuple) = parts[2] === nothing || iszero(parts[2]) ? parts[1] : complex.(parts[1], parts[2])

vectors_for(job::AbstractChar, ::Type{T}, side::Int) where {T} =
    zeros(T, side, checked_letter(job, "NV", "job") == 'V' ? side : 0)

function geevx!(balance::AbstractChar, left_job::AbstractChar, right_job::AbstractChar, sense::AbstractChar,
                A::AbstractMatrix{T}) where {T<:BlasFloat}
    side, R = side_of_square(A), real(T)
    letters = checked_letter(balance, "NPSB", "balanc"),
              checked_letter(sense, left_job == right_job == 'V' ? "NEVB" : "NV", "sense")
    require_finite(A)
    parts, left, right = value_parts(T, side), vectors_for(left_job, T, side), vectors_for(right_job, T, side)
    low, high, size_of_balanced = [0], [0], zeros(R, 1)
    scales, value_conditions, vector_conditions = zeros(R, side), zeros(R, side), zeros(R, side)
    more = zeros(T <: Real ? Int : R, 2side)
    side > 0 && require_convergence(with_columns(A) do a
        with_workspace(T) do work, room
            __blas(:geevx, blas_kind(T), letters[1], Char(left_job), Char(right_job), letters[2], side, a.data, a.lead,
                   parts[1], parts[2], left, side, right, side, low, high, scales, size_of_balanced,
                   value_conditions, vector_conditions, work, room, more)
        end
    end)
    return (A, present_parts(parts)..., left, right, low[1], high[1], scales, size_of_balanced[1],
            value_conditions, vector_conditions)
end

function geev!(left_job::AbstractChar, right_job::AbstractChar, A::AbstractMatrix{T}) where {T<:BlasFloat}
    found = geevx!('B', left_job, right_job, 'N', A)
    return T <: Real ? (found[2], found[3], found[4], found[5]) : (found[2], found[3], found[4])
end

function ggev!(left_job::AbstractChar, right_job::AbstractChar, A::AbstractMatrix{T},
               B::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_pencil(A, B)
    foreach(require_finite, (A, B))
    parts, left, right = value_parts(T, side), vectors_for(left_job, T, side), vectors_for(right_job, T, side)
    divisors, reals = zeros(T, side), complex_only_space(T, 8side)
    side > 0 && require_convergence(with_columns(A, B) do a, b
        with_workspace(T) do work, room
            __blas(:ggev, blas_kind(T), Char(left_job), Char(right_job), side, a.data, a.lead, b.data, b.lead,
                   parts[1], parts[2], divisors, left, side, right, side, work, room, reals)
        end
    end)
    return (present_parts(parts)..., divisors, left, right)
end

# Schur forms.

function gees!(job::AbstractChar, A::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_square(A)
    require_finite(A)
    parts, vectors, reals = value_parts(T, side), vectors_for(job, T, side), complex_only_space(T, side)
    # Nothing is sorted, so the zeros that stand for SELECT and BWORK are never looked at.
    side > 0 && require_convergence(with_columns(A) do a
        with_workspace(T) do work, room
            __blas(:gees, blas_kind(T), Char(job), 'N', 0, side, a.data, a.lead, [0], parts[1], parts[2], vectors,
                   side, work, room, reals, 0)
        end
    end)
    return A, vectors, joined_parts(parts)
end

function trsen!(chosen::AbstractVector{<:Integer}, S::AbstractMatrix{T}, Q::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_pencil(S, Q)
    require_length("select", chosen, side)
    parts, flags, conditions = value_parts(T, side), Int[!iszero(x) for x in chosen], zeros(real(T), 2)
    side > 0 && require_convergence(with_columns(S, Q) do s, q
        __blas(:trsen, blas_kind(T), 'N', 'V', flags, side, s.data, s.lead, q.data, q.lead, parts[1], parts[2],
               [0], conditions, conditions, zeros(T, side), side, if_real(T, [0]), if_real(T, 1))
    end)
    return S, Q, joined_parts(parts), conditions[1], conditions[2]
end

function gges!(left_job::AbstractChar, right_job::AbstractChar, A::AbstractMatrix{T},
               B::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_pencil(A, B)
    foreach(require_finite, (A, B))
    parts, left, right = value_parts(T, side), vectors_for(left_job, T, side), vectors_for(right_job, T, side)
    divisors, reals = zeros(T, side), complex_only_space(T, 8side)
    side > 0 && require_convergence(with_columns(A, B) do a, b
        with_workspace(T) do work, room
            __blas(:gges, blas_kind(T), Char(left_job), Char(right_job), 'N', 0, side, a.data, a.lead, b.data, b.lead,
                   [0], parts[1], parts[2], divisors, left, side, right, side, work, room, reals, 0)
        end
    end)
    return A, B, complex(joined_parts(parts)), divisors, left, right
end

function tgsen!(chosen::AbstractVector{<:Integer}, A::AbstractMatrix{T}, B::AbstractMatrix{T}, Q::AbstractMatrix{T},
                Z::AbstractMatrix{T}) where {T<:BlasFloat}
    side = side_of_pencil(A, B)
    foreach(M -> side_of_pencil(A, M), (Q, Z))
    require_length("select", chosen, side)
    parts, divisors, flags = value_parts(T, side), zeros(T, side), Int[!iszero(x) for x in chosen]
    unasked, work = zeros(real(T), 2), zeros(T, 4side + 16)
    side > 0 && require_convergence(with_columns(A, B, Q, Z) do a, b, q, z
        __blas(:tgsen, blas_kind(T), 0, 1, 1, flags, side, a.data, a.lead, b.data, b.lead, parts[1], parts[2], divisors,
               q.data, q.lead, z.data, z.lead, [0], unasked, unasked, unasked, work, length(work), [0], 1)
    end)
    return A, B, complex(joined_parts(parts)), divisors, Q, Z
end

function trsyl!(form_a::AbstractChar, form_b::AbstractChar, A::AbstractMatrix{T}, B::AbstractMatrix{T},
                C::AbstractMatrix{T}, sign::Int=1) where {T<:BlasFloat}
    rows, columns = side_of_square(A), side_of_square(B)
    size(C) == (rows, columns) ||
        throw(DimensionMismatch("dimensions of A, $(size(A)), B, $(size(B)), and C, $(size(C)), must match"))
    abs(sign) == 1 || throw(ArgumentError("isgn must be 1 or -1, got $sign"))
    letters = map(form -> checked_letter(form, T <: Real ? "NTC" : "NC", "trans"), (form_a, form_b))
    a, b, scale = source_columns(A), source_columns(B), ones(real(T), 1)
    require_convergence(with_columns(C) do c
        __blas(:trsyl, blas_kind(T), letters[1], letters[2], sign, rows, columns, a.data, a.lead, b.data, b.lead,
               c.data, c.lead, scale)
    end)
    return C, scale[1]
end

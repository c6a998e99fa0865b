# Singular values and symmetric eigenvalues by Jacobi's rotations, for the real types that LAPACK
# does not take, and for the others when there is no library.

takes_jacobi(::Type{T}) where {T} = T <: Real && !(T <: BlasFloat && __blas_is_usable()::Bool)

# Jacobi's method converges quadratically, so this many sweeps are never all needed.
const JACOBI_SWEEPS = 60

# The cosine and sine that diagonalize the symmetric matrix `[a c; c b]`.
function jacobi_rotation(a, b, c)
    ratio = (b - a) / 2c
    tangent = copysign(one(ratio), ratio) / (abs(ratio) + hypot(one(ratio), ratio))
    cosine = inv(hypot(one(tangent), tangent))
    return cosine, cosine * tangent
end

# Calls `rotate(p, q)` on all pairs until it reports no change for any.
function sweep_pairs(rotate, side::Int)
    for sweep in 1:JACOBI_SWEEPS
        count(rotate(p, q) for q in 2:side for p in 1:q-1) == 0 && break
    end
end

is_negligible(c, a, b) = abs(c) <= eps(typeof(c)) * sqrt(abs(a)) * sqrt(abs(b))

function jacobi_eigenvalues!(M::Matrix)
    require_finite(M)
    sweep_pairs(size(M, 1)) do p, q
        is_negligible(M[p, q], M[p, p], M[q, q]) && return false
        cosine, sine = jacobi_rotation(M[p, p], M[q, q], M[p, q])
        rotate!(view(M, :, p), view(M, :, q), cosine, -sine)
        rotate!(view(M, p, :), view(M, q, :), cosine, -sine)
        M[p, q] = M[q, p] = 0
        return true
    end
    return sort!(diag(M))
end

function jacobi_singular_values(A::AbstractMatrix)
    require_finite(A)
    M = size(A, 1) >= size(A, 2) ? Array(A) : Array(A')
    sweep_pairs(size(M, 2)) do p, q
        x, y = view(M, :, p), view(M, :, q)
        a, b, c = dot(x, x), dot(y, y), dot(x, y)
        is_negligible(c, a, b) && return false
        cosine, sine = jacobi_rotation(a, b, c)
        rotate!(x, y, cosine, -sine)
        return true
    end
    return sort!(map(norm, eachcol(M)); rev=true)
end

# Functions of a square matrix: powers, `exp`, `log`, `sqrt` and trigonometry.
#
# A diagonal matrix has them element by element, and a Hermitian one through its eigenvalues. For
# the rest, `exp` is a Padé approximant, and roots and logarithms work on the Schur form.

function ^(A::AbstractMatrix, power::Integer)
    side_of_square(A)
    A isa Diagonal && return Diagonal(A.diag .^ power)
    A isa Mirrored && return mirrored_like(A, Matrix(A)^power)
    power < 0 && return inv(A)^-power
    power == 0 && return one(A)
    power == 1 && return copy(A)
    half = A^(power >> 1)
    return isodd(power) ? half * half * A : half * half
end

literal_pow(::typeof(^), A::AbstractMatrix, ::Val{power}) where {power} = power < 0 ? inv(A)^-power : A^power

function ^(A::AbstractMatrix, power::Number)
    side_of_square(A)
    isinteger(power) && return float(A)^Int(real(power))
    power == 1 // 2 && return sqrt(A)
    return matrix_function(x -> x^power, x -> x >= 0 && isreal(power), A) do M
        whole = floor(Int, real(power))
        return M^whole * exp((power - whole) * log(M))
    end
end

^(base::Number, A::AbstractMatrix) = exp(log(base) * A)
^(::Irrational{:ℯ}, A::AbstractMatrix) = exp(A)

# `f` of A, where `general` takes a dense matrix. `is_real_at` says where `f` of a real number is real.
function matrix_function(general, f, is_real_at, A::AbstractMatrix{T}) where {T}
    side_of_square(A)
    A isa Diagonal && return Diagonal(map(f, A.diag))
    M = dense_copy(root_type(T), A)
    if ishermitian(M) && all(isfinite, M) && (f !== exp || __blas_is_usable()::Bool)
        values, V = eigen!(Hermitian(M))
        stays_real = is_real_at === everywhere || all(is_real_at, values)
        result = V * Diagonal(stays_real ? map(f, values) : map(f ∘ complex, values)) * V'
        T <: Real || stays_real || return result
        mirrored = T <: Real && !(A isa Hermitian && stays_real) ? Symmetric(result) : Hermitian(result)
        return A isa Mirrored ? mirrored : Matrix(mirrored)
    end
    return general(M)
end

everywhere(x) = true

# Rounding errors may put a zero eigenvalue just below zero.
function sqrt(A::AbstractMatrix{T}; rtol::Real=size(A, 1) * rounding_unit(T)) where {T}
    A isa Diagonal && return Diagonal(map(sqrt, A.diag))
    least = rtol * opnorm(A, 1)
    root(x) = x isa Real ? sqrt(max(x, zero(x))) : sqrt(x)
    A isa AbstractTriangular && return by_triangle(triangular_root, A)
    return matrix_function(M -> by_schur_form(triangular_root, M), root, >=(-least), A)
end

log(A::AbstractMatrix) = A isa AbstractTriangular ? by_triangle(triangular_logarithm, A) :
                         matrix_function(M -> by_schur_form(triangular_logarithm, M), log, >=(0), A)
exp(A::AbstractMatrix) = matrix_function(exponential!, exp, everywhere, A)
cis(A::AbstractMatrix) = exp(im * A)

has_negative_real(values) = any(x -> isreal(x) && real(x) < 0, values)

function by_triangle(f, A::AbstractTriangular{T}) where {T}
    is_upper_triangle(A) || return copy(transpose(by_triangle(f, transpose(A))))
    return UpperTriangular(f(dense_copy(has_negative_real(diag(A)) ? complex(root_type(T)) : root_type(T), A)))
end

function by_schur_form(f, A::Matrix{T}) where {T}
    istriu(A) && return Matrix(by_triangle(f, UpperTriangular(A)))
    F = schur!(A)
    stays_real = T <: Real && !has_negative_real(F.values)
    G = stays_real && istriu(F.T) ? F : Schur{Complex}(F)
    result = G.Z * f(G.T) * G.Z'
    return stays_real ? real(result) : result
end

# Solves `R * R == U` for one column after another, from the diagonal up.
function triangular_root(U::Matrix)
    R = copy(U)
    for j in 1:size(U, 1)
        R[j, j] = sqrt(R[j, j])
        for i in j-1:-1:1
            iszero(R[i, j]) && continue
            R[i, j] /= R[i, i] + R[j, j]
            for k in 1:i-1
                R[k, j] -= R[k, i] * R[i, j]
            end
        end
    end
    return R
end

# Roots bring U near to the identity, where the series of `2 * atanh((U - I) / (U + I))` is short.
function triangular_logarithm(U::Matrix{T}) where {T}
    require_finite(U)
    require_nonzero_diagonal(U)
    near, roots = U, 0
    while opnorm(near - I, 1) > 0.25
        near, roots = triangular_root(near), roots + 1
    end
    term = UpperTriangular(near + I) \ (near - I)
    square, total, k = term * term, term, 1
    while norm(term, Inf) > rounding_unit(T) * norm(total, Inf)
        term, k = term * square, k + 2
        total += term / k
    end
    rmul!(total, ldexp(1.0, roots + 1))
    for i in 1:size(U, 1)
        total[i, i] = log(U[i, i])
    end
    return total
end

# Degrees of Padé approximant, with the largest 1-norm at which each is exact in double precision.
const PADE_REACH = ((3, 0.015), (5, 0.25), (7, 0.95), (9, 2.1), (13, 5.4))

function exponential!(A::Matrix{T}) where {T<:BlasFloat}
    require_finite(A)
    scales = balance!(A)
    size_of_A = opnorm(A, 1)
    degree, reach = PADE_REACH[something(findfirst(row -> size_of_A <= row[2], PADE_REACH), 5)]
    halvings = size_of_A <= reach ? 0 : ceil(Int, log2(size_of_A / reach))
    rmul!(A, ldexp(1.0, -halvings))
    square, power, coefficient = A * A, one(A), 1.0
    even, odd = zero(A), zero(A)
    for k in 0:degree
        k > 0 && iseven(k) && (power = k == 2 ? square : power * square)
        axpy!(real(T)(coefficient), power, iseven(k) ? even : odd)
        coefficient *= (degree - k) / ((2degree - k) * (k + 1))
    end
    odd = A * odd
    E = ldiv!(lu!(even - odd), even + odd)
    for _ in 1:halvings
        E *= E
    end
    return rdiv!(lmul!(Diagonal(scales), E), Diagonal(scales))
end

# Replaces A with `D \ A * D`, whose rows and columns are alike in size. Gives D, of powers of two.
function balance!(A::Matrix{T}) where {T}
    scales, has_changed = ones(real(T), size(A, 1)), true
    while has_changed
        has_changed = false
        for k in eachindex(scales)
            column, row = norm(view(A, :, k), 1), norm(view(A, k, :), 1)
            floatmin(column) < row / column < floatmax(column) || continue
            factor = ldexp(one(column), round(Int, log2(row / column) / 2))
            column * factor + row / factor < 0.9 * (column + row) || continue
            diagonal = A[k, k]
            rmul!(view(A, :, k), factor)
            rdiv!(view(A, k, :), factor)
            A[k, k], scales[k], has_changed = diagonal, scales[k] * factor, true
        end
    end
    return scales
end

# Trigonometry.

function cos_and_sin(A::Matrix{T}) where {T}
    forwards = cis(A)
    T <: Real && return real(forwards), imag(forwards)
    backwards = cis(-A)
    return (forwards + backwards) / 2, (forwards - backwards) / 2im
end

function cosh_and_sinh(A::Matrix)
    forwards, backwards = exp(A), exp(-A)
    return (forwards + backwards) / 2, (forwards - backwards) / 2
end

cos(A::AbstractMatrix) = matrix_function(first ∘ cos_and_sin, cos, everywhere, A)
sin(A::AbstractMatrix) = matrix_function(last ∘ cos_and_sin, sin, everywhere, A)
tan(A::AbstractMatrix) = matrix_function(splat(\) ∘ cos_and_sin, tan, everywhere, A)
cosh(A::AbstractMatrix) = matrix_function(first ∘ cosh_and_sinh, cosh, everywhere, A)
sinh(A::AbstractMatrix) = matrix_function(last ∘ cosh_and_sinh, sinh, everywhere, A)
tanh(A::AbstractMatrix) = matrix_function(splat(\) ∘ cosh_and_sinh, tanh, everywhere, A)
sincos(A::AbstractMatrix) = (sin(A), cos(A))

sec(A::AbstractMatrix) = inv(cos(A))
csc(A::AbstractMatrix) = inv(sin(A))
cot(A::AbstractMatrix) = inv(tan(A))
sech(A::AbstractMatrix) = inv(cosh(A))
csch(A::AbstractMatrix) = inv(sinh(A))
coth(A::AbstractMatrix) = inv(tanh(A))
asec(A::AbstractMatrix) = acos(inv(A))
acsc(A::AbstractMatrix) = asin(inv(A))
acot(A::AbstractMatrix) = atan(inv(A))
asech(A::AbstractMatrix) = acosh(inv(A))
acsch(A::AbstractMatrix) = asinh(inv(A))
acoth(A::AbstractMatrix) = atanh(inv(A))

within_one(x) = -1 <= x <= 1

asin(A::AbstractMatrix) = matrix_function(M -> -im * log(im * M + sqrt(I - M^2)), asin, within_one, A)
acos(A::AbstractMatrix) = matrix_function(M -> -im * log(M + im * sqrt(I - M^2)), acos, within_one, A)
atan(A::AbstractMatrix) = matrix_function(M -> (log(I + im * M) - log(I - im * M)) / 2im, atan, everywhere, A)
asinh(A::AbstractMatrix) = matrix_function(M -> log(M + sqrt(I + M^2)), asinh, everywhere, A)
acosh(A::AbstractMatrix) = matrix_function(M -> log(M + sqrt(M - I) * sqrt(M + I)), acosh, >=(1), A)
atanh(A::AbstractMatrix) = matrix_function(M -> (log(I + M) - log(I - M)) / 2, atanh, within_one, A)

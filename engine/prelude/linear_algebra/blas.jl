# The module BLAS. Its routines take the same ways as `mul!` and `ldiv!`, so they need no library either.

public LinearAlgebra: BLAS
public BLAS: gemm, gemm!, gemv, gemv!, ger!, symm, symm!, symv, symv!, hemm, hemm!, hemv, hemv!
public BLAS: syrk, syrk!, herk, herk!, trmm, trmm!, trmv, trmv!, trsm, trsm!, trsv, trsv!
public BLAS: scal, scal!, nrm2, asum, iamax, dotc, dotu, blascopy!
internal BLAS: blas_dot as dot, blas_axpy! as axpy!, blas_axpby! as axpby!
internal BLAS: blas_thread_count as get_num_threads, ask_blas_threads as set_num_threads
internal BLAS: blas_description as get_config
internal BLAS: BlasFloat, BlasReal, BlasComplex, BlasInt

function blas_description()
    file, integer_bits, threads = __blas_describe()::Tuple{String,Int,Int}
    return (; file, integer_bits, threads)
end

blas_thread_count() = __blas_is_usable()::Bool ? blas_description().threads : 1

# The count is the host's to choose.
ask_blas_threads(count::Union{Integer,Nothing}) = nothing

function checked_letter(letter::AbstractChar, choices::String, name::String)
    letter in choices || throw(ArgumentError(
        "$name argument must be one of $(join(map(repr, collect(choices)), ", ", " or ")), got $(repr(letter))"))
    return Char(letter)
end

in_form(form::AbstractChar, A) =
    checked_letter(form, "NTC", "trans") == 'N' ? A : form == 'T' ? transpose(A) : adjoint(A)

gemm!(form_a::AbstractChar, form_b::AbstractChar, α::Number, A::AbstractVecOrMat, B::AbstractVecOrMat,
      β::Number, C::AbstractVecOrMat) = mul!(C, in_form(form_a, A), in_form(form_b, B), α, β)
gemm(form_a::AbstractChar, form_b::AbstractChar, α::Number, A::AbstractMatrix, B::AbstractMatrix) =
    rmul!(gemm(form_a, form_b, A, B), α)
gemm(form_a::AbstractChar, form_b::AbstractChar, A::AbstractMatrix, B::AbstractMatrix) =
    in_form(form_a, A) * in_form(form_b, B)

gemv!(form::AbstractChar, α::Number, A::AbstractVecOrMat, x::AbstractVector, β::Number, y::AbstractVector) =
    mul!(y, in_form(form, A), x, α, β)
gemv(form::AbstractChar, α::Number, A::AbstractMatrix, x::AbstractVector) = rmul!(gemv(form, A, x), α)
gemv(form::AbstractChar, A::AbstractMatrix, x::AbstractVector) = in_form(form, A) * x
ger!(α::Number, x::AbstractVector, y::AbstractVector, A::AbstractMatrix) = mul!(A, x, y', α, true)

on_side(side::AbstractChar, A, B) = checked_letter(side, "LR", "side") == 'L' ? (A, B) : (B, A)

symm!(side, uplo, α, A, B, β, C) = mul!(C, on_side(side, Symmetric(A, triangle_symbol(uplo)), B)..., α, β)
hemm!(side, uplo, α, A, B, β, C) = mul!(C, on_side(side, Hermitian(A, triangle_symbol(uplo)), B)..., α, β)
symm(side, uplo, α, A, B) = symm!(side, uplo, α, A, B, false, similar(B))
hemm(side, uplo, α, A, B) = hemm!(side, uplo, α, A, B, false, similar(B))
symm(side, uplo, A, B) = symm(side, uplo, true, A, B)
hemm(side, uplo, A, B) = hemm(side, uplo, true, A, B)
symv!(uplo, α, A, x, β, y) = symm!('L', uplo, α, A, x, β, y)
hemv!(uplo, α, A, x, β, y) = hemm!('L', uplo, α, A, x, β, y)
symv(uplo, operands...) = symm('L', uplo, operands...)
hemv(uplo, operands...) = hemm('L', uplo, operands...)

function update_triangle!(flip, uplo, form, α, A, β, C)
    left = in_form(form, A)
    whole = mul!(copy(C), left, flip(left), α, β)
    return copy_triangle!(C, whole, checked_letter(uplo, "UL", "uplo"))
end

zero_square(form, A) = zeros(eltype(A), size(in_form(form, A), 1), size(in_form(form, A), 1))

syrk!(uplo, form, α, A, β, C) = update_triangle!(transpose, uplo, form, α, A, β, C)
herk!(uplo, form, α, A, β, C) = update_triangle!(adjoint, uplo, form, α, A, β, C)
syrk(uplo, form, α, A) = syrk!(uplo, form, α, A, false, zero_square(form, A))
herk(uplo, form, α, A) = herk!(uplo, form, α, A, false, zero_square(form, A))
syrk(uplo, form, A) = syrk(uplo, form, true, A)
herk(uplo, form, A) = herk(uplo, form, true, A)

function lettered_triangle(uplo, form, unit, A)
    is_upper, is_unit = checked_letter(uplo, "UL", "uplo") == 'U', checked_letter(unit, "NU", "diag") == 'U'
    return in_form(form, triangle_wrapper(is_upper, is_unit)(A))
end

function trmm!(side, uplo, form, unit, α, A, B)
    triangle = lettered_triangle(uplo, form, unit, A)
    return rmul!(checked_letter(side, "LR", "side") == 'L' ? lmul!(triangle, B) : rmul!(B, triangle), α)
end

function trsm!(side, uplo, form, unit, α, A, B)
    triangle = lettered_triangle(uplo, form, unit, A)
    return rmul!(checked_letter(side, "LR", "side") == 'L' ? ldiv!(triangle, B) : rdiv!(B, triangle), α)
end

trmm(side, uplo, form, unit, α, A, B) = trmm!(side, uplo, form, unit, α, A, copy(B))
trsm(side, uplo, form, unit, α, A, B) = trsm!(side, uplo, form, unit, α, A, copy(B))
trmv!(uplo, form, unit, A, x) = lmul!(lettered_triangle(uplo, form, unit, A), x)
trsv!(uplo, form, unit, A, x) = ldiv!(lettered_triangle(uplo, form, unit, A), x)
trmv(uplo, form, unit, A, x) = trmv!(uplo, form, unit, A, copy(x))
trsv(uplo, form, unit, A, x) = trsv!(uplo, form, unit, A, copy(x))

# The `count` elements that BLAS takes from `x` with this increment.
function every_nth(count::Integer, x::AbstractArray, increment::Integer)
    start = increment > 0 ? 1 : 1 - (count - 1) * increment
    return view(x, range(start; step=increment, length=count))
end

scal!(a::Number, x::AbstractArray) = rmul!(x, a)
scal!(count::Integer, a::Number, x::AbstractArray, step::Integer) = (scal!(a, every_nth(count, x, step)); x)
scal(a::Number, x::AbstractArray) = scal!(a, copy(x))
scal(count::Integer, a::Number, x::AbstractArray, step::Integer) = scal!(count, a, copy(x), step)

sum_of_parts(x::Number) = abs(real(x)) + abs(imag(x))

nrm2(x::AbstractArray) = norm(x)
asum(x::AbstractArray) = sum(sum_of_parts, x; init=zero(real(eltype(x))))
iamax(x::AbstractArray) = isempty(x) ? 0 : argmax(i -> sum_of_parts(x[i]), 1:length(x))
nrm2(count::Integer, x::AbstractArray, step::Integer) = nrm2(every_nth(count, x, step))
asum(count::Integer, x::AbstractArray, step::Integer) = asum(every_nth(count, x, step))
iamax(count::Integer, x::AbstractArray, step::Integer) = iamax(every_nth(count, x, step))

dotc(x::AbstractArray, y::AbstractArray) = dot(x, y)
dotu(x::AbstractArray, y::AbstractArray) = sum_of_products(*, x, y)
dotc(count::Integer, x, i::Integer, y, j::Integer) = dotc(every_nth(count, x, i), every_nth(count, y, j))
dotu(count::Integer, x, i::Integer, y, j::Integer) = dotu(every_nth(count, x, i), every_nth(count, y, j))
blas_dot(operands...) = dotu(operands...)

blascopy!(count::Integer, x, i::Integer, y, j::Integer) =
    (copyto!(every_nth(count, y, j), every_nth(count, x, i)); y)
blas_axpy!(α::Number, x::AbstractArray, y::AbstractArray) = axpy!(α, x, y)
blas_axpby!(α::Number, x::AbstractArray, β::Number, y::AbstractArray) = axpby!(α, x, β, y)

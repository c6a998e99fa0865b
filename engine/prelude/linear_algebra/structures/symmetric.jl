# Square matrices that read one triangle of their parent, and mirror it in the other.

public LinearAlgebra: Symmetric, Hermitian, hermitianpart, hermitianpart!

# `uplo` is 'U' or 'L', for the triangle that is read.
struct Symmetric{T,S<:AbstractMatrix} <: AbstractArray{T,2}
    data::S
    uplo::Char
    Symmetric{T,S}(A, uplo::Char) where {T,S<:AbstractMatrix} =
        new{T,S}(square_parent(Union{}, A), triangle_letter(uplo))
end

struct Hermitian{T,S<:AbstractMatrix} <: AbstractArray{T,2}
    data::S
    uplo::Char
    Hermitian{T,S}(A, uplo::Char) where {T,S<:AbstractMatrix} =
        new{T,S}(square_parent(Union{}, A), triangle_letter(uplo))
end

const Mirrored{T,S} = Union{Symmetric{T,S},Hermitian{T,S}}
const SelfAdjoint{T<:Real,S} = Union{Hermitian{T,S},Symmetric{T,S},Hermitian{Complex{T},S}}

triangle_letter(uplo::Union{Symbol,AbstractChar}) =
    uplo === :U || uplo === 'U' ? 'U' : uplo === :L || uplo === 'L' ? 'L' : throw_bad_triangle()
triangle_symbol(uplo::AbstractChar) = triangle_letter(uplo) == 'U' ? :U : :L

@noinline throw_bad_triangle() = throw(ArgumentError("uplo argument must be either :U (upper) or :L (lower)"))

# An element on the diagonal, which may be a matrix itself.
symmetric(x::Number, ::Symbol) = x
hermitian(x::Number, ::Symbol) = convert(typeof(x), real(x))
symmetric(A::AbstractMatrix, uplo::Symbol) = Symmetric(A, uplo)
hermitian(A::AbstractMatrix, uplo::Symbol) = Hermitian(A, uplo)

symmetric_type(::Type{M}) where {M} = M <: AbstractMatrix ? Symmetric{mirrored_eltype(eltype(M)),M} : M
hermitian_type(::Type{M}) where {M} = M <: AbstractMatrix ? Hermitian{mirrored_eltype(eltype(M)),M} : M
mirrored_eltype(::Type{T}) where {T} = T <: AbstractMatrix ? AbstractMatrix : T

Symmetric(A::AbstractMatrix, uplo::Union{Symbol,Char}=:U) = symmetric_type(typeof(A))(A, triangle_letter(uplo))
Hermitian(A::AbstractMatrix, uplo::Union{Symbol,Char}=:U) = hermitian_type(typeof(A))(A, triangle_letter(uplo))
Symmetric(A::Mirrored, uplo::Union{Symbol,Char}=A.uplo) = mirrored_again(Symmetric, A, triangle_letter(uplo))
Hermitian(A::Mirrored, uplo::Union{Symbol,Char}=A.uplo) = mirrored_again(Hermitian, A, triangle_letter(uplo))

function mirrored_again(::Type{Wrapper}, A::Mirrored, uplo::Char) where {Wrapper}
    uplo == A.uplo || throw(ArgumentError("Cannot construct $Wrapper; uplo doesn't match"))
    return A isa Wrapper ? A : Wrapper(eltype(A) <: Real ? A.data : Matrix(A), uplo)
end

Symmetric{T,S}(A::Symmetric) where {T,S} = Symmetric{T,S}(A.data, A.uplo)
Hermitian{T,S}(A::Hermitian) where {T,S} = Hermitian{T,S}(A.data, A.uplo)
Symmetric{T}(A::AbstractMatrix) where {T} = with_eltype(T, Symmetric(A))
Hermitian{T}(A::AbstractMatrix) where {T} = with_eltype(T, Hermitian(A))
convert(::Type{W}, A::Symmetric) where {W<:Symmetric} = A isa W ? A : W(A)
convert(::Type{W}, A::Hermitian) where {W<:Hermitian} = A isa W ? A : W(A)

mirrored_like(A::Mirrored, data::AbstractMatrix) = A isa Symmetric ? Symmetric(data, A.uplo) : Hermitian(data, A.uplo)
mirror_function(A::Mirrored) = A isa Symmetric ? transpose : adjoint

size(A::Mirrored) = size(A.data)
axes(A::Mirrored) = axes(A.data)
parent(A::Mirrored) = A.data

@inline function getindex(A::Mirrored, i::Int, j::Int)
    checkbounds(A, i, j)
    i == j && return (A isa Symmetric ? symmetric : hermitian)(A.data[i, i], A.uplo == 'U' ? :U : :L)
    return (i < j) == (A.uplo == 'U') ? A.data[i, j] : mirror_function(A)(A.data[j, i])
end

function setindex!(A::Mirrored, x, i::Int, j::Int)
    checkbounds(A, i, j)
    i == j || throw(ArgumentError(
        "Cannot set a non-diagonal index in a $(A isa Symmetric ? "symmetric" : "Hermitian") matrix"))
    A isa Symmetric || isreal(x) ||
        throw(ArgumentError("Cannot set a diagonal entry in a Hermitian matrix to a nonreal value"))
    A.data[i, i] = x
    return A
end

similar(A::Mirrored, ::Type{T}) where {T} = mirrored_like(A, similar(A.data, T))
similar(A::Mirrored, ::Type{T}, extents::Dims) where {T} = similar(A.data, T, extents)
copy(A::Mirrored) = mirrored_like(A, copy(A.data))
AbstractArray{T,2}(A::Mirrored) where {T} = mirrored_like(A, AbstractArray{T}(A.data))
without_constraints(A::Mirrored) = Matrix(A)

function copyto!(A::Mirrored, B::AbstractMatrix)
    size(A) == size(B) && (nameof(typeof(A)) === nameof(typeof(B)) || equals_mirror_image(mirror_function(A), B)) ||
        throw(ArgumentError("matrix cannot be represented as $(nameof(typeof(A))) of size $(size(A))"))
    copy_triangle!(A.data, mightalias(A, B) ? Matrix(B) : B, A.uplo)
    return A
end

function fill!(A::Mirrored, x)
    A isa Symmetric || isreal(x) || throw(ArgumentError("cannot fill Hermitian matrix with a nonreal value"))
    fill!(A.data, x)
    return A
end

change_elements!(f, A::Mirrored) = copyto!(A, map(f, Matrix(A)))

transpose(A::Mirrored) = A isa Symmetric || eltype(A) <: Real ? A : Transpose(A)
adjoint(A::Mirrored) = A isa Hermitian || eltype(A) <: Real ? A : Adjoint(A)
issymmetric(A::Mirrored) = A isa Symmetric || eltype(A) <: Real || isreal(A)
ishermitian(A::Mirrored) = A isa Hermitian || eltype(A) <: Real || isreal(A)
tr(A::Hermitian) = real(tr(A.data))

triu(A::Mirrored) = UpperTriangular(triu(A, 0))
tril(A::Mirrored) = LowerTriangular(tril(A, 0))

-(A::Mirrored) = mirrored_like(A, -A.data)
conj(A::Mirrored) = mirrored_like(A, conj(A.data))
real(A::Mirrored) = mirrored_like(A, real(A.data))
imag(A::Symmetric) = mirrored_like(A, imag(A.data))
float(A::Mirrored) = mirrored_like(A, float(A.data))
complex(A::Mirrored) = mirrored_like(A, complex(A.data))
zero(A::Mirrored) = mirrored_like(A, zero(A.data))
identity_like(A::Mirrored, unit) = mirrored_like(A, identity_like(A.data, unit))

# A Hermitian matrix stays so only with real numbers.
keeps_symmetry(A::Mirrored, x) = A isa Symmetric || x isa Real

*(x::Number, A::Mirrored) = keeps_symmetry(A, x) ? mirrored_like(A, x * A.data) : x * Matrix(A)
*(A::Mirrored, x::Number) = keeps_symmetry(A, x) ? mirrored_like(A, A.data * x) : Matrix(A) * x
/(A::Mirrored, x::Number) = keeps_symmetry(A, x) ? mirrored_like(A, A.data / x) : Matrix(A) / x
\(x::Number, A::Mirrored) = keeps_symmetry(A, x) ? mirrored_like(A, x \ A.data) : x \ Matrix(A)

shifted_diagonal(A::Mirrored, λ::Number) =
    keeps_symmetry(A, λ) ? mirrored_like(A, A.data + UniformScaling(λ)) : Matrix(A) + UniformScaling(λ)

+(A::Mirrored, B::Union{Mirrored,Diagonal,SymTridiagonal}) = mirrored_sum(+, A, B)
-(A::Mirrored, B::Union{Mirrored,Diagonal,SymTridiagonal}) = mirrored_sum(-, A, B)
+(A::Union{Diagonal,SymTridiagonal}, B::Mirrored) = mirrored_sum(+, A, B)
-(A::Union{Diagonal,SymTridiagonal}, B::Mirrored) = mirrored_sum(-, A, B)

function mirrored_sum(op, A::AbstractMatrix, B::AbstractMatrix)
    model = A isa Hermitian || !(B isa Mirrored) ? A : B isa Hermitian || !(A isa Mirrored) ? B : A
    model isa Symmetric || all(M -> M isa Hermitian || eltype(M) <: Real, (A, B)) || return op(Matrix(A), Matrix(B))
    return mirrored_like(model, op(with_triangle(A, model.uplo), with_triangle(B, model.uplo)))
end

# A matrix that is right in the triangle `uplo`.
with_triangle(A::AbstractMatrix, uplo::Char) =
    !(A isa Mirrored) ? A : A.uplo == uplo ? A.data : copy(mirror_function(A)(A.data))

inv(A::Mirrored) = mirrored_like(A, inv(Matrix(A)))

hermitianpart(A::AbstractMatrix, uplo::Symbol=:U) = (side_of_square(A); Hermitian((A + A') / 2, uplo))
hermitianpart!(A::AbstractMatrix, uplo::Symbol=:U) = Hermitian(copyto!(A, hermitianpart(A)), uplo)

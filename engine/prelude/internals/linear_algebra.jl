# Names in LinearAlgebra that Julia does not export, and mostly does not document, but packages use.

internal LinearAlgebra: AbstractTriangular, AbstractQ, AdjointQ, QRPackedQ, QRCompactWYQ, QRCompactWY, HessenbergQ
internal LinearAlgebra: AdjointFactorization, TransposeFactorization, PivotingStrategy
internal LinearAlgebra: AbstractRotation, Givens, Rotation, givensAlgorithm
internal LinearAlgebra: SingularValueAlgorithm as Algorithm, DivideAndConquer, QRIteration, eigsortby
internal LinearAlgebra: Flipped as AdjOrTrans, RowVector as AdjOrTransAbsVec, AdjOrTransAbsMat
internal LinearAlgebra: AdjointAbsVec, AdjointAbsMat, TransposeAbsVec, TransposeAbsMat
internal LinearAlgebra: Mirrored as HermOrSym, SelfAdjoint as RealHermSymComplexHerm, RealHermSym, RealHermSymComplexSym
internal LinearAlgebra: Triangular as UpperOrLowerTriangular, UpperOrUnitUpperTriangular, LowerOrUnitLowerTriangular
internal LinearAlgebra: Structured as StructuredMatrix, StructuredMatrixStyle, structured_broadcast_alloc
internal LinearAlgebra: fzero, fzeropreserving, diagzero, isbanded, side_of_square as checksquare
internal LinearAlgebra: symmetric, hermitian, symmetric_type, hermitian_type
internal LinearAlgebra: triangle_symbol as sym_uplo, triangle_letter as char_uplo, copytri!
internal LinearAlgebra: norm1, norm2, normInf, normMinusInf, normp, norm_sqr, largest_norm as generic_normInf
internal LinearAlgebra: two_products as matprod, require_nonsingular as checknonsingular
internal LinearAlgebra: require_definite as checkpositivedefinite, copy_oftype, copymutable_oftype, copy_similar
internal LinearAlgebra: root_type as eigtype, _chol!, libblastrampoline, stride1, chkstride1
internal BLAS: @blasfunc, libblastrampoline
internal LAPACK: chklapackerror

const AdjointAbsVec{T} = Adjoint{T,<:AbstractVector}
const AdjointAbsMat{T} = Adjoint{T,<:AbstractMatrix}
const TransposeAbsVec{T} = Transpose{T,<:AbstractVector}
const TransposeAbsMat{T} = Transpose{T,<:AbstractMatrix}
const AdjOrTransAbsMat{T} = Flipped{T,<:AbstractMatrix}
const RealHermSym{T<:Real,S} = Mirrored{T,S}
const RealHermSymComplexSym{T<:Real,S} = Union{Hermitian{T,S},Symmetric{T,S},Symmetric{Complex{T},S}}
const UpperOrUnitUpperTriangular{T,S} = Union{UpperTriangular{T,S},UnitUpperTriangular{T,S}}
const LowerOrUnitLowerTriangular{T,S} = Union{LowerTriangular{T,S},UnitLowerTriangular{T,S}}

copytri!(A::AbstractMatrix, uplo::AbstractChar, conjugates::Bool=false) =
    mirror_triangle!(conjugates ? adjoint : transpose, A, uplo)

copy_oftype(A::AbstractArray, ::Type{T}) where {T} = copymutable_oftype(A, T)
copy_similar(A::AbstractArray, ::Type{T}) where {T} = copyto!(similar(A, T, size(A)), A)

_chol!(A::AbstractMatrix, ::Type{W}) where {W} = (W(A), factor_definite!(A, W === UpperTriangular ? 'U' : 'L'))

stride1(A::AbstractArray) = stride(A, 1)
chkstride1(arrays...) =
    all(A -> stride1(A) == 1, arrays) ? nothing : error("matrix does not have contiguous columns")

chklapackerror(info::Integer) =
    info < 0 ? throw(ArgumentError("invalid argument #$(-info) to LAPACK call")) : require_convergence(info)

# What a package that calls LAPACK itself names as the library.
const libblastrampoline = "libopenblas64.so.0"

macro blasfunc(name)
    return QuoteNode(name)
end

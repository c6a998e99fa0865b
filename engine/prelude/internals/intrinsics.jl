# Core.Intrinsics: the operations on bits that cannot fail, under Julia's names.

public Intrinsics: add_int, sub_int, mul_int, and_int, or_int, xor_int, eq_int, slt_int
public Intrinsics: ult_int, sle_int, ule_int, add_float, sub_float, mul_float, div_float, copysign_float
public Intrinsics: eq_float, lt_float, le_float, not_int, ctpop_int, ctlz_int, cttz_int, bswap_int
public Intrinsics: neg_float, abs_float, sqrt_llvm, floor_llvm, ceil_llvm, trunc_llvm, rint_llvm, fma_float

not_int(x) = __not(x)
ctpop_int(x) = __count_ones(x)
ctlz_int(x) = __leading_zeros(x)
cttz_int(x) = __trailing_zeros(x)
bswap_int(x) = __swap_bytes(x)
add_int(x, y) = __add(x, y)
sub_int(x, y) = __subtract(x, y)
mul_int(x, y) = __multiply(x, y)
and_int(x, y) = __and(x, y)
or_int(x, y) = __or(x, y)
xor_int(x, y) = __xor(x, y)
eq_int(x, y) = __equal(x, y)
slt_int(x, y) = __less_signed(x, y)
ult_int(x, y) = __less_unsigned(x, y)
sle_int(x, y) = __at_most_signed(x, y)
ule_int(x, y) = __at_most_unsigned(x, y)

# A Float16 has no instructions of its own.
@inline on_floats(f, x, more...) = x isa Float16 ? as_half(f(Float32(x), map(Float32, more)...)) : f(x, more...)
as_half(x) = x isa Float32 ? Float16(x) : x

neg_float(x) = on_floats(__float_negate, x)
abs_float(x) = on_floats(__float_abs, x)
sqrt_llvm(x) = on_floats(__float_sqrt, x)
floor_llvm(x) = on_floats(__float_floor, x)
ceil_llvm(x) = on_floats(__float_ceil, x)
trunc_llvm(x) = on_floats(__float_trunc, x)
rint_llvm(x) = on_floats(__float_round_even, x)
add_float(x, y) = on_floats(__float_add, x, y)
sub_float(x, y) = on_floats(__float_subtract, x, y)
mul_float(x, y) = on_floats(__float_multiply, x, y)
div_float(x, y) = on_floats(__float_divide, x, y)
copysign_float(x, y) = on_floats(__float_copysign, x, y)
eq_float(x, y) = on_floats(__float_equal, x, y)
lt_float(x, y) = on_floats(__float_less, x, y)
le_float(x, y) = on_floats(__float_at_most, x, y)
fma_float(x::T, y::T, z::T) where {T<:IEEEFloat} = fma(x, y, z)

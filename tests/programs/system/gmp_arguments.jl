# BigInts and BigFloats as the arguments of GMP's and MPFR's own functions.
add!(n, x) = (ccall((:__gmpz_add_ui, :libgmp), Cvoid, (Ref{BigInt}, Ref{BigInt}, Culong), n, n, x); n)
n = big(2)^64 - 1
println(add!(n, 1), " ", n, " ", add!(big(-1), 1))
power = BigInt()
ccall((:__gmpz_pow_ui, :libgmp), Cvoid, (Ref{BigInt}, Ref{BigInt}, Culong), power, big(-3), 301)
println(power == big(-3)^301)
z = BigFloat()
ccall((:mpfr_zeta, :libmpfr), Cint, (Ref{BigFloat}, Ref{BigFloat}, Cint), z, big(2.0), 0)
println(z ≈ big(π)^2 / 6)

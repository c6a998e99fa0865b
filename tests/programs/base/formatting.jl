# Printf's conversions, and what Test counts.
using Printf, Test

@printf("[%5.2s] [%-5s] [%3c] [%#x] [%#o] [%.3d] [% d] [%05.1f] [%d]\n", "abc", :é, 'x', 255, 8, 5, 5, -2.25, 2.0)
@printf("[%10.3e] [%G] [%8.2f] [%+f] [%ld] [%x]\n", -1234.5, 1e-10, Inf, -0.0, typemin(Int), -255)
println(@sprintf("%d%%", true), " ", sprint(io -> @printf(io, "%.1f", 1.25f0)), " ", @sprintf("%.25f", big(1) / 3))

println(@test 1 + 1 == 2)
println(@test_throws "boom" error("a boom"))
@test_throws ArgumentError("x") throw(ArgumentError("x"))
println(@test_broken 1 == 2)
println(@inferred abs(-1))

# BigFloat rounds in the engine's current mode.
low, high = (setrounding(() -> big(1.0) / 3, BigFloat, mode) for mode in (RoundDown, RoundUp))
println(low < 1//3 < high, " ", nextfloat(low) == high, " ", BigFloat(1//3, RoundDown) == low)
println(rounding(BigFloat) === RoundNearest)

# Values keep their identity through every format that compiled code holds them in.
struct Packed
    flag::Bool
    small::Int16
    real::Float32
end
struct Partial
    first::Int
    rest::Vector{Int}
    Partial(first) = new(first)
end
struct Chain
    next::Union{Chain,Nothing}
    label::String
end

@noinline through(x) = x
@noinline boxed(x) = Any[x][1]
@noinline either(x, y, pick) = pick ? x : y
survives(x) = through(x) === x && boxed(x) === x && either(x, nothing, true) === x && (x, 1)[1] === x

samples = (Packed(true, -2, 1.5), (0x01, 'c'), typemin(Int128), (1, (2.0, :three)), Union{}, (1, Union{}),
           Vector, ntuple(i -> i / 2, 100), Chain(Chain(nothing, "a"), "b"), NaN, Float16(2), tuple, (a = Int,))
for sample in samples
    print(survives(sample) ? '.' : sample)
end
println()

pick(t, i) = t[i]
println(pick(ntuple(i -> 2i, 100), 70), " ", pick(ntuple(i -> 2i, 9), 9), " ", pick((1, "b", 3.0), 2))

loose(items) = (items[1], items[2])
println(typeof(loose(Any[1, 2.0])), " ", loose(Any[1, 2]) isa Tuple{Int,Int}, " ", loose(Any[1, 2]) === (1, 2))

rest_of(p) = try p.rest catch e; typeof(e) end
has_rest(p) = isdefined(p, :rest)
println(rest_of(Partial(1)), " ", has_rest(Partial(1)), " ", Chain(nothing, "a" * "b") === Chain(nothing, "ab"))

kinds(items) = count(x -> x isa Type{<:Real}, items), count(x -> x isa Real, items)
println(kinds(Any[Int, String, 1, Float64, Real, 2.0, Int, "s", String]))

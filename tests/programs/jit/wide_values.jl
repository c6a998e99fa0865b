# Values too large for registers are lent by address, and copied wherever they outlast the lender.
const Wide = NTuple{70,Int}
struct Tagged
    name::String
    items::Wide
end
@noinline wide(n) = ntuple(i -> n + i, Val(70))
@noinline bump(t::Wide) = wide(t[1])
@noinline same(t) = t
@noinline maybe(n) = isodd(n) ? wide(n) : nothing
@noinline tagged(n) = Tagged(string(n), wide(n))
@noinline keep!(list, t) = push!(list, t)
@noinline keep_part!(list, t, i) = push!(list, t[i])

function rotate(n)
    a, b, c = wide(0), wide(100), wide(200)
    for _ in 1:n
        a, b, c = b, bump(c), same(a)
    end
    a[1], b[70], c[1]
end

function previous(n)
    total, last = 0, nothing
    for i in 1:n
        current = maybe(i)
        last === nothing || (total += last[70])
        last = current
    end
    total
end

function kept(n)
    list = Any[]
    for i in 1:n
        keep!(list, wide(i))
        keep!(list, tagged(i).items)
        keep_part!(list, (wide(i), wide(2i), wide(3i), wide(4i), wide(5i)), i)
    end
    map(first, list)
end

function caught(n)
    t = tagged(0)
    for i in 1:n
        try
            t = tagged(i)
            iseven(i) && error("even")
            t = tagged(10i)
        catch
            t = Tagged(t.name * "!", bump(t.items))
        end
    end
    t.name, t.items[1]
end

function snapshot()
    cell = Ref(wide(1))
    before = cell[]
    cell[] = bump(before)
    before[1], cell[][1]
end

for f in (rotate, previous, kept, caught)
    precompile(f, (Int,))
    println(f(4))
end
println(snapshot())

# Identity goes by the bits of each field, whatever lies between them.
struct Padded
    tag::Int8
    items::NTuple{30,Float64}
    nothing::Nothing
end
padded(tag, last) = Padded(tag, ntuple(i -> i == 30 ? last : NaN, Val(30)), nothing)
identical(tag, last) = (padded(1, 0.0) === padded(tag, last), Any[padded(tag, last), 1][tag] === padded(1, 0.0))
precompile(identical, (Int, Float64))
println(identical(1, 0.0), identical(2, 0.0), identical(1, -0.0))

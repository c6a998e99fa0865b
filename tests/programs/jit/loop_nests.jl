# Outer turns that run side by side, and loops without their bounds checks, give the bits, the errors and the partial
# results of the plain loop. Each kernel is held against a twin whose ranges the compiler cannot see into.
struct Veiled{R}
    range::R
end
@noinline Base.iterate(v::Veiled, state...) = iterate(v.range, state...)

veil(code) = code
function veil(code::Expr)
    parts = map(veil, code.args)
    code.head === :for && (parts[1] = :($(parts[1].args[1]) = Veiled($(parts[1].args[2]))))
    Expr(code.head, parts...)
end

macro kernel(name, body)
    esc(quote
        $name(y, x, m, n) = $body
        $name(::Val{:plain}, y, x, m, n) = $(veil(body))
    end)
end

outcome(f, arguments...) = try f(arguments...) catch e; e isa BoundsError ? e.i : e isa DomainError ? e.val : typeof(e) end
values(n, shift) = [sin(i + shift) + 1.5 for i in 1:n]

function agrees(f, make, m, n)
    fast, plain = make(), make()
    precompile(f, (typeof.(fast)..., Int, Int))
    isequal(outcome(f, fast..., m, n), outcome(f, Val(:plain), plain..., m, n)) && isequal(fast, plain)
end

const SIZES = [(0, 20), (9, 0), (3, 20), (4, 11), (4, 12), (9, 37), (9, 40), (9, 41)]
check(f, makers...) = println(f, " ", all(agrees(f, make, m, n) for make in makers, (m, n) in SIZES))

apart() = (values(40, 0), values(40, 1))
same() = (v = values(40, 0); (v, v))
short() = (values(6, 0), values(40, 1))
negative() = (x = values(40, 1); x[7] = -9; (values(40, 0), x))
matrix() = (values(40, 0), reshape(values(360, 1), 40, 9))
narrow() = (values(40, 0), reshape(values(240, 1), 40, 6))
shifted(by) = () -> (v = values(48, 0); (view(v, 5:44), view(v, 5+by:44+by)))

# The inner loop stores.
@kernel rounds for k in 1:m
    for i in 1:n
        y[i] += 0.5 * x[i]
    end
end
check(rounds, apart, same, short, shifted(1), shifted(-1))

@kernel weighted for k in 1:m
    a = x[k]
    for i in n:-1:1
        y[i] = a * y[i] - k
    end
end
check(weighted, apart, same, short, () -> (values(40, 0), values(6, 1)))

@kernel columns for k in 1:m
    for i in 1:n
        y[i] += k * x[i, k]
    end
end
check(columns, matrix, narrow)
check(columns, () -> (A = matrix()[2]; (view(A, :, 3), A)))

@kernel smoothed for k in 1:m
    for i in 2:n
        y[i] = 0.5 * (y[i-1] + y[i]) + x[i]
    end
end
check(smoothed, apart)

@kernel exchanged for k in 1:m
    for i in 1:n
        y[i] += x[i]
        x[i] = 0.25 * (x[i] - y[i])
    end
end
check(exchanged, apart, same)

@kernel turned for k in 1:m
    for i in 1:n
        y[i] = Complex(imag(y[i]) + x[i], real(y[i]))
    end
end
check(turned, () -> (complex.(apart()...), values(40, 2)))

@kernel numbered for k in 1:m
    for (i, v) in enumerate(x)
        y[i] += k * v
    end
end
check(numbered, apart, same, short)

# The inner loop only reads.
@kernel pulls for i in 1:m
    pull, nearest, at = 0.0, Inf, 0
    for j in 1:n
        d = x[j] - x[i] - 0.1
        pull += d / sqrt(d * d + x[i])
        abs(d) < nearest && ((nearest, at) = (abs(d), j))
    end
    y[i] = pull + at
end
check(pulls, apart, same, short, negative, shifted(2))

@kernel iterated for i in 1:m
    total = 0.0
    for v in x
        total += 1 / (v + x[i])
    end
    y[i] = total
end
check(iterated, apart, same, short)

@kernel rows for i in 1:n
    total = y[i]
    for k in 1:2m
        total += x[i, k] * k
    end
    y[i] = total
end
check(rows, matrix, () -> (values(40, 0), reshape(values(720, 1), 40, 18)), () -> (values(6, 0), reshape(values(720, 1), 40, 18)))

@kernel chained for i in 2:m
    total = y[i-1]
    for j in 1:n
        total = 0.5 * total + x[j]
    end
    y[i] = total
end
check(chained, apart, same)

@kernel norms begin
    grand = 0.0f0
    for i in 1:m
        total = 0.0f0
        for j in 1:n
            total += x[j] * x[i]
        end
        grand += sqrt(total)
    end
    grand
end
check(norms, () -> map(v -> Float32.(v), apart()), () -> map(v -> Float32.(v), negative()))

# A handler changes what the next turns read.
@kernel mended for i in 1:m
    total = 0.0
    for j in 1:n
        total += x[j] * x[i]
    end
    try
        y[i] = sqrt(total)
    catch
        x[1] = x[i] = 5.0
    end
end
check(mended, apart, negative)

# Counts and indices of other shapes, with ends that wrap around.
@kernel strided for i in n:-3:m-8
    y[i] = x[2i-m] + x[41-i]
end
check(strided, apart, () -> (values(40, 0), values(80, 1)))

@kernel wrapping for i in 1:n
    y[i] = x[1+(i-1)*(m<<61)]
end
check(wrapping, apart)

@kernel endless for i in m:typemax(Int)
    x[i] < n / 70 && return i
    y[i] = 0
end
check(endless, apart, short)

@kernel zipped for (i, a, b) in zip(1:n, x, y)
    y[i] = a - b
end
check(zipped, apart, short, () -> reverse(short()))

@kernel counted begin
    i = m
    while i <= n
        y[i] += x[i+1]
        i += 2
    end
    i
end
check(counted, apart, same)

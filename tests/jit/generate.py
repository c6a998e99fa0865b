"""Make well-formed programs from a seed, to compare the interpreter with the compiler."""
import random
from pathlib import Path

INTEGERS = ["0", "1", "-1", "2", "3", "7", "64", "-128", "typemax(Int)", "typemin(Int)", "2^53 + 1"]
NUMBERS = INTEGERS + [
    "true", "false", "0x00", "0xff", "0x8000", "typemax(UInt32)", "typemax(UInt64)", "Int8(-128)",
    "Int8(127)", "Int16(-3)", "typemin(Int32)", "typemin(Int128)", "Int128(5)", "typemax(UInt128)",
    "0.0", "-0.0", "0.1", "-2.5", "1.0e308", "5.0e-324", "2.0^63", "NaN", "Inf", "-Inf", "1.5f0",
    "3.0f38", "Float16(0.3)", "1//3", "-7//2",
]
OTHERS = ["nothing", ":s", '"text"', "'c'", "Int", "Union{}", "()", "Flag()", "(1 + 2im)"]
TYPES = ["Int", "Float64", "Integer", "Real", "AbstractFloat", "Bool", "Nothing", "Tuple", "Thing",
         "Union{Int,Nothing}", "Tuple{Int,Any}", "Both{Int}", "Both", "Cell", "Type", "Type{Int}"]
NUMBER_TYPES = ["Int8", "UInt8", "Int32", "Int", "UInt64", "Int128", "Float32", "Float64", "Bool"]
ARITHMETIC = ["+", "-", "*", "+", "-", "*", "/", "÷", "%"]
BITWISE = ["&", "|", "⊻", "<<", ">>", ">>>"]
COMPARISONS = ["<", "<=", "==", "!=", ">", "===", "!=="]
UNARY = ["-", "abs", "sign", "float", "abs2", "zero", "one", "floor", "identity", "sqrt"]
BINARY = ["min", "max", "mod", "fld", "copysign", "first ∘ promote"]

# Declared types, each with a value of it.
LAYOUTS = [("Int8", "Int8(n)"), ("String", '"text"'), ("Any", "Int"), ("Real", "0.5"), ("Nothing", "nothing"),
           ("Union{Int,Float64}", "1.5"), ("Union{Nothing,Int128}", "Int128(n)"), ("Union{Int,String}", "n"),
           ("Type{Int}", "Int"), ("DataType", "Real"), ("Narrow", "Narrow(n, 2)"), ("Loose", "Loose(n, 2.5)"),
           ("Words", "WORDS"), ("Counts", "COUNTS"), ("Tuple{Int,Words}", "(n, WORDS)"),
           ("Partial{Words}", "Partial{Words}(n)"), ("Lazy{String}", "Lazy{String}(n)")]
TYPE_VALUES = ["Int", "Int", "Float64", "Real", "Both", "Union{Int,Nothing}", "Union{}", "Type{Int}"]
TUPLE_TYPES = ["Tuple{Type{Int},Any}", "Tuple{Type,Any}", "Tuple{DataType,Real}", "Tuple{Type{<:Real},Any}",
               "Tuple{Union{Type{Int},Int},Any}", "Tuple{T,T} where {T}"]
SHAPES = ["integers", "integers", "doubles", "narrow", "test"]  # of host/run_generated.c

PREAMBLE = Path(__file__).with_name("preamble.jl").read_text()
NAMES = ("Thing, Flag, Both, Loose, Narrow, Cell, pair, number, gather, attempt, Partial, Lazy, WORDS, COUNTS, "
         "Words, Counts, changed, kind, Exact, lost, rounded, figures, refuse")


class Program:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.variables: list[str] = []
        self.functions: list[str] = []
        self.serial = 0
        self.loops = 0

    def pick(self, items: list[str]) -> str:
        return self.random.choice(items)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self, prefix: str) -> str:
        self.serial += 1
        return f"{prefix}{self.serial}"

    def variable(self) -> str:
        return self.pick(self.variables) if self.variables else "1"

    def integer(self, depth: int) -> str:
        if depth <= 0 or self.chance(0.4):
            return f"({self.pick(INTEGERS)})" if self.chance(0.6) else "n"
        return f"({self.integer(depth - 1)} {self.pick(BITWISE + ARITHMETIC[:3])} {self.integer(depth - 1)})"

    def type_value(self) -> str:
        first, second = self.pick(TYPE_VALUES), self.pick(TYPE_VALUES)
        return self.pick([first, f"typeof({self.variable()})", f"Any[{first}, {second}][n & 1 + 1]",
                          f"(isodd(n) ? {first} : {self.value(0)})", f"({first}, {second})[n & 1 + 1]"])

    def holder(self) -> tuple[str, str]:
        """A struct whose field `b` may be unset, and a value for that field."""
        declared, fitting = self.random.choice(LAYOUTS)
        made = f"{self.pick(['Partial', 'Lazy'])}{{{declared}}}"
        unset, whole = f"{made}(n)", f"{made}(n, {fitting})"
        return self.pick([unset, whole, f"(isodd(n) ? {unset} : {whole})"]), fitting

    def array(self) -> str:
        """An array that starts as `undef`."""
        declared, fitting = self.random.choice(LAYOUTS)
        array = f"Vector{{{self.type_value() if self.chance(0.1) else declared}}}(undef, {self.pick(['2', 'n'])})"
        for _ in range(self.random.randrange(3)):
            array = self.pick([f"changed(setindex!, {array}, {fitting}, {self.pick(['1', 'n'])})",
                               f"changed(setindex!, {array}, {self.value(0)}, 1)",
                               f"resize!({array}, {self.pick(['1', '3'])})", f"copy({array})"])
        return array

    def stored(self) -> str:
        """A value that is, or comes out of, a field or an element that may be unset."""
        (holder, fitting), array = self.holder(), self.array()
        return self.pick([holder, f"{holder}.b", f"number({holder})", f"({holder}, n)[1]",
                          f"changed(setfield!, {holder}, :b, {self.pick([fitting, self.variable()])})",
                          array, f"{array}[{self.pick(['1', 'n'])}]", f"number({array})"])

    def layout_test(self) -> str:
        return self.random.choice([
            lambda: f"isdefined({self.pick([self.holder()[0], self.variable()])}, {self.pick([':b', '2', 'n'])})",
            lambda: f"isassigned({self.array()}, {self.pick(['1', 'n'])})",
            lambda: f"({self.type_value()}, {self.value(0)}) isa ({self.pick(TUPLE_TYPES)})",
            lambda: f"{self.type_value()} {self.pick(['===', 'isa', '<:'])} {self.pick(TYPE_VALUES + ['Type'])}",
            lambda: f"{self.variable()} isa {self.type_value()}",
        ])()

    def test(self, depth: int) -> str:
        if self.chance(0.12):
            return self.layout_test()
        form = self.random.randrange(7 if depth > 0 else 4)
        if form == 0:
            return f"{self.variable()} isa {self.pick(TYPES)}"
        if form == 1:
            return f"{self.variable()} {self.pick(['===', '!=='])} {self.value(0)}"
        if form == 2:
            return f"isodd({self.integer(1)})"
        if form in (3, 4):
            return f"{self.number(depth - 1)} {self.pick(COMPARISONS)} {self.number(depth - 1)}"
        if form == 5:
            return f"!({self.test(depth - 1)})"
        return f"({self.test(depth - 1)}) {self.pick(['&&', '||'])} ({self.test(depth - 1)})"

    def number(self, depth: int) -> str:
        if depth <= 0:
            return f"number({self.variable()})" if self.chance(0.6) else f"({self.pick(NUMBERS)})"
        a, b = self.number(depth - 1), self.number(depth - 2)
        return self.random.choice([
            lambda: f"({a} {self.pick(ARITHMETIC)} {b})",
            lambda: f"({a} {self.pick(ARITHMETIC[:3])} {b})",
            lambda: f"{self.pick(UNARY)}({a})",
            lambda: f"({self.pick(BINARY)})({a}, {b})",
            lambda: f"({self.test(depth - 1)} ? {a} : {b})",
            lambda: f"({self.integer(2)} % {self.pick(NUMBER_TYPES[:6])})",
            lambda: f"{self.pick(NUMBER_TYPES)}({a})" if self.chance(0.3) else self.integer(2),
            lambda: f"number({self.value(depth - 1)})",
            lambda: f"gather(({a}, {self.value(0)})...; scale = {b})",
            lambda: f"[{a}, {b}][n % 3]" if self.chance(0.3) else f"({a}, {b})[n & 1 + 1]",
        ])()

    def value(self, depth: int) -> str:
        if depth <= 0:
            return self.pick([self.variable(), f"({self.pick(NUMBERS)})", self.pick(OTHERS)])
        a, b = self.value(depth - 1), self.value(depth - 2)
        x = self.number(depth - 1)
        return self.random.choice([
            lambda: self.number(depth),
            lambda: self.number(depth),
            lambda: f"({a}, {b})",
            lambda: f"(left = {a}, right = {b}).{self.pick(['left', 'right'])}",
            lambda: f"({self.test(depth - 1)} ? {a} : {b})",
            lambda: f"ifelse({self.test(0)}, {a}, {b})",
            lambda: f"pair({x}, {self.number(0)})",
            lambda: f"Loose({a}, {self.pick(['nothing', '1', '2.5'])})",
            lambda: f"Narrow({self.integer(1)} % Int8, {x})",
            lambda: f"Cell({self.pick(['nothing', 'n', '0.5'])}, {x})",
            lambda: f"Any[{a}, {b}][n & 1 + 1]",
            lambda: f"(z -> (z, {a}))({b})[{self.pick(['1', '2'])}]",
            lambda: f"{self.pick(self.functions)}({a}, n & 3)" if self.functions else a,
            lambda: f"(try {x} catch; {b} end)",
            self.stored,
            self.stored,
            self.type_value,
            lambda: f"kind({self.pick([self.type_value(), f'({self.type_value()}, {b})', a])})",
        ])()

    def block(self, depth: int) -> str:
        return "\n".join(self.statement(depth) for _ in range(self.random.randint(1, 2)))

    def loop(self, head: str, depth: int, counter: str) -> str:
        self.variables.append(counter)
        self.loops += 1
        body = self.block(depth - 1)
        self.loops -= 1
        self.variables.remove(counter)
        return f"{head}\n{body}\nend"

    def closure(self, target: str) -> str:
        name = self.name("change")
        return f"{name} = z -> ({target} = {self.value(1)}; z)\n{self.variable()} = {name}({self.value(0)})"

    def failure(self) -> str:
        """An error path that holds a loop."""
        k = self.name("k")
        return self.pick([f"refuse(figures({self.integer(1)}))", f"throw(DomainError(figures({self.integer(1)})))",
                          f"({k} = n; while {k} > 0; {k} ÷= 3; end; refuse({k}))",
                          f"({k} = 0; for j in 1:n; {k} += j * {self.integer(0)}; end; throw({k}))"])

    def statement(self, depth: int) -> str:
        target, i = self.variable(), self.name("i")
        simple = [
            lambda: f"{target} = {self.value(2)}",
            lambda: f"{target} = number({target}) {self.pick(ARITHMETIC[:3])} {self.number(1)}",
            lambda: f"{target}, {self.variable()} = {self.value(1)}, {self.value(1)}",
            lambda: f"{target} isa Cell && ({target}.b = {self.number(1)})",
            lambda: f"({self.test(1)}) && {self.pick(['break', 'continue'])}" if self.loops else f"late = {self.value(1)}",
            lambda: f"({self.test(1)}) && {self.pick(['return', 'return', 'throw'])}({self.value(1)})",
            lambda: self.closure(target),
            lambda: f"({self.test(0)}) && {self.failure()}" if self.chance(0.5) else f"{target} = {self.stored()}",
        ]
        compound = [
            lambda: f"if {self.test(2)}\n{self.block(depth - 1)}\nelse\n{self.block(depth - 1)}\nend",
            lambda: self.loop(f"for {i} in {self.pick(['1:n', 'n:-2:0', '(1, 2.5, nothing)', 'Any[0x01, n]'])}", depth, i),
            lambda: f"{i} = 0\n" + self.loop(f"while ({i} += 1) <= n", depth, self.variable()),
            lambda: f"try\n{self.block(depth - 1)}\ncatch error\n{target} = error isa Exception ? -1 : error\nend",
            lambda: f"try\n{self.block(depth - 1)}\nfinally\n{target} = {self.value(1)}\nend",
        ]
        return self.random.choice(compound if depth > 0 and self.chance(0.55) else simple)()

    def method(self, name: str, annotation: str, depth: int) -> str:
        self.variables = ["x"]
        first = f"y = {self.value(1)}"
        self.variables = ["x", "y"]
        body = self.block(depth)
        result = self.pick(["x", "y", "(x, y)", "(x, y)", self.value(2), "(@isdefined(late) ? late : x)"])
        mark = self.pick(["", "", "@inline ", "@noinline "])
        return f"{mark}function {name}(x{annotation}, n)\nlocal late\n{first}\n{body}\nreturn {result}\nend"

    def calls(self, name: str) -> str:
        self.variables = []
        argument = self.value(0)
        return f'println(attempt({name}, {argument}, 1), " ", attempt({name}, {argument}, 4))'

    def hot_loop(self) -> str:
        """Long enough that the loop is compiled while it runs, and again for what its calls see."""
        self.variables = []
        items = ", ".join(self.value(1) for _ in range(self.random.randint(1, 7)))
        return (f"n = 2\nitems = try Any[{items}] catch; Any[1] end\ntotal = 0\n"
                f"for turn in 1:{self.pick(['3000', '30000'])}\n"
                "item = number(items[turn % length(items) + 1])\n"
                f"try global total = turn % 500 == 0 ? item : {self.pick(['total + item', 'max(total, item)'])}"
                " catch; global total = turn end\nend\nprintln(total)")

    def hot_function(self) -> str:
        """Compiled again for the types that it sees, and then given others."""
        self.variables = []
        lists = [", ".join(self.value(0) for _ in range(self.random.randint(1, 6))) for _ in range(2)]
        self.variables, self.functions, self.loops = ["x", "y"], [], 1
        body = self.statement(0)
        return (f"function hot(items, n)\nlocal late\ny = 0\nfor turn in 1:12000\nx = items[turn % length(items) + 1]\n"
                f"y = number(x) + number(y) * isodd(turn)\nturn > 11990 || continue\n{body}\nend\nreturn y\nend\n"
                + "".join(f"println(attempt(hot, Any[{items}], 2))\n" for items in lists))

    def relaxed(self) -> str:
        """Exact arithmetic under @fastmath or @simd. What these may reorder gives one sum in any order."""
        start, step = self.random.choice([
            ("Exact(1, 0)", self.pick(["s += xs[i]", "s = xs[i] + s", "s -= xs[i]", "s = s + xs[i] + xs[1]",
                                       "s += Exact(xs[i], xs[1])", "s = isodd(i) ? s + xs[i] : s"])),
            ("0.0", "s += lost(big, xs[i])"),
            ("0.75", "s = rounded(s, big)"),
            ("0.0", "xs[i] = lost(big, xs[i])"),
            ("0", f"s {self.pick(['+', '⊻', '*'])}= i {self.pick(BITWISE)} {self.integer(1)}"),
        ])
        head = self.pick(["@fastmath", "@simd", "@inbounds @simd", "@fastmath @simd", "@inbounds @fastmath"])
        return (f"function relaxed(xs, big, n)\ns = {start}\n{head} for i in eachindex(xs)\n{step}\nend\n"
                f"return s, xs[end], @fastmath(helper(Exact(big, 0) + xs[1], n))\nend\n"
                f"println(attempt(relaxed, fill(3 * 2.0^-70, {self.pick(['1', '7', '67'])}), 2.0^52, 1))")

    def defining_loop(self) -> str:
        """A top-level loop, compiled while it runs, that changes what it relies on and then throws."""
        change = self.pick(["@eval rate() = $turn", "@eval rate() = 0.5", "@eval rate() = 2", "global scale = turn",
                            "global scale = 0.5"])
        path = self.pick([f"{change}; {self.failure()}", f"refuse(({change}))", "refuse(change(turn))",
                          "refuse(change(turn))", "change(turn); error()"])
        taken = self.pick([f"({path})", "give_up(turn, n)", "Any[give_up][1](turn, n)"])
        guarded = f"try turn % {self.pick(['1100', '2300'])} == 0 && {taken} catch; end"
        marks = [self.pick(["", "@inline ", "@noinline ", "@noinline "]) for _ in range(3)]
        body = [self.pick([guarded, "guard(turn, n)", "guard(turn, n)"]),
                f"global total += rate() {self.pick(['*', '+'])} scale"]
        self.random.shuffle(body)
        return (f"rate() = 1\nscale = 1\nn = 2\ntotal = 0\n{marks[0]}change(turn) = ({change})\n"
                f"{marks[1]}give_up(turn, n) = ({path})\n{marks[2]}guard(turn, n) = ({guarded}; nothing)\n"
                f"for turn in 1:3500\n{body[0]}\n{body[1]}\nend\nprintln(total)")

    def entry(self) -> str:
        """A function for a typed pointer. One that is small and plain runs without entering the engine."""
        self.variables = ["x"]
        result = self.pick([self.integer(2), f"x + {self.integer(1)}", "x * n", "x > n", self.number(2),
                            "number(helper(x, n))", "number(subject(x, n))"])
        condition = self.pick(["n > 2", "x < 0", self.test(0)])
        path = self.failure() if self.chance(0.85) else "(@eval entry(x, n) = x - n; refuse(n))"
        return f"entry(x, n) = (({condition}) && {path}; {result})"

    def pointer_calls(self, module: str) -> str:
        calls = "#call 1 1\n#call -100 4\n#call 7 2\n"
        again = f"@eval {module} helper(x, n) = {self.integer(1)}\n{calls}" if self.chance(0.2) else ""
        return f"#open {self.pick(SHAPES)} {module}.entry\n{calls}{again}"

    def text(self, module: str) -> str:
        parts = [self.method("helper", "", 0)]
        self.functions = ["helper"]
        parts += [self.method("subject", "", 2), self.calls("subject")]
        if self.chance(0.25):
            self.functions = []
            annotation = self.pick(["", "::Real", "::Int", "::Thing"])
            parts += [self.method("helper", annotation, 0), self.calls("subject")]
        if self.chance(0.02):
            parts.append(self.hot_loop())
        if self.chance(0.02):
            parts.append(self.hot_function())
        if self.chance(0.1):
            parts.append(self.relaxed())
        if self.chance(0.08):
            parts.append(self.defining_loop())
        has_entry = self.chance(0.3)
        if has_entry:
            parts.append(self.entry())
        body = "\n".join(parts)
        return f"module {module}\nusing Main: {NAMES}\n{body}\nend\n" + (self.pointer_calls(module) if has_entry else "")


def batch(seeds: range) -> str:
    """One source text for host/run_generated.c, which runs each seed's program in a module of its own."""
    return PREAMBLE + "".join(f'println("seed {seed}")\n{Program(seed).text(f"Seed{seed}")}' for seed in seeds)

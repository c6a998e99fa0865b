"""What the compiler does, read from the engine's counters."""
import os
import pathlib
import platform
import re
import subprocess
import unittest

SHAPES = "abstract type Shape end\n" + "".join(
    f"struct S{i} <: Shape; size::Float64; end\narea(s::S{i}) = {i} * s.size\n" for i in range(12))
SHAPES += "shapes = Shape[" + ", ".join(f"S{i}(1)" for i in range(12)) + "]\n"
SHAPES += "total(shapes, n) = (sum = 0.0; for _ in 1:n, s in shapes; sum += area(s); end; sum)\n"


def run(source, *options):
    done = subprocess.run([os.environ["SWITCHYARD"], "run", "--stats", *options, "-"], input=source,
                          text=True, capture_output=True, timeout=300, check=True)
    return done.stdout.split(), {name: int(n) for name, n in re.findall(r"^(.+): +(\d+)$", done.stderr, re.M)}


class Compiler(unittest.TestCase):
    def test_a_running_loop_moves_to_code_with_its_targets_inlined(self):
        printed, counters = run(SHAPES + "println(total(shapes, 200_000))", "--jit=3")
        self.assertEqual(printed, ["1.32e7"])
        self.assertEqual(counters["recompilations"], 1)
        self.assertLess(counters["cache hits"], 200_000)

    def test_without_the_compiler_only_the_programs_objects_are_measured(self):
        printed, _ = run("""widen(t) = (t..., t..., t...)
                            measure(t) = (@allocated(widen(widen(t))), @allocated(collect(t)) > 0)
                            println(measure((1, 2.0)))""", "--jit=off")
        self.assertEqual(printed, ["(0,", "true)"])

    def test_a_backtrace_has_the_interpreted_frames_of_its_own_task(self):
        printed, _ = run("""inner(n) = n == 0 ? stacktrace() : inner(n - 1)
                            outer() = inner(1)
                            own(frames) = [(f.func, f.line) for f in frames if f.func in (:inner, :outer)]
                            task() = fetch(@async inner(0))
                            try outer(); error() catch end
                            println(own(outer()), own(task()), only(backtrace()).line)""", "--jit=off")
        self.assertEqual("".join(printed), "[(:inner,1),(:inner,1),(:outer,2)][(:inner,1)]6")

    def test_level_one_never_compiles_again(self):
        _, counters = run(SHAPES + "total(shapes, 20_000)", "--jit=1")
        self.assertEqual(counters["recompilations"], 0)
        self.assertGreater(counters["cache hits"], 200_000)

    def test_a_wrong_guess_is_learnt_from(self):
        printed, counters = run(SHAPES + """
            total(shapes[1:6], 50_000)
            for _ in 1:3; println(total(shapes, 100_000)); end""", "--jit=3")
        self.assertEqual(printed, ["6.6e6"] * 3)
        self.assertEqual(counters["recompilations"], 2)
        self.assertLess(counters["cache hits"], 400_000)

    def test_a_running_loop_climbs_to_optimized_code(self):
        """Only optimized code does without the cell, with or without a thread to make it."""
        for options in ([], ["--restrict"]):
            for nest in ("i in 1:n", "_ in 1:2, i in 1:n ÷ 2", "_ in 1:n ÷ 100, i in 1:100"):
                with self.subTest(nest=nest, options=options):
                    printed, _ = run(f"""
                        count(n) = (sum = 0; for {nest}; cell = Ref(i); sum += cell[] > 0; end; sum)
                        @time println(count(5 * 10^8))""", *options)
                    value, _, _, _, amount, unit = printed
                    self.assertEqual(value, "500000000")
                    self.assertLess(float(amount) * 1024 ** ["KiB)", "MiB)", "GiB)"].index(unit), 4 * 10**9 / 1024)

    def test_a_long_top_level_loop_leaves_the_interpreter(self):
        printed, counters = run("sum = 0; for i in 1:1_000_000; global sum += i; end; println(sum)")
        self.assertEqual(printed, ["500000500000"])
        self.assertLess(counters["cache hits"], 50_000)

    def test_known_types_cost_no_allocation(self):
        bodies = {
            "a dynamic call that returns a number": "area(shapes[i % 12 + 1])",
            "a dynamic call that returns a struct": "real(outline(shapes[i % 12 + 1]))",
            "a reference that does not escape": "(cell = Ref(i); cell[] += 1; cell[])",
            "keywords and a splat": "scaled((i, 2.0, 3)...; by = 2)",
            "a closure": "(x -> x + i)(1.5)",
            "a small union": "(x = isodd(i) ? (i, 1.0) : nothing; x === nothing ? 0.0 : x[2])",
            "wide values that are passed and returned": "halve(halve(grid(i)))[2][3]",
            "wide values that are compared": "ntuple(j -> i ÷ j, Val(30)) === ntuple(j -> 7 ÷ j, Val(30))",
            "a wide value in a loop": "(t = grid(i); for _ in 1:i % 5; t = halve(t); end; t[2][3])",
            "an object that is only thrown": "(cell = Ref(i); cell[] < 0 && throw(cell); cell[])",
            "a small array": "(v = [1.0, 2.0, i]; v[i % 3 + 1])",
            "a short array of any length": "(v = zeros(i % 7 + 1); v[end] = i; v[i % 2 * (i % 7) + 1])",
            "an asserted result": "real(either(shapes[i % 12 + 1])::ComplexF64)",
            "an object that is only lent": "(cell = Ref(i); bump!(cell); cell[])",
        }
        for name, body in bodies.items():
            with self.subTest(name):
                printed, _ = run(SHAPES + f"""
                    scaled(x, rest...; by = 1) = by * (x + length(rest))
                    grid(x) = ntuple(_ -> ntuple(j -> x / j, Val(9)), Val(9))
                    @noinline halve(t) = grid(t[9][2])
                    for k in 0:11; @eval outline(s::$(Symbol(:S, k))) = complex(s.size, $k); end
                    for (k, s) in enumerate(shapes)
                        @eval @noinline either(s::$(typeof(s))) = s.size < 0 ? Val($k) : complex(s.size, $k)
                    end
                    @noinline bump!(cell) = cell[] += 1
                    loop(shapes) = (sum = 0.0; for i in 1:500; sum += {body}; end; sum)
                    measure(shapes) = @allocated loop(shapes)
                    measure(shapes)
                    println(measure(shapes))""")
                self.assertEqual(printed, ["0"])

    @unittest.skipUnless(platform.machine() == "x86_64", "the cost of vectors depends on the processor")
    def test_a_sum_takes_its_terms_from_vectors_in_order(self):
        printed, _ = run("""
            lengths(v) = (sum = 0.0; for x in v; sum += 1 / sqrt(x + 1); end; sum)
            @code_llvm lengths([1.0])""")
        text = " ".join(printed)
        self.assertRegex(text, r"fdiv <\d x double>")
        self.assertNotRegex(text, "reassoc|vector.reduce")

    @unittest.skipUnless(platform.machine() == "x86_64", "the cost of vectors depends on the processor")
    def test_outer_turns_run_side_by_side(self):
        def code(nest):
            return " ".join(run(f"nest!(y, x, m) = {nest}\n@code_llvm nest!([1.0], [1.0], 1)")[0])

        updates = code("for k in 1:m; for i in eachindex(y); y[i] += k * x[i]; end; end")
        self.assertGreater(updates.count("fadd <"), 2 * updates.count("store <"))
        self.assertIn("phi <4 x double>",
                      code("for i in 1:m; s = 0.0; for j in eachindex(x); s = s * y[i] + x[j]; end; y[i] = s; end"))

    @unittest.skipUnless("avx2" in pathlib.Path("/proc/cpuinfo").read_text(), "libmvec's routines need AVX2")
    def test_only_annotated_loops_call_vector_routines(self):
        for annotation in ("", "@fastmath", "@simd"):
            with self.subTest(annotation):
                printed, _ = run(f"""
                    logs!(v) = {annotation} for i in eachindex(v); v[i] = log(v[i]); end
                    @code_llvm logs!([1.0])""")
                self.assertEqual("@vector_log" in " ".join(printed), annotation != "")

    def test_vectors_survive_a_collection_by_another_thread(self):
        printed, _ = run("""
            pulls!(y, x) = for i in eachindex(x); s = 0.0; for v in x; s += 1 / (v + x[i]); end; y[i] = s; end
            x, wanted, got = collect(1.0:400), zeros(400), zeros(400)
            precompile(pulls!, (Vector{Float64}, Vector{Float64}))
            pulls!(wanted, x)
            collector = Threads.@spawn for _ in 1:40; GC.gc(false); end
            agrees(y, x, wanted) = (pulls!(y, x); y == wanted)
            println(all(_ -> agrees(got, x, wanted), Iterators.takewhile(_ -> !istaskdone(collector), 1:10^5)))""",
                         "--threads=2")
        self.assertEqual(printed, ["true"])

    def test_equal_pure_calls_are_shared(self):
        printed, _ = run("""
            @noinline square(n) = n * n
            both(n) = n > 0 ? square(n) + square(n) : 0
            @code_llvm both(1)""")
        self.assertEqual(sum(word.startswith("@jit_square") for word in printed), 1)

    def test_a_large_frame_overflows_the_stack_cleanly(self):
        steps = "".join(f"a{i} = cell[] * {i}; cell[] = string(a{i}) == \"\" ? 0 : 1\n" for i in range(600))
        printed, _ = run(f"""
            function deep(cell, n)
                {steps}
                return deep(cell, n + 1) + {" + ".join(f"a{i}" for i in range(0, 600, 3))}
            end
            println(try deep(Ref(1), 0) catch e; typeof(e) end)""", "--jit=1")
        self.assertEqual(printed, ["StackOverflowError"])

    def test_code_past_the_limit_of_modules_is_interpreted(self):
        printed, counters = run("".join(f"f{i}(x) = x + {i}.5; total += f{i}(0.0)\n" for i in range(25_100))
                                .join(["total = 0.0\n", "println(Int(total))"]), "--jit=1")
        self.assertEqual(printed, [str(25_100 ** 2 // 2)])
        self.assertEqual(counters["compilations"], 25_000)

    def test_many_wide_arguments_overflow_the_stack_cleanly(self):
        names = [f"t{i}" for i in range(200)]
        printed, _ = run(f"""
            @noinline wide({", ".join(names)}) = deep(t0) + {" + ".join(f"{name}[1]" for name in names)}
            @noinline deep(t) = wide({", ".join("t" for _ in names)})
            println(try deep(ntuple(identity, 60)) catch e; typeof(e) end)""", "--jit=1")
        self.assertEqual(printed, ["StackOverflowError"])


if __name__ == "__main__":
    unittest.main()

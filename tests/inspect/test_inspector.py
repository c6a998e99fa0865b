"""`switchyard inspect`: its findings, its answers, and its page in a browser."""
import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

PLANTED = Path(__file__).with_name("planted.jl")
CLEAN = """
struct Dual <: Real; value::Float64; slope::Float64; end
Dual(x::Real) = Dual(x, 0)
Base.promote_rule(::Type{Dual}, ::Type{<:Real}) = Dual
Base.:+(a::Dual, b::Dual) = Dual(a.value + b.value, a.slope + b.slope)
Base.:*(a::Dual, b::Dual) = Dual(a.value * b.value, a.value * b.slope + a.slope * b.value)
polynomial(x) = (3x + 2.5) * x + 1
add(a, b) = a + b
fuse!(y, a, x) = y .= a .* x .+ y
mutable struct Pair2; to::Vector{Float64}; from::Vector{Float64}; end
add!(p) = for i in eachindex(p.from); p.to[i] += p.from[i]; end
shifted(x; by = 1) = ((y -> y + by) ∘ Base.Fix2(*, x))(x)
shifted(1.5); shifted(1; by = 2); polynomial(Dual(1, 1)); add(1, 2.5); fuse!(ones(99), 2.0, ones(99)); add!(Pair2(ones(99), ones(99)))
"""


def inspect(source, *options):
    return subprocess.run([os.environ["SWITCHYARD"], "inspect", *options, "-"], input=source, text=True,
                          capture_output=True, timeout=300, check=False)


def report(source, *options):
    return json.loads(inspect(source, "--json", *options).stdout)


class Findings(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.source = PLANTED.read_text()
        cls.report = report(cls.source)

    def test_an_instability_and_a_megamorphic_site_at_their_lines(self):
        found = {(each["kind"], each["line"]): each["message"] for each in self.report["findings"]}
        self.assertIn("Union{Float64, Int64}", found["unstable variable", 16])
        self.assertIn("megamorphic", found["dynamic call", 8])
        costs = [(each["nanoseconds"], each["bytes"], each["heat"]) for each in self.report["findings"]]
        self.assertEqual(costs, sorted(costs, reverse=True))

    def test_a_site_counts_its_hits(self):
        (cache,) = [call["cache"] for each in self.report["specializations"] for call in each["calls"]
                    if call["callee"] == "perimeter"]
        self.assertEqual((cache["hits"], cache["misses"], len(cache["seen"])), (495, 5, 5))

    def test_an_ambiguity_with_what_settles_it(self):
        (pair,) = report(self.source, "--ambiguities")["ambiguities"]
        self.assertEqual(sorted(method["line"] for method in pair["methods"]), [26, 27])
        self.assertEqual(pair["settled_by"], ["pick(::Int64, ::Int64)"])

    def test_an_invalidation_with_its_chain(self):
        (event,) = self.report["invalidations"]
        self.assertEqual(event["cause"]["line"], 31)
        self.assertIn([("middle(::Int64)", 22), ("top(::Int64)", 23)],
                      [[(link["signature"], link["line"]) for link in chain][-2:] for chain in event["chains"]])

    def test_boxes_and_allocations(self):
        found = report("function f(n)\nc = 0\ng = () -> c += 1\ng()\nend\nf(1)\n"
                       "function h(out, n)\nfor i in 1:n\nout[1] = Ref(i)\nend\nend\nh([Ref(0)], 9)")["findings"]
        self.assertLessEqual({("boxed capture", 2), ("allocation in a loop", 9)},
                             {(each["kind"], each["line"]) for each in found})

    def test_check_passes_only_a_clean_program(self):
        self.assertEqual(report(CLEAN)["findings"], [])
        self.assertEqual(inspect(CLEAN, "--check").returncode, 0)
        self.assertEqual(inspect(self.source, "--check").returncode, 1)

    def test_a_failing_program_is_still_reported(self):
        done = inspect("f(x) = x + 1\nf(1)\nerror(\"late\")", "--json")
        self.assertEqual(done.returncode, 1)
        self.assertIn("late", done.stderr)
        self.assertEqual([each["signature"] for each in json.loads(done.stdout)["specializations"]], ["f(::Int64)"])


class Questions(unittest.TestCase):
    def test_promotion_leaves_no_call_and_no_allocation(self):
        for call in ("add(1, 2.5)", "polynomial(Dual(1, 1))"):
            body = inspect(CLEAN, "--call", call, "--show", "llvm").stdout
            self.assertIn("fadd double", body)
            self.assertNotIn("@sy_call", body)
            # Only the entry that boxes a result of 16 bytes for its caller may allocate.
            self.assertLessEqual(body.count("@sy_heap_allocate"), int("Dual" in call))

    def test_loops_are_vectorized_and_allocate_nothing(self):
        done = inspect(CLEAN + "bytes(y, x) = @allocated fuse!(y, 2.0, x)\nbytes(ones(99), ones(99))\n"
                               "println(bytes(ones(99), ones(99)))", "--json", "--prelude")
        self.assertEqual(done.stderr, "0\n")
        vectorized = [each["signature"].split("(")[0] for each in json.loads(done.stdout)["specializations"]
                      if any(loop["is_vectorized"] for loop in each["loops"])]
        self.assertLessEqual({"evaluate_evenly!", "add!"}, set(vectorized))

    def test_annotated_reductions_are_vectorized(self):
        loops = {
            "plain": ("0.0", "@simd", "s += x[i] * x[i]"),
            "variadic": ("0.0", "@simd", "s = s + x[i] + 1.0"),
            "promoted": ("0.0", "@simd", "s += Float32(x[i])"),
            "through_a_method": ("0.0", "@simd", "s = add(s, x[i])"),
            "by_field": ("Dual(0, 0)", "@simd", "s += Dual(x[i], x[i])"),
            "fast": ("0.0", "@fastmath", "s += x[i]^2 / 3 - 2x[i]"),
        }
        done = inspect(CLEAN + "".join(
            f"function {name}(x)\n s = {start}\n {macro} for i in eachindex(x)\n {body}\n end\n s\nend\n"
            f"{name}(ones(99))\n" for name, (start, macro, body) in loops.items()), "--json")
        vectorized = {each["signature"].split("(")[0] for each in json.loads(done.stdout)["specializations"]
                      if any(loop["is_vectorized"] for loop in each["loops"])}
        self.assertLessEqual(set(loops), vectorized)

    def test_listings_have_source_lines(self):
        for form in ("typed", "llvm", "asm"):
            self.assertIn("add(a, b) = a + b", inspect(CLEAN, "--call", "add(1, 2.5)", "--show", form).stdout)

    def test_why(self):
        answer = inspect(PLANTED.read_text(), "--why", "pick(1, 2.0)").stdout
        self.assertRegex(answer, r"(?s)pick\(x::Int64, y\).*argument 2 is not of type Int64")

    def test_an_unknown_name_gets_the_nearest(self):
        done = inspect(CLEAN, "--why", "polinomial(1)")
        self.assertEqual(done.returncode, 1)
        self.assertIn("polynomial", done.stderr)

    def test_names_for_perf(self):
        with subprocess.Popen([os.environ["SWITCHYARD"], "eval", "--name-code", "twice(x) = 2x; twice(1)"]) as process:
            names = Path(f"/tmp/perf-{process.pid}.map")
        self.addCleanup(names.unlink)
        self.assertIn("twice(::Int64)", names.read_text())


@unittest.skipUnless(shutil.which("chromium"), "needs Chromium")
class Page(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def shown(self, address):
        """The page's header and view, once its script has run."""
        words = ["chromium", "--headless", "--disable-gpu", "--disable-background-networking", "--no-first-run",
                 "--disable-component-update", f"--user-data-dir={self.folder / 'profile'}", "--dump-dom",
                 *(["--no-sandbox"] if os.geteuid() == 0 else []), f"file://{self.folder}/page.html{address}"]
        return subprocess.run(words, capture_output=True, text=True, timeout=120, check=True).stdout.split("<style>")[0]

    def test_each_view(self):
        inspect(PLANTED.read_text(), "--html", str(self.folder / "page.html"))
        self.assertIn('class="tag compilation"', self.shown(""))
        source = self.shown("#source")
        self.assertIn('class="cost bytes"', source)
        self.assertIn("perimeter: megamorphic", source)
        self.assertIn("&lt;/script&gt;&lt;b id='planted'&gt;", source)
        self.assertIn("pick(x::Int64, y)</text>", self.shown("#methods"))
        self.assertIn("the definition of leaf(x)", self.shown("#worlds"))
        self.assertIn("define ", self.shown("#code/0"))

    def test_five_thousand_specializations(self):
        source = "".join(f"g{i}(x) = x + {i}\n" for i in range(5000))
        for first in range(0, 5000, 250):
            source += "(x -> begin " + "; ".join(f"x = g{i}(x)" for i in range(first, first + 250)) + " end)(1)\n"
        inspect(source, "--jit=1", "--html", str(self.folder / "page.html"))
        everything = self.shown("#code")
        self.assertIn("Specializations (5020)", everything)
        self.assertLess(everything.count("<tr>"), 400)
        self.assertEqual(self.shown("?search=g4999(#code").count("<tr>"), 2)


if __name__ == "__main__":
    unittest.main()

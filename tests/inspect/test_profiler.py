"""The profiler, on planted costs. Bytes are exact; time is the thread's own, with wide margins."""
import json
import re
import tempfile
import unittest
from pathlib import Path

from test_inspector import inspect, report

ROOT = Path(__file__).resolve().parents[2]
TIMES = """# Line 5 does three times the work of line 4, all of it in the prelude.
macro spin(n); :(sum(sin, 1:$(esc(n)))); end
function work(n)
    a = sum(sin, 1:n)
    b = @spin(n + 1) + @spin(n + 2) + sum(sin, 1:n+3)
    a + b
end
for _ in 1:40; work(100_000); end
"""
BYTES = """mutable struct Cell; a::Int; b::Int; end
struct Wide; a::Int; b::Int; c::Int; d::Int; end
function work(cells, boxes, n)
    for i in 1:n
        cells[1] = Cell(i, i)
        boxes[1] = Wide(i, i, i, i)
        i % 4 == 0 && (cells[2] = Cell(i, i))
    end
end
work([Cell(0, 0), Cell(0, 0)], Any[0], 400_000)
"""


def by_line(made, field):
    return {each["line"]: each[field] for each in made["profile"]["lines"]}


class Profile(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_time_goes_to_the_users_lines_in_proportion(self):
        for options in ((), ("--restrict",)):
            made = report(TIMES, *options)
            times = by_line(made, "nanoseconds")
            self.assertTrue(1.8 < times[5] / times[4] < 5, times)
            self.assertGreater(by_line(made, "total_nanoseconds")[8], times[5])
            profile = made["profile"]
            self.assertEqual(profile["specializations"][0]["function"], "work(::Int64)")
            self.assertEqual(sum(profile["split"].values()), profile["nanoseconds"])
            self.assertGreater(profile["split"]["compiled"], profile["split"]["interpreter"])
            self.assertGreater(profile["split"]["compilation"], 0)

    def test_loops_without_calls_keep_their_own_lines(self):
        made = report("function work(n, x)\n"
                      " for i in 1:n; x = sqrt(x + i); end\n"
                      " for round in 1:3\n"
                      "  for i in 1:n; x = sqrt(x + i); end\n"
                      "  x = 1 / (x + round)\n end\n x\nend\n"
                      "for _ in 1:20; work(300_000, 1.0); end\n")
        times = by_line(made, "nanoseconds")
        self.assertTrue(1.8 < times[4] / times[2] < 5, times)
        self.assertLess(times.get(5, 0), times[2] / 4)

    def test_the_interpreter_and_collections(self):
        made = report(TIMES.replace("100_000", "500") + "for _ in 1:20; GC.gc(); end", "--jit=off")
        times, split = by_line(made, "nanoseconds"), made["profile"]["split"]
        self.assertGreater(times[5], times[4])
        self.assertEqual(split["compiled"], 0)
        self.assertGreater(min(split["interpreter"], split["collection"]), 0)

    def test_bytes_are_exact_and_rank_the_findings(self):
        made = report(BYTES)
        self.assertEqual([by_line(made, "bytes")[line] for line in (5, 6, 7)], [6_400_000, 12_800_000, 1_600_000])
        self.assertEqual({each["line"]: each["bytes"] for each in made["findings"]},
                         {5: 6_400_000, 6: 12_800_000, 7: 1_600_000})

    def test_allocations_share_their_lines_cost_and_one_never_made_is_no_finding(self):
        made = report("function work(U, v, kept)\n for i in 1:1000\n"
                      "  @views U[2:end-1, 2:end-1] .+= 2 .* v\n"
                      "  kept[1] = Ref(i); kept[2] = Ref((i, i, i, i))\n end\nend\n"
                      "work(zeros(9, 9), ones(7, 7), Any[0, 0])\n")
        self.assertEqual([(each["line"], each["bytes"]) for each in made["findings"]], [(4, 32_000), (4, 16_000)])

    def test_a_long_message_leaves_out_inner_parameters(self):
        made = report("nest(x, n) = n == 0 ? x : nest((x, x), n - 1)\nscale = 2\n"
                      "f(x) = tuple(x) == scale\nf(nest(1, 6))\n")
        (message,) = [each["message"] for each in made["findings"] if each["line"] == 3]
        self.assertIn("==(::Tuple{Tuple{Tuple{…}, Tuple{…}}}, ::Any)", message)

    def test_tasks_and_deep_recursion_keep_their_lines(self):
        made = report("const kept = Ref(Ref(0))\n"
                      "one(n) = for i in 1:n\n kept[] = Ref(i); yield(); end\n"
                      "@noinline deep(n) =\n n == 0 ? 0 : deep(n - 1) + (kept[] = Ref(n))[]\n"
                      "wait(@async one(100)); deep(1000)\n")
        self.assertEqual(by_line(made, "bytes")[5], 16_000)
        self.assertGreaterEqual(by_line(made, "bytes")[3], 1600)

    def test_methods_that_call_each_other_keep_their_lines(self):
        made = report("const kept = Ref(Ref(0))\n"
                      "@noinline function walk(x::Int, rest)\n"
                      " isempty(rest) || walk(rest[1], rest[2])\n"
                      " kept[] = Ref(x); sum(sin, x:x+3000)\nend\n"
                      "@noinline function walk(x::Float64, rest)\n"
                      " isempty(rest) || walk(rest[1], rest[2])\n"
                      " sum(sin, Int(x):Int(x)+9000)\nend\n"
                      "const chain = foldl((rest, i) -> Any[isodd(i) ? i : 1.0i, rest], 1:399; init=Any[])\n"
                      "for _ in 1:5; walk(1.0, chain); end\n")
        times = by_line(made, "nanoseconds")
        self.assertTrue(1.8 < times[8] / times[4] < 5, times)
        self.assertEqual(by_line(made, "bytes")[4], 5 * 200 * 16)
        self.assertGreaterEqual(by_line(made, "total_nanoseconds")[11], times[4] + times[8])

    def test_a_package_is_charged_to_the_line_that_uses_it(self):
        (self.folder / "Maker.jl").write_text("module Maker\n@noinline make(i) = Ref(i)\nend\n")
        made = report("using Maker\nuse(out) = for i in 1:1000\n out[] = Maker.make(i); end\nuse(Ref(Ref(0)))",
                      "--load-path", str(self.folder))
        self.assertEqual([(each["line"], each["bytes"]) for each in made["profile"]["lines"]
                          if each["specialization"] is not None and each["bytes"]], [(3, 16_000)])

    def test_a_finding_that_costs_nothing_is_folded(self):
        source = TIMES + "scale = 2\nrare(x) = scale * x\nrare(1)\n"
        self.assertEqual([each["is_negligible"] for each in report(source)["findings"]], [True])
        self.assertRegex(inspect(source).stdout, r"These cost next to nothing:\n\S+:10:\d+: dynamic call\n")

    def test_a_comment_silences_a_finding(self):
        source = "scale = 2\nf(x) = scale * x{}\nf(1)\n"
        self.assertEqual(inspect(source.format(""), "--check").returncode, 1)
        self.assertEqual(inspect(source.format("  # inspect: ignore"), "--check").returncode, 0)
        (result,) = json.loads(inspect(source.format("  # inspect: ignore"), "--sarif").stdout)["runs"][0]["results"]
        self.assertEqual((result["ruleId"], result["suppressions"]), ("dynamic call", [{"kind": "inSource"}]))
        self.assertEqual(result["locations"][0]["physicalLocation"]["region"]["startLine"], 2)

    def test_compare(self):
        saved = self.folder / "old.json"
        source = "{}scale = 2\nwork(n) = (s = 0.0; for i in 1:n; s += sin(scale * i); end; s)\nwork({})\n"
        saved.write_text(inspect(source.format("const ", 10), "--json").stdout)
        self.assertNotIn("newly", inspect(source.format("\nconst ", 10), "--compare", saved).stdout)
        worse = inspect(source.format("", 3_000_000), "--compare", saved).stdout
        self.assertRegex(worse, r":2:\d+: slower: .*work.*, from")
        self.assertRegex(worse, r":2:\d+: newly dynamic: \*")
        complaints = {'{\n "version": oops': "old.json:2:13: ", "[]": "not a whole report", "": "empty"}
        for text, complaint in complaints.items():
            saved.write_text(text)
            done = inspect("1", "--compare", saved)
            self.assertEqual(done.returncode, 2)
            self.assertIn(complaint, done.stderr)

    def test_the_tutorial_quotes_its_example(self):
        page = (ROOT / "docs/tutorial.md").read_text()
        example = "".join((ROOT / "examples/formula.c").read_text().split())
        blocks = re.findall(r"```c\n(.*?)```", page, re.S)
        self.assertTrue(blocks)
        for part in "\n".join(blocks).split("\n\n"):
            self.assertIn("".join(part.split()), example)
        self.assertIn((ROOT / "examples/formula.out").read_text(), page)


if __name__ == "__main__":
    unittest.main()

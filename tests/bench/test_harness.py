"""The benchmark harness: its reports, its saved runs and its checks. No time is asserted."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

HARNESS = Path(os.environ["SWITCHYARD"]).with_name("switchyard-bench")
SAVED = Path(__file__).with_name("format1.json")


def run(*words, **options):
    return subprocess.run([HARNESS, *words], capture_output=True, text=True, timeout=600, check=False, **options)


class Harness(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_every_workload_agrees_with_its_twin_in_c(self):
        for group, count in (("static/", 7), ("dynamic/", 5), ("more/", 9), ("library/", 6)):
            done = run("--quick", "--repeats", "1", "--json", "--filter", group)
            made = json.loads(done.stdout)
            self.assertEqual((done.returncode, made["faults"]), (0, []))
            self.assertEqual(sum(measure["subject"] == "c" for measure in made["measures"]), count)

    def test_a_wrong_peer_is_a_fault_and_a_missing_one_is_absent(self):
        peer = self.folder / "luajit"
        peer.write_text('#!/bin/sh\n[ "$2" = fib ] || exit 3\necho 42\n')
        peer.chmod(0o755)
        done = run("--repeats", "1", "--filter", "static/fib", env={"PATH": str(self.folder)})
        self.assertEqual(done.returncode, 1)
        self.assertIn("Fault: static/fib: luajit gives 42, but Switchyard 2178309", done.stdout)
        self.assertIn("Absent: sbcl", done.stdout)

    def test_the_faster_compiler_counts(self):
        made = json.loads(run("--quick", "--repeats", "2", "--json", "--filter", "static/axpy").stdout)
        counted, *others = sorted((each for each in made["measures"] if "compiler" in each),
                                  key=lambda each: each["median"])
        self.assertEqual(counted["subject"], "c")
        self.assertEqual(len(others) + sum(name.startswith("c/") for name in made["absent"]), 1)
        self.assertTrue(counted["is_paired"] and len(counted["values"]) == 2)

    def test_paired_samples_cancel_a_drift(self):
        def measure(name, subject, values):
            return {"name": name, "subject": subject, "unit": "ns", "count": len(values), "median": sorted(values)[5],
                    "least": min(values), "most": max(values), "values": values, "is_paired": True}
        drift = [100.0 * turn for turn in range(1, 12)]
        factors = [9, 0.9, 1.01, 1.02, 1.03, 1.04, 1.05, 1.06, 1.07, 1.1, 0.1]
        saved = self.folder / "saved.json"
        saved.write_text(json.dumps({"format": 1, "measures": [
            measure("twice", "switchyard", [2 * time for time in drift]), measure("twice", "c", drift),
            measure("noisy", "switchyard", [time * factor for time, factor in zip(drift, factors)]),
            measure("noisy", "c", drift)]}))
        report = run("--show", saved).stdout
        self.assertIn("2.00 (2.00 to 2.00) ", report)
        self.assertIn("1.04 (0.90 to 1.10, level)", report)

    def test_warm_time_first_run_and_memory_beside_a_stand_in_for_julia(self):
        peer = self.folder / "julia"
        peer.write_text(f'''#!/bin/sh
[ "$3" = ordinary/roads ] || exit 3
{os.environ["SWITCHYARD"]} run "${{2%/*}}/first_run.jl" "$3"
case $2 in *julia.jl) while read -r _; do echo 1000; done;; esac
''')
        peer.chmod(0o755)
        saved = self.folder / "saved.json"
        done = run("--headline", "--repeats", "1", "--filter", "/roads", "--save", saved,
                   env={"PATH": str(self.folder)})
        self.assertEqual(done.returncode, 0, done.stdout)
        self.assertEqual({(each["name"], each["subject"]) for each in json.loads(saved.read_text())["measures"]},
                         {(f"{kind}/roads", subject) for kind in ("ordinary", "first", "memory")
                          for subject in ("switchyard", "julia")}
                         | {("profiled/roads", "switchyard"), ("profiled/roads", "off")})
        self.assertRegex(done.stdout,
                         r"(?s)Warm time.*ordinary/roads.*First run.*first/roads.*Peak memory.*memory/roads")

    def test_the_first_format_is_read_whole(self):
        self.assertEqual(json.loads(run("--show", SAVED, "--json").stdout), json.loads(SAVED.read_text()))
        report = " ".join(run("--show", SAVED, "--compare", SAVED).stdout.split())
        self.assertIn("| static/fib | switchyard | 3 ms | 20% | 0.50 (", report)
        self.assertIn("| Static workloads over C, worst | 0.5 | 1.3 | yes |", report)

    def test_the_chart_keeps_names_as_text(self):
        chart = self.folder / "chart.svg"
        run("--show", SAVED, "--svg", chart)
        self.assertIn("a<b", [element.text for element in ElementTree.parse(chart).iter()])

    def test_a_call_of_ones_own(self):
        program = self.folder / "my program.jl"
        program.write_text('println("loaded")\ntwice(x) = 2x\n')
        (measure,) = json.loads(run("--json", "--repeats", "4", "--call", "twice(3)", program).stdout)["measures"]
        self.assertEqual((measure["name"], measure["count"]), ("twice(3)", 4))
        self.assertTrue(0 < measure["least"] <= measure["median"] <= measure["most"])
        self.assertIn("UndefVarError", run("--call", "thrice(3)", program).stderr)

    def test_counted_costs(self):
        for name in ("unrelated/compilations", "dynamic-call/allocation"):
            (target,) = json.loads(run("--json", "--filter", name).stdout)["targets"]
            self.assertEqual((target["value"], target["met"]), (0, True))

    def test_refusals(self):
        saved = self.folder / "saved.json"
        for text, complaint in (("{\n  oops", "saved.json:2:"), ("[]", "not a saved run"), ('{"format": 9}', "newer")):
            saved.write_text(text)
            done = run("--compare", saved)
            self.assertEqual(done.returncode, 2)
            self.assertIn(complaint, done.stderr)
        self.assertIn("no measure", run("--filter", "nothing like it").stderr)


if __name__ == "__main__":
    unittest.main()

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
            self.assertEqual((done.returncode, made["faults"], made["absent"]), (0, [], []))
            self.assertEqual(sum(measure["subject"] == "c" for measure in made["measures"]), count)

    def test_a_wrong_peer_is_a_fault_and_a_missing_one_is_absent(self):
        peer = self.folder / "luajit"
        peer.write_text('#!/bin/sh\n[ "$2" = fib ] || exit 3\necho 42 1000\n')
        peer.chmod(0o755)
        done = run("--repeats", "1", "--filter", "static/fib", env={"PATH": str(self.folder)})
        self.assertEqual(done.returncode, 1)
        self.assertIn("Fault: static/fib: luajit gives 42, but Switchyard 2178309", done.stdout)
        self.assertIn("Absent: sbcl", done.stdout)

    def test_the_first_format_is_read_whole(self):
        self.assertEqual(json.loads(run("--show", SAVED, "--json").stdout), json.loads(SAVED.read_text()))
        report = " ".join(run("--show", SAVED, "--compare", SAVED).stdout.split())
        self.assertIn("| static/fib | switchyard | 3 ms | 20% | 0.50 | 1.00 |", report)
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

"""`switchyard run --watch`, on files that are saved while it runs."""

import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

COMMAND = os.environ["SWITCHYARD"]


class Watch(unittest.TestCase):
    def await_load(self, process):
        """What the next load prints, up to the line that ends it."""
        printed = ""
        while "; watching " not in printed:
            line = process.stdout.readline()
            self.assertTrue(line, printed)
            printed += line
        return printed

    def test_reloads_when_any_of_its_files_is_saved(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        main, part = folder / "main.jl", folder / "part.jl"
        main.write_text('include("part.jl")\nprintln(f(1), " ", fieldnames(P))\n')
        part.write_text("struct P; x; end\nf(x) = :any\nf(x::Int) = :int\n")
        process = self.enterContext(subprocess.Popen(
            ["timeout", "120", COMMAND, "run", "--watch", main],
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True))
        self.addCleanup(process.terminate)
        self.assertIn("int (:x,)\n", self.await_load(process))

        (folder / "saved").write_text("struct P; x; y; end\nf(x) = :any\n")
        (folder / "saved").replace(part)
        self.assertIn("any (:x, :y)\n", self.await_load(process))

        with part.open("w") as slowly:
            time.sleep(0.2)
            slowly.write("f(x) = (\n")
        self.assertRegex(self.await_load(process), r"(?s)part.jl:\d+:\d+.*nothing was changed")

        main.write_text("println(isdefined(Main, :P), 2)\n")
        self.assertIn("2\nswitchyard: loaded", self.await_load(process))
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 130)

    def test_standard_input_cannot_be_watched(self):
        done = subprocess.run([COMMAND, "run", "--watch", "-"], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 2)
        self.assertIn("--watch needs a file", done.stderr)


if __name__ == "__main__":
    unittest.main()

"""The `switchyard` command as a process: its options, streams, signals and exit status."""

import os
import signal
import subprocess
import tempfile
import unittest
from pathlib import Path

COMMAND = os.environ["SWITCHYARD"]
PATIENCE = 120


def run(*words: str, given: str = "") -> subprocess.CompletedProcess[str]:
    return subprocess.run([COMMAND, *words], input=given, capture_output=True, text=True, timeout=PATIENCE, check=False)


class Command(unittest.TestCase):
    def start(self, *words: str) -> subprocess.Popen[str]:
        process = subprocess.Popen([COMMAND, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def test_help_and_version(self) -> None:
        self.assertIn("--memory-limit=SIZE", run("--help").stdout)
        self.assertRegex(run("--version").stdout, r"^switchyard \d+\.\d+\.\d+\n$")

    def test_a_script_finds_its_neighbours_from_another_folder(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "inner").mkdir()
        (folder / "inner/part.jl").write_text("print(1)")
        (folder / "inner/main.jl").write_text(
            'include(joinpath(@__DIR__, "part.jl")); print(abspath(PROGRAM_FILE) == @__FILE__)')
        done = subprocess.run([COMMAND, "run", "./inner/main.jl"], cwd=folder, capture_output=True, text=True,
                              timeout=PATIENCE, check=False)
        self.assertEqual(done.stdout, "1true", done.stderr)

    def test_wrong_command_lines(self) -> None:
        for words, complaint in [
            (["walk"], "unknown command 'walk'"),
            (["run"], "run needs FILE"),
            (["eval", "1", "--fast"], "unknown option '--fast'"),
            (["eval", "1", "--jit=7"], "not '7'"),
            (["eval", "1", "--jit"], "--jit needs a LEVEL"),
            (["eval", "1", "--stats=yes"], "takes no value"),
            (["eval", "1", "--memory-limit=-1"], "not '-1'"),
            (["eval", "1", "--memory-limit=99999999999G"], "not '99999999999G'"),
            (["eval", "1", "--gc-stress=0"], "not '0'"),
            (["eval", "1", "--threads=0"], "from 1 to 1024, not '0'"),
            (["eval", "1", "--threads=2", "--restrict"], "allows no --threads"),
        ]:
            with self.subTest(words):
                done = run(*words)
                self.assertEqual(done.returncode, 2)
                self.assertIn(complaint, done.stderr)

    def test_every_level_gives_one_answer(self) -> None:
        for level in ("off", "1", "2", "3"):
            self.assertEqual(run("eval", f"--jit={level}", "f(x, y) = 2x + y; print(f(2.0, 3))").stdout, "7.0")

    def test_output_depends_on_neither_the_run_nor_what_was_loaded_first(self) -> None:
        code = "struct A end; print(Set(Any[:a, :b, :c, :d, :e, A, A(), Int, Vector{Int}, sin]), methods(sign))"
        outputs = {run("eval", f"--jit={level}", first + code).stdout
                   for level in ("off", "2") for first in ("", "sign(1//2), sign(missing), sign(im); ")}
        self.assertEqual(len(outputs), 1)
        self.assertIn("sign(", outputs.pop())

    def test_standard_input_and_arguments(self) -> None:
        done = run("run", "-", "one", "--", "--two", given="print(ARGS, PROGRAM_FILE)")
        self.assertEqual(done.stdout, '["one", "--two"]-')

    def test_uncaught_error(self) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "a program.jl")
            path.write_text('println("before")\nfail() = error("broken")\nfail()\n', encoding="utf-8")
            done = run("run", str(path))
        self.assertEqual((done.returncode, done.stdout), (1, "before\n"))
        self.assertIn("ERROR: broken", done.stderr)
        self.assertIn("a program.jl:2", done.stderr)

    def test_unreadable_programs(self) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            for path in (scratch, f"{scratch}/absent.jl"):
                done = run("run", path)
                self.assertEqual(done.returncode, 1)
                self.assertIn(path, done.stderr)

    def test_exit_passes_every_handler(self) -> None:
        done = run("eval", 'print("a"); try wait(@async exit(3)) catch; print("b") end')
        self.assertEqual((done.returncode, done.stdout, done.stderr), (3, "a", ""))

    def test_statistics(self) -> None:
        self.assertRegex(run("eval", "--stats", "f(x) = x; f(1)").stderr, r"cache misses: +[1-9]")

    def test_threads(self) -> None:
        self.assertEqual(run("eval", "--threads", "3", "print(Threads.nthreads())").stdout, "3")

    def test_memory_limit(self) -> None:
        code = "try zeros(10^8) catch e; print(typeof(e)) end; print(' ', length(zeros(10^5)))"
        self.assertEqual(run("eval", "--memory-limit=64M", code).stdout, "OutOfMemoryError 100000")

    def test_interrupt_ends_an_endless_loop(self) -> None:
        for level in ("off", "2"):
            process = self.start("eval", f"--jit={level}", 'println("ready"); while true end')
            assert process.stdout
            self.assertEqual(process.stdout.readline(), "ready\n")
            process.send_signal(signal.SIGINT)
            self.assertIn("InterruptException", process.communicate(timeout=PATIENCE)[1])
            self.assertEqual(process.returncode, 130)

    def test_closed_pipe_ends_quietly(self) -> None:
        process = self.start("eval", 'while true; println("line") end')
        assert process.stdout and process.stderr
        self.assertEqual(process.stdout.readline(), "line\n")
        process.stdout.close()
        self.assertEqual(process.wait(PATIENCE), 141)
        self.assertEqual(process.stderr.read(), "")


if __name__ == "__main__":
    unittest.main()

"""The REPL, through a pseudo-terminal."""
import os
import pty
import select
import signal
import tempfile
import unittest

PATIENCE = 60
KNOWN_LEAKS = os.path.join(os.path.dirname(os.path.abspath(__file__)), "libedit.supp")
PROMPT = "switchyard>"
CONTINUATION = "\033[13G"  # libedit moves the cursor past a blank prompt


class Terminal:
    def __init__(self, home, **environment):
        self.process, self.terminal = pty.fork()
        if self.process == 0:
            command = os.environ["SWITCHYARD"]
            os.execve(command, [command], {"HOME": home, "TERM": "xterm", "LANG": "C.UTF-8",
                                           "LSAN_OPTIONS": f"suppressions={KNOWN_LEAKS}", **environment})
        self.unread = b""
        self.banner = self.until(PROMPT)

    def until(self, text):
        """What is printed before `text`."""
        while text.encode() not in self.unread:
            if not select.select([self.terminal], [], [], PATIENCE)[0]:
                raise AssertionError(f"no {text!r} in {self.unread!r}")
            self.unread += os.read(self.terminal, 4096)
        before, self.unread = self.unread.split(text.encode(), 1)
        return before.decode().replace("\r", "")

    def type(self, keys):
        os.write(self.terminal, keys.encode())

    def ask(self, keys):
        self.type(keys + "\r")
        return self.until("\n\r\n" + PROMPT)

    def leave(self):
        self.type("exit(7)\r")
        return os.waitstatus_to_exitcode(os.waitpid(self.process, 0)[1])


class Repl(unittest.TestCase):
    def open(self, **environment):
        terminal = Terminal(self.home, **environment)
        self.addCleanup(os.close, terminal.terminal)
        return terminal

    def setUp(self):
        self.home = self.enterContext(tempfile.TemporaryDirectory())
        self.repl = self.open(NO_COLOR="1")

    def test_values_and_ans(self):
        self.assertIn("2-element Vector{Int64}:\n 1\n 2", self.repl.ask("[1, 2]"))
        self.assertNotIn("42", self.repl.ask("6 * 7;"))
        self.assertIn("43", self.repl.ask("ans + 1"))
        self.assertEqual(self.repl.leave(), 7)

    def test_a_struct_may_be_redefined(self):
        self.repl.ask("struct Point; x; end; old = Point(20);")
        self.repl.ask("struct Point; y; end")
        self.assertIn("(23, false)", self.repl.ask("old.x + Point(3).y, old isa Point"))

    def test_several_lines_completion_and_history(self):
        self.repl.type("function quadruple(x)\r")
        self.repl.until(CONTINUATION)
        self.repl.type("4x\r")
        self.repl.until(CONTINUATION)
        self.assertIn("quadruple (generic function with 1 method)", self.repl.ask("end"))
        self.assertIn("44", self.repl.ask("quadr\t(11)"))
        self.repl.ask("111 * 3")
        self.repl.leave()
        self.assertIn("333", self.open(NO_COLOR="1").ask("\x10\x10"))

    def test_errors_and_interruptions_return_to_the_prompt(self):
        self.assertIn("DomainError", self.repl.ask("sqrt(-1)"))
        self.repl.type('println("run", "ning"); while true end\r')
        self.repl.until("running")
        os.kill(self.repl.process, signal.SIGINT)
        self.assertIn("InterruptException", self.repl.until(PROMPT))
        self.assertIn("4", self.repl.ask("1 + 3"))

    def test_macros_that_inspect(self):
        self.repl.ask("f(x) = 2x + 0.5")
        for line, expected in (("@which f(1)", "REPL[1]"), ("methods(f)", "1 method"), ("@code_typed f(1)", "Float64"),
                               ("@code_llvm f(1)", "fadd"), ("@code_native f(1)", "ret"), ("@time f(1)", "seconds"),
                               ("@allocated f(1)", "\n0")):
            self.assertIn(expected, self.repl.ask(line))

    def test_colour_unless_refused(self):
        self.assertNotIn("\033[1;32m", self.repl.banner)
        self.assertIn("\033[1;32m", self.open().banner)


if __name__ == "__main__":
    unittest.main()

"""Checks that a program, or each example in a page of the manual, prints what is expected.

usage: expect.py FILE COMMAND...

NAME.jl is given to the command, and must print NAME.out. Where there is a NAME.err, the program
must fail with exactly that on stderr. NAME.out alone is what the command prints with no file.
In NAME.md, each `julia` block that an `output` block follows is a program of its own.
"""

import difflib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

EXAMPLE = re.compile(r"^```julia\n((?:(?!```).*\n)*)```\n\s*^```output\n((?:(?!```).*\n)*)```$", re.M)


def differences(label: str, expected: str, printed: str) -> list[str]:
    if expected == printed:
        return []
    lines = difflib.unified_diff(expected.split("\n"), printed.split("\n"), "expected", label, lineterm="")
    return ["\n".join(lines)]


def check(command: list[str], folder: Path, output: str, errors: str | None = None) -> list[str]:
    """What is wrong with one run of the command."""
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    faults = differences("stdout", output, done.stdout.decode(errors="replace"))
    printed_errors = done.stderr.decode(errors="replace")
    if errors is not None:
        faults += differences("stderr", errors, printed_errors)
    if done.returncode != (0 if errors is None else 1):
        faults.append(f"exit status {done.returncode}\n{printed_errors}")
    return faults


def check_program(path: Path, command: list[str]) -> list[str]:
    output = path.with_suffix(".out").read_text(encoding="utf-8")
    error_file = path.with_suffix(".err")
    errors = error_file.read_text(encoding="utf-8") if error_file.exists() else None
    operands = [] if path.suffix == ".out" else [path.name]
    return check(command + operands, path.parent, output, errors)


def check_page(path: Path, command: list[str]) -> list[str]:
    text = path.read_text(encoding="utf-8")
    examples = list(EXAMPLE.finditer(text))
    faults = []
    if len(examples) != text.count("\n```output\n"):
        faults.append(f"{path}: an output block does not follow a julia block")
    with tempfile.TemporaryDirectory() as scratch:
        for example in examples:
            Path(scratch, "example.jl").write_text(example[1], encoding="utf-8")
            line = text.count("\n", 0, example.start()) + 1
            found = check([*command, "example.jl"], Path(scratch), example[2])
            faults += [f"{path}:{line}: {fault}" for fault in found]
    return faults


def main(arguments: list[str]) -> int:
    if len(arguments) < 2:
        sys.exit(__doc__)
    path, command = Path(arguments[0]), arguments[1:]
    faults = check_page(path, command) if path.suffix == ".md" else check_program(path, command)
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Prints the CPU time and peak memory of programs at two sizes, for docs/limits.md.

Usage: proportion.py COMMAND
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable


def program(lines: int) -> str:
    return "".join(f"function f{i}(x)\n    y = x + {i}\n    return 2y\nend\nf{i}(1)\n" for i in range(lines // 5))


def function(statements: int) -> str:
    return "function f(x)\n" + "".join(f"x = 3x + {i}\n" for i in range(statements)) + "end\nf(1)"


def literal(elements: int) -> str:
    return f"sum([{', '.join(map(str, range(elements)))}])"


def linked_list(nodes: int) -> str:
    return f"""
        mutable struct Node; value::Int; next::Union{{Node, Nothing}} end
        list = foldl((next, value) -> Node(value, next), 1:{nodes}; init = nothing)
        for _ in 1:3; GC.gc() end"""


SHAPES: list[tuple[str, Callable[[int], str], tuple[int, ...]]] = [
    ("lines of a program", program, (0, 10_000, 100_000)),
    ("statements of a function", function, (1000, 10_000)),
    ("elements of an array literal", literal, (10_000, 100_000)),
    ("nodes of a list", linked_list, (1_000_000, 10_000_000)),
]


def measure(command: list[str]) -> tuple[float, int]:
    """Seconds of CPU, and MiB."""
    with subprocess.Popen(command) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss >> 10


def main(command: str) -> None:
    for name, write, sizes in SHAPES:
        for size in sizes:
            with tempfile.NamedTemporaryFile("w", suffix=".jl") as file:
                file.write(write(size))
                file.flush()
                runs = [measure([command, "run", f"--jit={level}", file.name]) for level in ("2", "off")]
            figures = " | ".join(f"{seconds:.2f} s, {memory} MiB" for seconds, memory in runs)
            print(f"| {size:,} {name} | {figures} |", flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])

"""Check that generated programs print the same interpreted and at each level of the JIT.

usage: compare.py COMMAND FIRST_SEED COUNT     compare
       compare.py SEED                         print one program
"""
import subprocess
import sys

from generate import batch

BATCH_SIZE = 100
TIME_LIMIT_S = 600


def outputs(command: str, level: str, source: str) -> list[str]:
    """What each program printed; a failure's report goes with the last one."""
    done = subprocess.run([command, "run", f"--jit={level}", "-"], input=source, text=True,
                          capture_output=True, timeout=TIME_LIMIT_S, check=False)
    failure = f"exit {done.returncode}: {done.stderr[:600]}" if done.returncode else ""
    return (done.stdout + failure).split("seed ")[1:] or [failure]


def faults(command: str, seeds: range) -> list[str]:
    source = batch(seeds)
    expected = outputs(command, "off", source)
    if len(expected) != len(seeds) or "\nexit " in expected[-1]:
        return [f"interpreted: seed {expected[-1]}"]
    return [f"--jit={level}: seed {got}\n  interpreted: seed {want}"
            for level in "123" for want, got in zip(expected, outputs(command, level, source))
            if want != got]


def main(arguments: list[str]) -> int:
    if len(arguments) == 1:
        print(batch(range(int(arguments[0]), int(arguments[0]) + 1)))
        return 0
    command, first, count = arguments[0], int(arguments[1]), int(arguments[2])
    total = 0
    for start in range(first, first + count, BATCH_SIZE):
        for fault in faults(command, range(start, min(start + BATCH_SIZE, first + count))):
            total += 1
            print(fault, flush=True)
    print(f"{count} programs, {total} differences")
    return 1 if total else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

"""Check that generated programs print the same interpreted and at each level of the JIT.

usage: compare.py HOST FIRST_SEED COUNT     compare; HOST is build/bin/run-generated
       compare.py SEED                      print one program
"""
import subprocess
import sys

from generate import batch

BATCH_SIZE = 100
TIME_LIMIT_S = 600


def outputs(host: str, level: str, source: str) -> list[str]:
    """What each program printed; a failure's report goes with the last one."""
    done = subprocess.run([host, level], input=source, text=True,
                          capture_output=True, timeout=TIME_LIMIT_S, check=False)
    failure = f"exit {done.returncode}: {done.stderr[:600]}\n" if done.returncode else ""
    return (done.stdout + failure).split("seed ")[1:] or [failure]


def faults(host: str, seeds: range) -> list[str]:
    source = batch(seeds)
    expected = outputs(host, "0", source)
    if len(expected) != len(seeds) or "\nexit " in expected[-1]:
        return [f"interpreted: seed {expected[-1]}"]
    found = []
    for level in "123":
        printed = outputs(host, level, source)
        while len(printed) < len(seeds):  # after a crash, the programs that follow get their turn
            printed += outputs(host, level, batch(seeds[len(printed):]))
        found += [f"level {level}: seed {got}  interpreted: seed {want}"
                  for want, got in zip(expected, printed) if want != got]
    return found


def main(arguments: list[str]) -> int:
    if len(arguments) == 1:
        print(batch(range(int(arguments[0]), int(arguments[0]) + 1)))
        return 0
    host, first, count = arguments[0], int(arguments[1]), int(arguments[2])
    total = 0
    for start in range(first, first + count, BATCH_SIZE):
        for fault in faults(host, range(start, min(start + BATCH_SIZE, first + count))):
            total += 1
            print(fault, flush=True)
    print(f"{count} programs, {total} differences")
    return 1 if total else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

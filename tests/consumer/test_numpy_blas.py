"""Inside NumPy, the engine and the host each keep their own BLAS, whichever loads first."""
import os
import subprocess
import sys
import unittest
from pathlib import Path

PACKAGES = Path(os.environ["SWITCHYARD_BUILD"], "python")
LIBRARY = Path(os.environ["SWITCHYARD_BUILD"], "lib", "libswitchyard.so")

PROGRAM = """
import ctypes, os, sys
library = ctypes.CDLL(sys.argv[1])
def threads():
    return len(os.listdir("/proc/self/task"))

if sys.argv[2] == "engine":
    handle = ctypes.c_void_p()
    assert library.sy_engine_open(None, ctypes.byref(handle)) == 0
    assert library.sy_engine_evaluate(handle, b"ones(99, 99)^2", None) == 0
    assert threads() == 1

from concurrent.futures import ThreadPoolExecutor
import numpy as np
from switchyard import Engine
hosts = ctypes.CDLL("libopenblas.so.0")
expected = min(2, len(os.sched_getaffinity(0)))
assert hosts.openblas_get_num_threads() == expected

engine, before = Engine(), threads()
A = np.asfortranarray(np.random.default_rng(1).random((150, 150)) + 9 * np.eye(150))
def agrees(_):
    return np.allclose(engine["*"](A, A), A @ A) and \\
        np.allclose(engine["inv"](A), np.linalg.inv(A))
assert agrees(0) and threads() == before
with ThreadPoolExecutor(3) as pool:
    assert all(pool.map(agrees, range(6)))
assert hosts.openblas_get_num_threads() == expected
"""


class InsideNumPy(unittest.TestCase):
    def test_either_may_load_first(self):
        for first in ("engine", "numpy"):
            done = subprocess.run([sys.executable, "-B", "-c", PROGRAM, LIBRARY, first], cwd=PACKAGES, check=False,
                                  env={**os.environ, "OPENBLAS_NUM_THREADS": "2"}, capture_output=True, text=True,
                                  timeout=120)
            self.assertEqual((done.returncode, done.stdout, done.stderr), (0, "", ""), first)

    def test_a_library_that_the_host_loaded_and_names_keeps_its_threads(self):
        done = subprocess.run([os.environ["SWITCHYARD"], "eval", "--blas=libopenblas.so.0",
                               "using LinearAlgebra; print(BLAS.get_num_threads())"],
                              env={**os.environ, "OPENBLAS_NUM_THREADS": "2", "LD_PRELOAD": "libopenblas.so.0"},
                              capture_output=True, text=True, timeout=60, check=True)
        self.assertEqual(done.stdout.strip(), str(min(2, len(os.sched_getaffinity(0)))))


if __name__ == "__main__":
    unittest.main()

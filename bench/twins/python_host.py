"""Times a call from Python into Switchyard or Numba. Prints its result, then the nanoseconds of each repeat.

usage: python_host.py PACKAGE_FOLDER switchyard|numba CASE REPEATS
"""

import importlib
import sys
import timeit
from typing import Any

NO_SUCH_SUBJECT = 3

# The function in each language, and the calls to a repeat.
CASES = {
    "scalars": ("f(x, y) = 2x + y", lambda x, y: 2 * x + y, 100_000),
    "array": ("f(x, y) = sum(x) + y", lambda x, y: x.sum() + y, 100_000),
    "fresh_array": ("f(x, y) = sum(x) + y", lambda x, y: x.sum() + y, 100_000),
    "new_array": ("f(x, y) = 2 .* x .+ y", lambda x, y: 2 * x + y, 100_000),
    "ufunc": ("f(x, y) = 2x + y", lambda x, y: 2 * x + y, 10),
}


def compile_case(subject: str, name: str) -> Any:
    source, twin, _ = CASES[name]
    package = importlib.import_module(subject)
    if subject == "numba":
        return package.vectorize(["f8(f8, f8)"])(twin) if name == "ufunc" else package.njit(twin)
    engine = package.Engine()
    function = engine.eval(source)
    return engine.ufunc(function, "dd->d") if name == "ufunc" else function


def main(folder: str, subject: str, name: str, repeats: str) -> int:
    sys.path.insert(0, folder)
    try:
        import numpy as np
        function = compile_case(subject, name)
    except ImportError:
        return NO_SUCH_SUBJECT
    many = np.arange(1e6)
    x, y = {"scalars": (2.0, 3.0), "ufunc": (many, many + 1)}.get(name, (np.arange(3.0), 1.0))
    calls = CASES[name][2]
    call = "f(x.copy(), y)" if name == "fresh_array" else "f(x, y)"
    times = timeit.repeat(call, globals={"f": function, "x": x, "y": y}, number=calls, repeat=int(repeats) + 1)
    print(f"{np.sum(function(x, y)):.17g}", *(time * 1e9 / calls for time in times[1:]))
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

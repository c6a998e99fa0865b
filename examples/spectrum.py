"""One function as a NumPy ufunc and as SciPy's integrand. Both follow its redefinition."""

import numpy as np
from scipy.integrate import quad  # type: ignore[import]

import switchyard


def main() -> None:
    engine = switchyard.Engine()
    line = engine.eval("line(x) = exp(-x^2 / 2) / sqrt(2pi)")
    ufunc, integrand = engine.ufunc(line, "d->d"), engine.low_level_callable(line)

    def show(name: str) -> None:
        print(name, ufunc(np.arange(3.0)).round(4), f"has {quad(integrand, -1, 1)[0]:.6f} within 1")

    show("Gauss")
    engine.eval("line(x) = 1 / (pi * (1 + x^2))")
    show("Lorentz")

    engine.eval("line(x) = sqrt(x)", "root.jl")
    try:
        show("A root")
    except switchyard.Error as error:
        print(f"{error.file}:{error.line}: {error.type}")


if __name__ == "__main__":
    main()

"""The workloads that suit Numba. c/main.c describes the command line."""

import sys
import time
from collections.abc import Callable

import numpy as np
from numba import njit
from numpy.typing import NDArray

NO_WORKLOAD = 3


@njit
def fib(n: int) -> int:
    return n if n < 2 else fib(n - 1) + fib(n - 2)


@njit
def escape_time(c: complex) -> int:
    z = c
    for step in range(1, 101):
        if z.real * z.real + z.imag * z.imag > 4:
            return step
        z = z * z + c
    return 100


@njit
def mandelbrot(n: int) -> int:
    total = 0
    for i in range(1, n + 1):
        for j in range(1, n + 1):
            total += escape_time(complex(3 * i / n - 2, 2 * j / n - 1))
    return total


@njit
def axpy(n: int) -> float:
    x = np.arange(1.0, n + 1)
    y = np.zeros(n)
    for _ in range(100_000):
        for i in range(n):
            y[i] += 0.5 * x[i]
    return float(y[-1])


@njit
def broadcast(n: int) -> float:
    x = np.arange(1, n + 1) / n
    y = 1 - x
    z = np.zeros(n)
    for _ in range(30_000):
        z = 0.5 * z + x * y - 0.25 * x**2
    return float(z.sum())


@njit
def relax(target: NDArray[np.float64], grid: NDArray[np.float64]) -> None:
    for i in range(1, grid.shape[0] - 1):
        for j in range(1, grid.shape[1] - 1):
            target[i, j] = 0.25 * (
                grid[i, j - 1] + grid[i, j + 1] + grid[i - 1, j] + grid[i + 1, j]
            )


@njit
def stencil(n: int) -> float:
    grid = np.empty((n, n))
    for i in range(n):
        for j in range(n):
            grid[i, j] = (i + 1) * (j + 1) % 17
    other = grid.copy()
    for _ in range(500):
        relax(other, grid)
        relax(grid, other)
    return float(grid.sum())


@njit
def sift(heap: NDArray[np.float64], root: int, last: int) -> None:
    while 2 * root <= last:
        child = 2 * root
        if child < last and heap[child] < heap[child + 1]:
            child += 1
        if not heap[root] < heap[child]:
            return
        heap[root], heap[child] = heap[child], heap[root]
        root = child


@njit
def heapsort(n: int) -> float:
    heap = np.zeros(n + 1)
    state = 1
    for i in range(1, n + 1):
        state = state * 48271 % 2147483647
        heap[i] = state
    for root in range(n // 2, 0, -1):
        sift(heap, root, n)
    for last in range(n, 1, -1):
        heap[1], heap[last] = heap[last], heap[1]
        sift(heap, 1, last - 1)
    return float(heap[n // 2])


WORKLOADS: dict[str, tuple[Callable[[int], float], int]] = {
    "axpy": (axpy, 1000),
    "broadcast": (broadcast, 1000),
    "fib": (fib, 32),
    "heapsort": (heapsort, 100_000),
    "mandelbrot": (mandelbrot, 400),
    "stencil": (stencil, 150),
}


def main(name: str) -> int:
    if name not in WORKLOADS:
        return NO_WORKLOAD
    work, size = WORKLOADS[name]
    print(f"{work(size):.17g}", flush=True)
    while sys.stdin.readline():
        start = time.perf_counter_ns()
        work(size)
        print(time.perf_counter_ns() - start, flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

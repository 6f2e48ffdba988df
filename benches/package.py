"""The Python package beside SymPy, with conversion both ways on the clock; and what an executor would get.

With a file, it measures that system's serial share and traffic.
"""

import random
import sys
import time
import timeit
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path

import minora
import minora.sympy
import sympy


def beside_sympy(size: int, repeats: int) -> None:
    rng, parameters = random.Random(1), (1, *sympy.symbols("a b c"))
    matrix = sympy.Matrix(size, size + 1, lambda i, j: sum(rng.randint(1, 99) * p for p in parameters))
    unknowns = sympy.symbols(f"x:{size}")

    def seconds(linsolve: Callable[..., object]) -> float:
        clear = sympy.core.cache.clear_cache
        return min(timeit.repeat(lambda: linsolve(matrix, unknowns), clear, number=1, repeat=repeats))

    ours = seconds(minora.sympy.linsolve)
    print(f"{size}x{size}: Minora {ours:.4f} s", end=", ", flush=True)
    theirs = seconds(sympy.linsolve)
    print(f"SymPy {theirs:.4f} s ({theirs / ours:.1f}x)")


class Meter:
    """An executor that runs each task at once, and counts its time and bytes."""

    num_workers = 1

    def __init__(self) -> None:
        self.seconds, self.sent, self.received, self.tasks = 0.0, 0, 0, 0

    def submit(
        self, job: Callable[..., bytes | None], key: str, program: bytes | None, task: bytes
    ) -> Future[bytes | None]:
        start = time.perf_counter()
        future: Future[bytes | None] = Future()
        future.set_result(answer := job(key, program, task))
        self.seconds += time.perf_counter() - start
        if answer:
            self.sent, self.received, self.tasks = (
                self.sent + len(task),
                self.received + len(answer),
                self.tasks + 1,
            )
        return future


def serial_share(file: Path) -> None:
    meter, start = Meter(), time.perf_counter()
    minora.solve(file, method="interpolate", form="expanded", threads=1, executor=meter)
    total = time.perf_counter() - start
    serial = 1 - meter.seconds / total
    print(
        f"{total:.2f} s, {serial:.0%} serial; {meter.tasks} tasks, {meter.sent:,} bytes out, {meter.received:,} back"
    )
    for workers in (16, 256):
        print(f"projected on {workers} workers: {1 / (serial + (1 - serial) / workers):.1f}x")


if __name__ == "__main__":
    if sys.argv[1:]:
        serial_share(Path(sys.argv[1]))
    else:
        beside_sympy(2, 20)
        beside_sympy(10, 1)

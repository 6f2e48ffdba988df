"""FLINT's times for the problems of `cargo bench`, on one thread."""

import timeit
from collections.abc import Callable
from typing import Any

import flint


def show(name: str, job: Callable[[], object]) -> None:
    print(f"{name}: {min(timeit.repeat(job, number=1, repeat=3)):.3f} s")


def measure(name: str, f: Any, g: Any, common: Any) -> None:
    product, left, right = f * g, f * common, g * common
    show(f"{name} product", lambda: f * g)
    show(f"{name} quotient", lambda: product / g)
    show(f"{name} gcd", lambda: left.gcd(right))


if __name__ == "__main__":
    x, y, z, t, u = flint.fmpz_mpoly_ctx.get(list("xyztu"), "lex").gens()
    fateman = (1 + x + y + z + t) ** 20
    measure("Fateman", fateman, fateman + 1, (2 + x - y + z - t) ** 10)
    first, second = 1 + x + y + 2 * z**2 + 3 * t**3 + 5 * u**5, 1 + u + t + 2 * z**2 + 3 * y**3 + 5 * x**5
    measure("Pearce", first**12, second**12, (3 + x**2 + y**4 + z + t**2 + u**3) ** 3)

"""The peers. FLINT has no such solver, so its rows are our own drivers on its polynomial arithmetic."""

import importlib.util
import multiprocessing
import re
import time
from collections.abc import Callable
from typing import Any

from families import Workload

Rows = list[dict[int, Any]]


def installed() -> list[str]:
    return [name for name in ("flint", "sympy") if importlib.util.find_spec(name)]


def parameters(workload: Workload) -> list[str]:
    return sorted(
        {name for row in workload.rows for entry in row.values() for name in re.findall(r"[a-z]\w*", entry)}
    )


def entries(workload: Workload, values: dict[str, Any], zero: Any) -> Rows:
    """The entries are this project's own generated text, and so are safe to evaluate."""
    return [{j: zero + eval(entry, {}, values) for j, entry in row.items()} for row in workload.rows]


def minors(rows: Rows) -> dict[int, Any]:
    """The maximal minors, by their sets of columns. Partial minors that can reach none are dropped."""
    width = 1 + max(j for row in rows for j in row)
    level: dict[int, Any] = {0: 1}
    for index, row in enumerate(rows):
        later = sum({1 << j for below in rows[index + 1 :] for j in below})
        grown: dict[int, Any] = {}
        for used, minor in level.items():
            for j, entry in row.items():
                key = used | 1 << j
                if key != used and width - (key | later).bit_count() <= width - len(rows):
                    term = minor * (-entry if (used >> j).bit_count() % 2 else entry)
                    grown[key] = grown[key] + term if key in grown else term
        level = grown
    return level


def by_minors(rows: Rows, wanted: list[int] | None) -> object:
    size = len(rows)
    if wanted is None:
        return minors(rows)
    [whole] = minors([{j: entry for j, entry in row.items() if j < size} for row in rows]).values()
    replaced = (
        [{k if j == size else j: entry for j, entry in row.items() if j != k} for row in rows] for k in wanted
    )
    return [top / top.gcd(whole) for matrix in replaced for top in minors(matrix).values()]


def by_bareiss(rows: Rows, wanted: list[int] | None) -> object:
    """Fraction-free elimination from the last unknown, then substitution. Untouched rows catch up later."""
    size, previous = len(rows), 1
    divisors: list[Any] = [1] * size
    for k in reversed(range(size)):
        top = rows[k] = (
            rows[k]
            if divisors[k] is previous
            else {j: e * previous / divisors[k] for j, e in rows[k].items()}
        )
        for i, row in enumerate(rows[:k]):
            if k in row:
                columns = (row.keys() | top.keys()) - {k}
                rows[i] = {
                    j: (top[k] * row.get(j, 0) - row[k] * top.get(j, 0)) / divisors[i] for j in columns
                }
                divisors[i] = top[k]
        previous = top[k]
    tops: list[Any] = []
    for k in range(max(wanted) + 1 if wanted else 0):
        known = sum(entry * tops[j] for j, entry in rows[k].items() if j < k)
        tops.append((rows[k].get(size, 0) * previous - known) / rows[k][k])
    return previous, [top / top.gcd(previous) for top in tops]


def prepared(peer: str, driver: str, workload: Workload) -> Callable[[], object]:
    names, size = parameters(workload), len(workload.rows)
    if peer == "flint":
        import flint

        if len(names) == 1:
            rows = entries(workload, {names[0]: flint.fmpz_poly([0, 1])}, flint.fmpz_poly())
        else:
            context = flint.fmpz_mpoly_ctx.get(names, "lex")
            rows = entries(workload, dict(zip(names, context.gens(), strict=True)), context.constant(0))
        return lambda: (by_minors if driver == "minors" else by_bareiss)(rows, workload.wanted)
    import sympy
    from sympy.polys.matrices import DomainMatrix

    ring, *generators = sympy.ring(names, sympy.ZZ)
    rows = entries(workload, dict(zip(names, generators, strict=True)), ring.zero)
    matrix = DomainMatrix(dict(enumerate(rows)), (size, size + bool(workload.wanted)), ring.to_domain())
    job: Callable[[], object] = matrix.rref_den if workload.wanted else matrix.det
    return job


def seconds(peer: str, driver: str, workload: Workload, limit: float) -> float | None:
    """The peer's time to compute, without reading or writing; `None` past the limit."""
    job = prepared(peer, driver, workload)
    child = multiprocessing.get_context("fork").Process(target=job)
    start = time.perf_counter()
    child.start()
    child.join(limit)
    elapsed, status = time.perf_counter() - start, child.exitcode
    child.kill()
    if status:
        raise RuntimeError(f"{peer} failed")
    return None if status is None else elapsed

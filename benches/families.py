"""Families of inputs. A matrix is a list of sparse rows; a system's last column is its right side."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement

Row = dict[int, str]


@dataclass(frozen=True)
class Workload:
    rows: list[Row]
    wanted: list[int] | None = None
    """The unknowns to find, or `None` for a determinant."""

    def text(self) -> str:
        size = len(self.rows)
        if self.wanted is None:
            return "".join(", ".join(row.get(j, "0") for j in range(size)) + "\n" for row in self.rows)
        lines = [
            f"{key}: {', '.join(f'x{j}' for j in some)}"
            for key, some in (("unknowns", range(size)), ("wanted", self.wanted))
        ]
        for row in self.rows:
            left = " + ".join(f"({entry})*x{j}" for j, entry in row.items() if j < size)
            lines.append(f"{left} = {row.get(size, '0')}")
        return "\n".join(lines) + "\n"


def full(height: int, width: int, entry: Callable[[int, int], str]) -> list[Row]:
    return [{j: entry(i, j) for j in range(width)} for i in range(height)]


def symbols(size: int, name: Callable[[int, int], str]) -> Workload:
    return Workload(full(size, size, name))


def dense(size: int, parameters: str, degree: int, is_system: bool, rng: random.Random) -> Workload:
    """Every entry has all monomials up to the degree, with two-digit coefficients."""
    monomials = ["*".join(factors) for factors in combinations_with_replacement("1" + parameters, degree)]
    rows = full(
        size, size + is_system, lambda i, j: "".join(f"{rng.randint(-99, 99):+}*{m}" for m in monomials)
    )
    return Workload(rows, list(range(size)) if is_system else None)


def ladder(stages: int) -> Workload:
    """The transfer function of a chain of conductances with a capacitor from each node to ground."""
    rows = [{k - 1: f"-g{k}", k: f"g{k} + g{k + 1} + s*c{k}", k + 1: f"-g{k + 1}"} for k in range(stages)]
    rows[-1] = {stages - 2: f"-g{stages - 1}", stages - 1: f"g{stages - 1} + s*c{stages - 1}"}
    rows[0] = {0: rows[0][0], 1: rows[0][1], stages: "g0"}
    return Workload(rows, [stages - 1])


def chain(states: int, rng: random.Random) -> Workload:
    """The chance to finish, when a step goes on with chance p, back with chance q, and else fails."""
    rows = [
        {k: "1", k + 1: "-p"} | ({rng.randrange(max(0, k - 12), k): "-q"} if k else {}) for k in range(states)
    ]
    rows[-1][states] = "p"
    return Workload(rows, [0])


def standard(seed: int) -> dict[str, tuple[Workload, str]]:
    """Each workload, with the FLINT driver that suits it."""
    rng = random.Random(seed)
    return {
        "generic 9x9 determinant": (symbols(9, lambda i, j: f"m{i}_{j}"), "minors"),
        "Hankel 10x10 determinant": (symbols(10, lambda i, j: f"h{i + j}"), "minors"),
        "RC ladder, 14 stages": (ladder(14), "minors"),
        "40x40 determinant, 1 parameter": (dense(40, "a", 8, False, rng), "bareiss"),
        "18x18 determinant, 2 parameters": (dense(18, "ab", 3, False, rng), "bareiss"),
        "10x10 determinant, 4 parameters": (dense(10, "abcd", 2, False, rng), "minors"),
        "20x20 system, 2 parameters": (dense(20, "ab", 2, True, rng), "bareiss"),
        "13x13 system, 4 parameters": (dense(13, "abcd", 1, True, rng), "bareiss"),
        "Markov chain, 200 states": (chain(200, rng), "bareiss"),
    }

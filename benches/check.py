"""Checks an expanded answer against plain elimination at a random point modulo a prime."""

import random
import re
from typing import Any

from families import Workload
from peers import entries, parameters

PRIME = 2**61 - 1


def polynomial(text: str, point: dict[str, int]) -> int:
    total = 0
    for sign, term in re.findall(r"(-?) ?([\w*^]+)", text):
        value = -1 if sign else 1
        for factor in term.split("*"):
            base, _, exponent = factor.partition("^")
            value = value * pow(point.get(base) or int(base), int(exponent or 1), PRIME) % PRIME
        total += value
    return total % PRIME


def fraction(text: str, point: dict[str, int]) -> int:
    top, _, bottom = text.partition("/")
    sign = -1 if top.startswith("-(") else 1
    return sign * polynomial(top, point) * pow(polynomial(bottom or "1", point), -1, PRIME) % PRIME


def is_right(workload: Workload, answer: dict[str, Any]) -> bool:
    point = {name: random.randrange(1, PRIME) for name in parameters(workload)}
    size, determinant = len(workload.rows), 1
    rows = [[row.get(j, 0) % PRIME for j in range(size + 1)] for row in entries(workload, point, 0)]
    for k in range(size):
        determinant = determinant * rows[k][k] % PRIME
        inverse = pow(rows[k][k], -1, PRIME)
        top = rows[k] = [entry * inverse % PRIME for entry in rows[k]]
        for i, row in enumerate(rows):
            if i != k and row[k]:
                rows[i] = [(entry - row[k] * above) % PRIME for entry, above in zip(row, top, strict=True)]
    if workload.wanted is None:
        return fraction(answer["determinant"], point) == determinant
    return all(fraction(answer["solution"][f"x{k}"], point) == rows[k][size] for k in workload.wanted)

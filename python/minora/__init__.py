"""Solves linear systems with symbolic parameters, exactly.

>>> solve(["a*x + y = 1", "x - y = b"], "x, y")["x"]
(b + 1)/(a + 1)

An input is a string in any syntax that the command line reads, a path, nested lists, a NumPy array,
a SymPy matrix, or a list of equations. Rows and columns count from 0.
"""

import os
from collections.abc import Iterator, Sequence
from os import PathLike
from typing import Any, Literal, Unpack

from ._arrays import ArrayFunction
from ._errors import InputError, LimitError, MinoraError
from ._fields import as_text as _as_text
from ._fields import properties as _properties
from ._layout import Layout
from ._native import VERSION as _VERSION
from ._picture import Picture
from ._request import Options
from ._result import Case, Eigenspace, Extreme, Formula, Interval, Result
from ._result import run as _run

__version__ = _VERSION
# `eval` is left out, so that `from minora import *` does not hide Python's own.
__all__ = [
    "ArrayFunction",
    "Case",
    "Eigenspace",
    "Extreme",
    "Formula",
    "InputError",
    "Interval",
    "Layout",
    "LimitError",
    "MinoraError",
    "Options",
    "Picture",
    "Result",
    "cases",
    "chain",
    "charpoly",
    "circuit",
    "det",
    "eigen",
    "exp",
    "inverse",
    "lu",
    "nullspace",
    "ode",
    "power",
    "rank",
    "recurrence",
    "rref",
    "solve",
    "stability",
    "steps",
]

_Minor = tuple[Sequence[int], Sequence[int]]


def _call(command: str, source: Any, options: Options, **arguments: Any) -> Result:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"there is no option `{name}`")
    call = {"command": command, "source": source, **arguments, **options}
    return _run({key: list(value) if isinstance(value, Iterator) else value for key, value in call.items()})


def solve(
    system: Any,
    unknowns: Any = None,
    *,
    rhs: Any = None,
    within: Any = None,
    least_norm: bool = False,
    integers: bool = False,
    minor: _Minor | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves equations, or a matrix whose last column is the right side.

    With `rhs` it solves A X = B, and `minor` gives just that minor of X. `within` keeps the solution
    in a matrix's column space. `least_norm` gives the least-squares solution of least norm, and
    `integers` all integer solutions.
    """
    if rhs is not None and within is not None:
        raise InputError("`rhs` cannot be used with `within`")
    kind = {"least_norm": bool(least_norm), "integers": bool(integers), "minor": minor}
    return _call("solve", system, options, unknowns=unknowns, rhs=rhs, within=within, **kind)


def cases(system: Any, unknowns: Any = None, **options: Unpack[Options]) -> Result:
    """Solves for every value of the parameters, in disjoint cases."""
    return _call("solve", system, {**options, "cases": True}, unknowns=unknowns)


def steps(
    system: Any,
    unknowns: Any = None,
    *,
    pairs: bool = False,
    safe_pivots: bool = False,
    bar: bool = False,
    echelon: bool = False,
    no_fractions: bool = False,
    conclude: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The worked elimination. The keywords mean what the flags of `minora steps` do."""
    rules = {"safe_pivots": safe_pivots, "bar": bar, "echelon": echelon, "no_fractions": no_fractions}
    return _call("steps", system, options, unknowns=unknowns, pairs=pairs, conclude=conclude, **rules)


def det(matrix: Any, **options: Unpack[Options]) -> Result:
    """The determinant."""
    return _call("det", matrix, options)


def rank(matrix: Any, **options: Unpack[Options]) -> Result:
    """The rank."""
    return _call("rank", matrix, options)


def rref(
    matrix: Any, *, step: int | None = None, pivots: Sequence[int] | None = None, **options: Unpack[Options]
) -> Result:
    """The reduced row echelon form, the matrix after a `step`, or the tableau for the columns `pivots`."""
    return _call("rref", matrix, options, step=step, pivots=pivots)


def inverse(
    matrix: Any, *, pseudo: bool = False, minor: _Minor | None = None, **options: Unpack[Options]
) -> Result:
    """The inverse, one `minor` of it as (rows, columns), or the Moore-Penrose inverse."""
    return _call("inverse", matrix, options, pseudo=bool(pseudo), minor=minor)


def nullspace(matrix: Any, **options: Unpack[Options]) -> Result:
    """A basis of the null space without denominators, one vector a row."""
    return _call("nullspace", matrix, options)


def charpoly(matrix: Any, variable: Any = "lambda", **options: Unpack[Options]) -> Result:
    """The characteristic polynomial."""
    return _call("charpoly", matrix, options, variable=variable)


def eigen(matrix: Any, variable: Any = "lambda", *, mass: Any = None, **options: Unpack[Options]) -> Result:
    """The eigenvalues and eigenvectors. `variable` names an eigenvalue that has no closed form.

    With a nonsingular `mass` B, they are those of A v = lambda B v.
    """
    return _call("eigen", matrix, options, variable=variable, mass=mass)


def exp(matrix: Any, variable: Any = "t", **options: Unpack[Options]) -> Result:
    """The matrix exponential exp(A t)."""
    return _call("exp", matrix, options, variable=variable)


def power(matrix: Any, variable: Any = "n", **options: Unpack[Options]) -> Result:
    """The power A^n."""
    return _call("power", matrix, options, variable=variable)


def ode(equations: Any, variable: Any = "t", **options: Unpack[Options]) -> Result:
    """Solves linear differential equations, given as a path, as text such as `x' = a*x` and `x(0) = 1`, or
    as SymPy's equations in functions such as `x(t)`.
    """
    return _call("ode", equations, options, variable=variable)


def recurrence(equations: Any, variable: Any = "n", **options: Unpack[Options]) -> Result:
    """Solves linear recurrences, given as a path, as text such as `x(n + 1) = a*x(n)` and `x(0) = 1`, or as
    SymPy's equations.
    """
    return _call("recurrence", equations, options, variable=variable)


def stability(
    matrix: Any, variable: Any = None, *, discrete: bool = False, **options: Unpack[Options]
) -> Result:
    """Formulas that are all positive just where a matrix is stable, or a polynomial in `variable`."""
    if getattr(matrix, "is_scalar", False):
        matrix = [[matrix]]
    return _call("stability", matrix, options, variable=variable, discrete=bool(discrete))


def lu(matrix: Any, **options: Unpack[Options]) -> Result:
    """L, U and P with P A = L U, as the result's `results`. Rows are swapped only for a zero pivot."""
    return _call("lu", matrix, options)


def eval(script: str | os.PathLike[str], *, show: str | None = None, **options: Unpack[Options]) -> Result:
    """The values that a script shows, or that of the name `show`, as the result's `results`."""
    return _call("eval", script, options, show=show)


def circuit(
    netlist: str | PathLike[str],
    probe: str,
    *,
    source: str | None = None,
    symbolic: Any = None,
    ideal: Any = None,
    approximate: str | float | None = None,
    band: str | tuple[float, float] | None = None,
    poles: bool = False,
    dc: bool = False,
    sections: bool = False,
    sensitivity: bool = False,
    stability: bool = False,
    response: Literal["step", "impulse"] | None = None,
    **options: Unpack[Options],
) -> Result:
    """The transfer function `H` of a SPICE netlist, as a path or text, and the answers that are asked for."""
    span = band if band is None or isinstance(band, str) else f"{float(band[0])!r}..{float(band[1])!r}"
    names = {
        "probe": probe,
        "source": source,
        "symbolic": "none" if symbolic in ([], ()) else symbolic,
        "ideal": ideal,
    }
    questions = {"poles": poles, "dc": dc, "sections": sections, "sensitivity": sensitivity}
    questions["stability"] = stability
    if response not in (None, "step", "impulse"):
        raise InputError(f"there is no response `{response}`\nhint: choose step or impulse")
    questions |= {response: True} if response else {}
    field = _as_text(options, **names, **questions, approximate=approximate, band=span)
    return _call("circuit", netlist, options, field=field)


def chain(
    model: Any,
    query: str | None = None,
    *,
    properties: str | PathLike[str] | None = None,
    property: int | str | None = None,
    symbolic: Any = None,
    initial: str | None = None,
    rates: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The `result` of a query on a Markov chain, or without one its distribution in the long run.

    The model is a path or text in PRISM's language, in DRN or as edges, or a matrix as for the other calls.
    `properties` is a path or text too. All of them are answered, unless one `property` is chosen.
    """
    field = _as_text(options, query=query, property=property, symbolic=symbolic, initial=initial, rates=rates)
    field |= _properties(properties)
    return _call("chain", model, options, field=field)

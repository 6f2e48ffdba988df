"""SymPy's linear algebra calls, with its call forms and return shapes, computed by Minora.

As in SymPy, each result is the generic one. SymPy's options that choose an algorithm or a zero
test are accepted and not needed.
"""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.matrices.exceptions import NonInvertibleMatrixError, NonSquareMatrixError
from sympy.solvers.solveset import NonlinearError

import minora

from ._encode import FUNCTIONS, RECIPROCALS

__all__ = ["det", "inv", "linsolve", "nullspace", "rank", "rref"]


def _matrix(given: Any) -> Any:
    return given if isinstance(given, sympy.MatrixBase) else sympy.Matrix(given)


def _square(given: Any) -> Any:
    matrix = _matrix(given)
    if not matrix.is_square:
        raise NonSquareMatrixError("A Matrix must be square.")
    return matrix


def _powers_and_calls(entries: Any) -> set[Any]:
    return {part for entry in entries for part in entry.atoms(sympy.Pow, sympy.Function)}


def _has_signed_roots(parts: set[Any]) -> bool:
    """Whether Minora would choose the sign of a root, as in sqrt(a**2) = a."""
    roots = [part for part in parts if part.is_Pow and (part.exp - sympy.S.Half).is_Integer]
    return bool(roots) and "assumes_roots" in json.loads(minora.rank([roots]).render("json"))


def _has_hidden_relations(entries: Any) -> bool:
    """Whether SymPy may know relations that Minora does not, such as those of a**(1/3), 2**a or log(4)."""

    def is_foreign(part: Any) -> bool:
        if part.is_Pow:
            return not (2 * part.exp).is_Integer
        return not isinstance(part, AppliedUndef) and type(part).__name__ not in (*FUNCTIONS, *RECIPROCALS)

    parts = _powers_and_calls(entries)
    return any(map(is_foreign, parts)) or _has_signed_roots(parts)


def linsolve(system: Any, *symbols: Any) -> Any:
    """The solutions of equations, an augmented matrix or `(A, b)`, as a set of one tuple or none."""
    if not system:
        return sympy.S.EmptySet
    given = symbols[0] if symbols and hasattr(symbols[0], "__iter__") else symbols
    if not isinstance(system, sympy.MatrixBase) or (system.cols == 1 and symbols):
        system = list(system)
        if len(system) == 2 and isinstance(system[0], sympy.MatrixBase):
            system = system[0].row_join(_matrix(system[1]))
    if isinstance(system, sympy.MatrixBase):
        count = system.cols - 1
        unknowns = list(islice(given, count) if isinstance(given, Iterator) else given)
        names = [sympy.Dummy() for _ in range(count)]
    else:
        if isinstance(given, Iterator) or not given:
            raise ValueError("When passing a system of equations, the explicit symbols must be given.")
        system, unknowns = [sympy.sympify(equation, strict=True) for equation in system], list(given)
        names = unknowns
    if len(set(unknowns)) < len(unknowns) or (unknowns and len(unknowns) != len(names)):
        raise ValueError("Give one distinct symbol for each unknown.")
    if _has_hidden_relations(system):
        return sympy.linsolve(system, unknowns)
    try:
        values = minora.solve(system, names, form="expanded").to_sympy()
    except minora.InputError as error:
        if "linear" in str(error):
            raise NonlinearError(str(error)) from None
        raise
    if values is None:
        return sympy.S.EmptySet
    solution = sympy.Tuple(*(values.get(name, name) for name in names))
    if free := [index for index, name in enumerate(names) if name not in values and names is not unknowns]:
        spare = sympy.numbered_symbols("tau", exclude=system.free_symbols)
        solution = solution.xreplace(
            {names[index]: unknowns[index] if unknowns else next(spare) for index in free}
        )
    return sympy.FiniteSet(solution)


def det(matrix: Any, method: str | None = None, iszerofunc: Any = None) -> Any:
    """The determinant, expanded."""
    matrix = _square(matrix)
    if not matrix.rows or _has_signed_roots(_powers_and_calls(matrix)):
        return matrix.det().expand()
    return minora.det(matrix, form="expanded").to_sympy()


def inv(matrix: Any, method: str | None = None, iszerofunc: Any = None, try_block_diag: bool = False) -> Any:
    """The inverse."""
    matrix = _square(matrix)
    if not matrix.rows or _has_hidden_relations(matrix):
        return matrix.inv()
    result = minora.inverse(matrix, form="expanded")
    if result.shape is None:
        raise NonInvertibleMatrixError("Matrix det == 0; not invertible.")
    return type(matrix)(result.to_sympy())


def rref(
    matrix: Any,
    iszerofunc: Any = None,
    simplify: Any = False,
    pivots: bool = True,
    normalize_last: bool = True,
) -> Any:
    """The reduced row echelon form and, unless `pivots` is false, its pivot columns."""
    matrix = _matrix(matrix)
    if 0 in matrix.shape or _has_hidden_relations(matrix):
        return matrix.rref(pivots=pivots)
    reduced = type(matrix)(minora.rref(matrix, form="expanded").to_sympy())
    firsts = (next((j for j, entry in enumerate(row) if entry != 0), None) for row in reduced.tolist())
    return (reduced, tuple(column for column in firsts if column is not None)) if pivots else reduced


def rank(matrix: Any, iszerofunc: Any = None, simplify: Any = False) -> int:
    """The rank."""
    matrix = _matrix(matrix)
    if 0 in matrix.shape or _has_hidden_relations(matrix):
        return int(matrix.rank())
    return minora.rank(matrix, form="minors").rank or 0


def nullspace(matrix: Any, simplify: Any = False, iszerofunc: Any = None) -> list[Any]:
    """A basis of column vectors, each with 1 at its own free column."""
    reduced, pivots = rref(matrix)
    columns = range(reduced.cols)
    return [
        type(reduced)([-reduced[pivots.index(j), free] if j in pivots else int(j == free) for j in columns])
        for free in columns
        if free not in pivots
    ]

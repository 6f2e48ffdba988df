"""SymPy's linear algebra calls, with its call forms and return shapes, computed by Minora.

As in SymPy, each result is the generic one. What is not known to be safe is left to SymPy, and so is a call
with a zero test of its own. `routed()` sends SymPy's own calls here, and `python -m minora.sympy SCRIPT`
runs a script so.
"""

import functools
import inspect
import os
import runpy
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager
from itertools import islice
from typing import Any, ParamSpec, TypeVar, cast

import sympy
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.trigonometric import TrigonometricFunction
from sympy.matrices.inverse import NonInvertibleMatrixError
from sympy.solvers.solveset import NonlinearError

import minora

from ._routing import Function, Unsuitable, by_sympy, is_routed, routing
from ._safety import is_name, is_safe

__all__ = [
    "LUsolve",
    "adjugate",
    "charpoly",
    "det",
    "dsolve",
    "eigenvects",
    "exp",
    "gauss_jordan_solve",
    "inv",
    "linsolve",
    "nullspace",
    "pinv",
    "rank",
    "routed",
    "rref",
    "rsolve",
    "solve",
]

_P = ParamSpec("_P")
_T = TypeVar("_T")
_METHODS: dict[str, Function] = {}
_FUNCTIONS: dict[str, Function] = {}


def _matrix(given: Any) -> Any:
    _require_plain(not isinstance(given, sympy.MatrixBase))
    return given if isinstance(given, sympy.MatrixBase) else sympy.Matrix(given)


def _or_sympy(table: dict[str, Function]) -> Callable[[Callable[_P, _T]], Callable[_P, _T]]:
    """Lists a call for the routing, and makes SymPy answer where it is unsuitable."""

    def decorate(ours: Callable[_P, _T]) -> Callable[_P, _T]:
        name, signature = ours.__name__, inspect.signature(ours)

        def attempt(*arguments: Any, **options: Any) -> Any:
            try:
                given = signature.bind(*arguments, **options).arguments
            except TypeError:
                raise Unsuitable from None
            _require_plain("method" in given, "iszerofunc" in given)
            return cast(Function, ours)(*arguments, **options)

        @functools.wraps(ours)
        def call(*arguments: Any, **options: Any) -> Any:
            try:
                return attempt(*arguments, **options)
            except Unsuitable:
                pass
            first = next(iter(signature.parameters))
            subject, *rest = arguments or [options.pop(first)]
            if table is _FUNCTIONS:
                return by_sympy(lambda: getattr(sympy, name)(subject, *rest, **options))
            given = {key: value for key, value in options.items() if value is not None}
            return by_sympy(lambda: getattr(_matrix(subject), name)(*rest, **given))

        table[name] = attempt
        return call

    return decorate


def _require(condition: object) -> None:
    if not condition:
        raise Unsuitable


def _require_safe(entries: Iterable[Any], exact_floats: bool = False) -> None:
    """With `exact_floats`, a direct call reads a float as the decimal that it prints as."""
    _require(is_safe(entries, exact_floats and not is_routed.get()))


def _safe(given: Any, *, iszerofunc: Any = None, square: bool = False, exact_floats: bool = False) -> Any:
    matrix = _matrix(given)
    _require(iszerofunc is None and 0 not in matrix.shape and (matrix.is_square or not square))
    _require(isinstance(matrix, sympy.matrices.repmatrix.RepMatrix))
    _require_safe(matrix.values(), exact_floats)
    return matrix


def _require_plain(*choices: Any) -> None:
    """A routed call is left to SymPy if it makes one of these choices: of an algorithm, of a simplification,
    or of a call form that SymPy may refuse. So it raises where SymPy's own would.
    """
    _require(not is_routed.get() or not any(choices))


def _computed(call: Callable[..., minora.Result], *arguments: Any, **options: Any) -> minora.Result:
    """A result that does not choose the branch of a function."""
    try:
        result = call(*arguments, **{"form": "expanded", **options})
    except minora.InputError as error:
        if "linear" in str(error) and call is minora.solve and not is_routed.get():
            raise NonlinearError(str(error)) from None
        raise Unsuitable from None
    _require(not result.assumes_branches)
    return result


def _looks_nonlinear(equations: list[Any], unknowns: Any) -> bool:
    """Whether an unknown is in a power or meets another in a product, even if that cancels."""
    names = set(unknowns)
    parts = {part for equation in equations for part in equation.atoms(sympy.Pow, sympy.Mul)}
    return any(sum(own.has_xfree(names) for own in part.args) > part.is_Mul for part in parts)


def _solved(equations: list[Any], unknowns: list[Any], exact_floats: bool = False) -> Any:
    """The values of the unknowns that are not free, or `None` without a solution."""
    _require(unknowns and all(map(is_name, unknowns)))
    settled = (sympy.true, sympy.false)
    sides = [item.args if item.is_Equality else (item,) for item in equations if item not in settled]
    _require_safe((side for both in sides for side in both), exact_floats)
    return _computed(minora.solve, equations, unknowns).to_sympy()


@_or_sympy(_FUNCTIONS)
def linsolve(system: Any, *symbols: Any) -> Any:
    """The solutions of equations, an augmented matrix or `(A, b)`, as a set of one tuple or none."""
    _require(isinstance(system, sympy.MatrixBase | Iterable) and system)
    _require(len(symbols) < 2 or not hasattr(symbols[0], "__iter__"))
    given = symbols[0] if symbols and hasattr(symbols[0], "__iter__") else symbols
    _require_plain(
        not isinstance(system, sympy.MatrixBase | list | tuple), not isinstance(given, list | tuple)
    )
    if not isinstance(system, sympy.MatrixBase) or (system.cols == 1 and symbols):
        system = list(system)
        if len(system) == 2 and isinstance(system[0], sympy.MatrixBase):
            sides = _matrix(system[1])
            _require_plain(sides.shape != (system[0].rows, 1))
            system = system[0].row_join(sides)
    if isinstance(system, sympy.MatrixBase):
        return _linsolve_matrix(_safe(system, exact_floats=True), given)
    _require(not isinstance(given, Iterator) and all(isinstance(name, sympy.Basic) for name in given))
    _require(len(set(given)) == len(given))
    _require(not any(isinstance(item, Iterable) for item in system))
    _require_plain(not all(isinstance(item, sympy.Expr | sympy.Eq) for item in system))
    equations = [sympy.sympify(item, strict=True) for item in system]
    _require(not is_routed.get() or not _looks_nonlinear(equations, given))
    values = _solved(equations, list(given), exact_floats=True)
    if values is None:
        return sympy.S.EmptySet
    return sympy.FiniteSet(sympy.Tuple(*(values.get(name, name) for name in given)))


def _linsolve_matrix(matrix: Any, given: Any) -> Any:
    names = [sympy.Dummy() for _ in range(matrix.cols - 1)]
    values = _computed(minora.solve, matrix, names).to_sympy()
    unknowns = list(islice(given, len(names)) if isinstance(given, Iterator) else given)
    _require(all(isinstance(unknown, sympy.Basic) for unknown in unknowns))
    _require(len(set(unknowns)) == len(unknowns) and len(unknowns) in (0, len(names)))
    if values is None:
        return sympy.S.EmptySet
    # SymPy has a rule of its own for a name that is taken.
    _require(not is_routed.get() or unknowns or not any("tau" in name.name for name in matrix.free_symbols))
    spare = sympy.numbered_symbols("tau", exclude=matrix.free_symbols)
    free = {
        name: unknowns[at] if unknowns else next(spare) for at, name in enumerate(names) if name not in values
    }
    return sympy.FiniteSet(sympy.Tuple(*(values.get(name, name) for name in names)).xreplace(free))


@_or_sympy(_FUNCTIONS)
def solve(f: Any, *symbols: Any, dict: bool = False) -> Any:
    """The solution of a list of linear equations in some symbols, as a dictionary or else an empty list."""
    _require(isinstance(f, list | tuple | sympy.MatrixBase) and len(f) > 0)
    unknowns = list(symbols[0] if len(symbols) == 1 and isinstance(symbols[0], list | tuple) else symbols)
    equations = list(f)
    _require(all(isinstance(item, sympy.Expr | sympy.Eq) for item in (*equations, *unknowns)))
    # SymPy drops solutions that break an unknown's assumptions, or that make a denominator vanish.
    _require(all(name.assumptions0 == {"commutative": True} for name in unknowns))
    _require(len(set(unknowns)) == len(unknowns))
    _require(not _looks_nonlinear(equations, unknowns))
    try:
        values = _solved(equations, unknowns)
    except NonlinearError:
        raise Unsuitable from None
    # SymPy passes over an equation in the parameters alone.
    _require(values is not None or all(sympy.expand(item).has(*unknowns) for item in equations))
    return [] if not values else [values] if dict else values


@_or_sympy(_METHODS)
def det(matrix: Any, method: str | None = None, iszerofunc: Any = None) -> Any:
    """The determinant, expanded."""
    return _computed(
        minora.det, _safe(matrix, iszerofunc=iszerofunc, square=True, exact_floats=True)
    ).to_sympy()


@_or_sympy(_METHODS)
def inv(matrix: Any, method: str | None = None, iszerofunc: Any = None, try_block_diag: bool = False) -> Any:
    """The inverse."""
    matrix = _safe(matrix, iszerofunc=iszerofunc, square=True, exact_floats=True)
    result = _computed(minora.inverse, matrix)
    if result.shape is None:
        raise NonInvertibleMatrixError("Matrix det == 0; not invertible.")
    return matrix._new(result.to_sympy())


def _reduced(matrix: Any) -> tuple[Any, tuple[int, ...]]:
    reduced = matrix._new(_computed(minora.rref, matrix).to_sympy())
    firsts = (next((j for j, entry in enumerate(row) if entry != 0), None) for row in reduced.tolist())
    return reduced, tuple(column for column in firsts if column is not None)


@_or_sympy(_METHODS)
def rref(
    matrix: Any,
    iszerofunc: Any = None,
    simplify: Any = False,
    pivots: bool = True,
    normalize_last: bool = True,
) -> Any:
    """The reduced row echelon form and, unless `pivots` is false, its pivot columns."""
    _require_plain(callable(simplify))
    both = _reduced(_safe(matrix, iszerofunc=iszerofunc, exact_floats=True))
    return both if pivots else both[0]


@_or_sympy(_METHODS)
def rank(matrix: Any, iszerofunc: Any = None, simplify: Any = False) -> int:
    """The rank."""
    _require_plain(callable(simplify))
    matrix = _safe(matrix, iszerofunc=iszerofunc, exact_floats=True)
    return _computed(minora.rank, matrix, form="minors").rank or 0


def _kernel(reduced: Any, pivots: tuple[int, ...], width: int) -> list[Any]:
    return [
        reduced._new(
            [-reduced[pivots.index(j), free] if j in pivots else int(j == free) for j in range(width)]
        )
        for free in range(width)
        if free not in pivots
    ]


@_or_sympy(_METHODS)
def nullspace(matrix: Any, simplify: Any = False, iszerofunc: Any = None) -> list[Any]:
    """A basis of column vectors, each with 1 at its own free column."""
    _require_plain(callable(simplify))
    matrix = _safe(matrix, iszerofunc=iszerofunc, exact_floats=True)
    return _kernel(*_reduced(matrix), matrix.cols)


def _safe_sides(matrix: Any, given: Any) -> Any:
    sides = _safe(given)
    _require(sides.rows == matrix.rows)
    # Beside sin(t), Minora multiplies out sin(3*t). Over numbers, a script may rely on its staying.
    angles = {call.args[0] for call in sides.atoms(TrigonometricFunction)}
    has_multiples = len({angle.as_coeff_Mul()[1] for angle in angles}) < len(angles)
    _require_plain(has_multiples and not matrix.free_symbols)
    return sides


def _quotient(matrix: Any, rhs: Any) -> Any:
    """A^-1 B."""
    result = _computed(minora.solve, matrix, [sympy.Dummy() for _ in range(matrix.cols)], rhs=rhs)
    _require(result.status == "unique")
    return result.to_sympy()


@_or_sympy(_METHODS)
def LUsolve(matrix: Any, rhs: Any, iszerofunc: Any = None) -> Any:
    """The solution X of A X = B, for an invertible A."""
    matrix = _safe(matrix, iszerofunc=iszerofunc, square=True)
    rhs = _safe_sides(matrix, rhs)
    return rhs._new(_quotient(matrix, rhs))


@_or_sympy(_METHODS)
def gauss_jordan_solve(matrix: Any, B: Any, freevar: bool = False) -> Any:
    """The general solution of A X = B, its parameters `tau0`, `tau1`, ..., and on request their rows."""
    matrix = _safe(matrix)
    sides = _safe_sides(matrix, B)
    whole, width = sympy.Matrix(matrix).row_join(sympy.Matrix(sides)), matrix.cols
    _require(not any(str(name).startswith("tau") for name in whole.free_symbols))
    reduced, pivots = _reduced(whole)
    if pivots and pivots[-1] >= width:
        raise ValueError("Linear system has no solution")
    free = [column for column in range(width) if column not in pivots]
    taus = sympy.Matrix(len(free), sides.cols, list(sympy.symbols(f"tau:{len(free) * sides.cols}")))
    solution = sympy.zeros(width, sides.cols)
    for row, column in enumerate(pivots):
        solution[column, :] = reduced[row, width:]
    for row, vector in enumerate(_kernel(reduced, pivots, width)):
        solution += vector * taus[row, :]
    both = type(matrix)(solution), type(matrix)(taus)
    return (*both, free) if freevar else both


@_or_sympy(_METHODS)
def charpoly(matrix: Any, x: Any = "lambda") -> Any:
    """The characteristic polynomial, as a `PurePoly`."""
    matrix, variable = _safe(matrix, square=True), sympy.Symbol(x) if isinstance(x, str) else x
    _require(isinstance(variable, sympy.Symbol) and variable.is_commutative)
    _require(str(variable) not in map(str, matrix.free_symbols))
    above, below = _computed(minora.charpoly, matrix, variable).to_sympy().as_numer_denom()
    coefficients = sympy.Poly(above, variable).all_coeffs()
    return sympy.PurePoly(
        [part if below == 1 else sympy.cancel(part / below) for part in coefficients], variable
    )


@_or_sympy(_METHODS)
def adjugate(matrix: Any, method: str | None = None) -> Any:
    """The transposed matrix of cofactors, expanded."""
    matrix = _safe(matrix, square=True)
    return matrix._new(_quotient(matrix, _computed(minora.det, matrix).to_sympy() * sympy.eye(matrix.rows)))


@_or_sympy(_METHODS)
def pinv(matrix: Any, method: str = "RD") -> Any:
    """The Moore-Penrose inverse. Minora computes it where the entries are known to be real."""
    matrix = _safe(matrix)
    _require(method == "RD" and all(entry.is_real for entry in matrix.values()))
    return matrix._new(_computed(minora.inverse, matrix, pseudo=True).to_sympy())


@_or_sympy(_METHODS)
def eigenvects(matrix: Any, error_when_incomplete: bool = True, iszerofunc: Any = None) -> list[Any]:
    """Each eigenvalue with its multiplicity and eigenvectors. Minora finds those of linear and quadratic
    factors.
    """
    matrix = _safe(matrix, iszerofunc=iszerofunc, square=True)
    spaces = _computed(minora.eigen, matrix, sympy.Dummy("lambda")).eigenspaces
    _require(all(space.root_of is None for space in spaces))
    # With symbols and roots there is no one form, and a script may rely on SymPy's.
    _require_plain(matrix.free_symbols and any("sqrt" in str(space.value) for space in spaces))

    def scaled(vector: list[minora.Formula]) -> Any:
        entries = [entry.to_sympy() for entry in vector]
        last = next(entry for entry in reversed(entries) if entry != 0)
        return matrix._new([sympy.expand_mul(entry / last, deep=False) for entry in entries])

    found = [
        (space.value.to_sympy(), space.multiplicity, list(map(scaled, space.vectors))) for space in spaces
    ]
    return sorted(found, key=lambda space: sympy.default_sort_key(space[0]))


def _in_time(call: Callable[..., minora.Result], *arguments: Any, **options: Any) -> Any:
    """Functions of time without a sum over roots, for which SymPy has forms of its own."""
    result = _computed(call, *arguments, form="factored", **options)
    _require(result.status in (None, "unique") and "rootsum" not in str(result))
    return result.to_sympy()


@_or_sympy(_METHODS)
def exp(matrix: Any) -> Any:
    """The exponential, in real form. Minora finds it where the eigenvalues are at most quadratic."""
    matrix, time = _safe(matrix, square=True), sympy.Dummy("t")
    return matrix._new(_in_time(minora.exp, matrix, time, at={time: 1}))


def _motion(
    call: Callable[..., minora.Result], equations: list[Any], functions: list[Any], start: Any
) -> Any:
    """The value of each function, if a dictionary has all initial values."""
    _require(isinstance(start, dict) and start and all(isinstance(own, AppliedUndef) for own in functions))
    _require(all(isinstance(item, sympy.Expr | sympy.Eq) for item in (*equations, *start)))
    _require({len(own.args) for own in functions} == {1} and len({own.args for own in functions}) == 1)
    _require(all(isinstance(own, AppliedUndef | sympy.Subs) for own in start))
    time, values = functions[0].args[0], [sympy.sympify(value) for value in start.values()]
    _require(time.is_Symbol and not any(value.has(time) for value in values))
    sides = [side for item in equations for side in (item.args if item.is_Equality else (item,))]
    calls = {own for side in sides for own in side.atoms(AppliedUndef)}
    _require({own.func for own in calls} == {own.func for own in functions})
    _require(not any(part.has(sympy.Float) for part in (*sides, *values)))
    conditions = [sympy.Eq(*both, evaluate=False) for both in zip(start, values, strict=True)]
    found = _in_time(call, [*equations, *conditions], time)
    return [found[own] for own in functions]


@_or_sympy(_FUNCTIONS)
def dsolve(eq: Any, func: Any = None, *, ics: Any = None) -> Any:
    """The solution of linear differential equations with constant coefficients and all initial values."""
    is_system = isinstance(eq, list | tuple)
    _require_plain(is_system != isinstance(func, list | tuple))
    equations = list(eq) if is_system else [eq]
    _require(all(isinstance(item, sympy.Basic) for item in equations))
    if func is None and not is_system:
        functions = list(eq.atoms(AppliedUndef))
    else:
        functions = list(func) if isinstance(func, list | tuple) else [func]
    _require(len(functions) == len(equations))
    found = list(map(sympy.Eq, functions, _motion(minora.ode, equations, functions, ics)))
    return found if is_system else found[0]


@_or_sympy(_FUNCTIONS)
def rsolve(f: Any, y: Any, init: Any = None) -> Any:
    """The solution of a linear recurrence with constant coefficients, from all its initial values on."""
    # SymPy refuses a forcing term that is not hypergeometric.
    _require_plain(isinstance(f, sympy.Basic) and f.has(sympy.sin, sympy.cos, sympy.sinh, sympy.cosh))
    return _motion(minora.recurrence, [f], [y], init)[0]


def routed() -> AbstractContextManager[None]:
    """While it lasts, SymPy's own solvers and methods of matrices are those of this module, in all
    threads.
    """
    return routing(_METHODS, _FUNCTIONS)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit("usage: python -m minora.sympy SCRIPT [ARGUMENT ...]")
    del sys.argv[0]
    sys.path.insert(0, os.path.dirname(os.path.abspath(sys.argv[0])))
    with routed():
        runpy.run_path(sys.argv[0], run_name="__main__")

"""Results, their formulas and their cases."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from numbers import Rational
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from . import _layout, _native, _request
from ._arrays import ArrayFunction
from ._encode import Encoder, is_sympy
from ._errors import InputError, MinoraError
from ._layout import Layout
from ._picture import Picture

if TYPE_CHECKING:
    from ._decode import Decoder

SHOWN = 4000
"""The most characters that a prompt or a notebook shows."""


PICKLE_FORMAT = 1
"""Raised whenever the native module's bytes change. A result that was pickled in another format is computed
again.
"""

NOT_PICKLED = ("checkpoint", "executor", "progress")


def abridged(text: str) -> str:
    return text if len(text) <= SHOWN else f"{text[:SHOWN]} ... ({len(text):,} characters; print() shows all)"


class Formula:
    """One formula of a result."""

    def __init__(self, native: _native.Formula, result: Result) -> None:
        self._native, self._result = native, result

    def __getstate__(self) -> tuple[int, Result, bytes]:
        return PICKLE_FORMAT, self._result, self._native.to_bytes()

    def __setstate__(self, state: tuple[int, Result, bytes]) -> None:
        version, result, data = state
        if version != PICKLE_FORMAT or (native := result._answer.formula_from(data)) is None:
            raise MinoraError("this formula was pickled by another version\nhint: pickle whole results")
        self._native, self._result = native, result

    def to_sympy(self) -> Any:
        """The formula in the caller's own symbols."""
        return self._result._decoder.expression(self._native.tree())

    def latex(self) -> str:
        """The formula for LaTeX's math mode."""
        return self._native.latex()

    def __eq__(self, other: object) -> bool:
        """Whether this is a given number or SymPy expression, or is written as another formula is."""
        if is_sympy(other):
            return bool((self.to_sympy() - other).doit().cancel() == 0)
        if isinstance(other, Rational):
            above, below = (str(Decimal(int(part))) for part in (other.numerator, other.denominator))
            return str(self) == (above if below == "1" else f"{above}/{below}")
        return str(self) == str(other) if isinstance(other, Formula) else NotImplemented

    def __bool__(self) -> bool:
        return str(self) != "0"

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        return abridged(str(self))

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self.latex()}$" if len(str(self)) <= SHOWN else None


@dataclass(frozen=True)
class Case:
    """One case. It holds where every `zero` vanishes and no `nonzero` does."""

    zero: list[Formula]
    nonzero: list[Formula]
    status: str | None
    """As for a result, or `"undefined"` or `"unresolved"`."""
    result: Result | None


@dataclass(frozen=True)
class Eigenspace:
    """An eigenvalue with its eigenvectors, or all roots of one polynomial with theirs."""

    value: Formula
    root_of: Formula | None
    """If the value is only a name, the polynomial in it. Each of its roots is an eigenvalue."""
    multiplicity: int
    vectors: list[list[Formula]]


@dataclass(frozen=True)
class Interval:
    """An interval of a parameter, and whether each end belongs to it."""

    low: Formula
    high: Formula
    has_low: bool
    has_high: bool


@dataclass(frozen=True)
class Extreme:
    """A least or a greatest value, and the point at which it is taken."""

    value: Formula
    at: dict[str, Formula]
    bounds: list[Formula] | None
    """If the true extreme may lie beyond that value, a proved lower and upper bound on it."""


class Result:
    """The answer to a call. Index it by an unknown, or by a row and a column counted from 0."""

    def __init__(
        self, call: dict[str, Any], answer: _native.Answer, notes: list[str], encoder: Encoder
    ) -> None:
        self._call, self._answer, self._encoder = call, answer, encoder
        self.notes = notes
        """What was guessed while reading."""
        self.status = answer.status()
        """For a system: `"unique"`, `"infinite"` or `"none"`."""
        self.rank = answer.rank()
        self.free = answer.free()
        """The names of the unknowns without a pivot."""
        self.shape = answer.shape()
        """The rows and columns of a result that is a matrix."""
        self.complete = answer.is_complete()
        """Whether no case is unresolved."""
        self.diagonalisable = answer.is_diagonalisable()
        """For eigenvectors: whether they make a basis."""
        self.provisos = answer.provisos()
        """What is assumed beyond the assumptions, in words."""
        self.assumes_branches = answer.assumes_branches()
        """Whether it takes one branch of a function, as with `sqrt(a**2) = a`."""

    def __getstate__(self) -> dict[str, Any]:
        call = {key: value for key, value in self._call.items() if key not in NOT_PICKLED}
        saved = {"answer": self._answer.to_bytes(), "notes": self.notes, "objects": self._encoder.objects}
        return {"format": PICKLE_FORMAT, "call": call, **saved}

    def __setstate__(self, state: dict[str, Any]) -> None:
        answer = _native.Answer.from_bytes(state["answer"]) if state["format"] == PICKLE_FORMAT else None
        if answer is None:
            Result.__init__(self, state["call"], *_request.compute(state["call"]))
        else:
            Result.__init__(self, state["call"], answer, state["notes"], Encoder(state["objects"]))

    @cached_property
    def _decoder(self) -> Decoder:
        from ._decode import Decoder

        return Decoder(self._encoder.objects, self._answer)

    def _formulas(self, natives: list[_native.Formula]) -> list[Formula]:
        return [Formula(native, self) for native in natives]

    @cached_property
    def values(self) -> dict[str, Formula]:
        """Each wanted unknown that is not free, by name."""
        return {name: Formula(value, self) for name, value in self._answer.values()}

    @property
    def results(self) -> list[tuple[str, list[list[Formula]]]]:
        """The values of `eval`, or the factors of `lu`: each with its name, if any, and its rows."""
        return [(name, [self._formulas(row) for row in rows]) for name, rows in self._answer.results()]

    @property
    def assumptions(self) -> list[Formula]:
        """What must not vanish for this result to be the whole truth."""
        return self._formulas(self._answer.assumptions())

    @property
    def definitions(self) -> dict[str, Formula]:
        """The named parts of the formulas. Each may use those before it, and `to_sympy` puts them in."""
        return {name: Formula(formula, self) for name, formula in self._answer.definitions()}

    @property
    def eigenspaces(self) -> list[Eigenspace]:
        """The eigenvalues with their eigenvectors, if they were asked for."""
        return [
            Eigenspace(
                Formula(value, self),
                Formula(root_of, self) if root_of else None,
                multiplicity,
                [self._formulas(vector) for vector in vectors],
            )
            for value, root_of, multiplicity, vectors in self._answer.eigenspaces()
        ]

    @property
    def signs(self) -> dict[str, str]:
        """With `sign`: a word such as `"positive"` for each formula, by names such as `"diff(x, a)"`."""
        return dict(self._answer.signs())

    @property
    def intervals(self) -> list[Interval] | None:
        """With `where` in one parameter: the intervals on which the condition holds."""
        if (found := self._answer.intervals()) is None:
            return None
        return [Interval(Formula(low, self), Formula(high, self), *closed) for low, high, *closed in found]

    @property
    def region(self) -> list[tuple[Formula, bool]] | None:
        """With `where` in several: formulas that are positive there, each with whether it may be 0 too."""
        found = self._answer.region()
        return None if found is None else [(Formula(value, self), is_closed) for value, is_closed in found]

    @property
    def extremes(self) -> list[Extreme]:
        """With `extremes`: the least value and the greatest."""
        return [
            Extreme(
                Formula(value, self),
                {name: Formula(own, self) for name, own in at},
                self._formulas(bounds) if bounds else None,
            )
            for value, at, bounds in self._answer.extremes() or []
        ]

    @property
    def opaque(self) -> list[Any]:
        """The SymPy expressions, such as `gamma(a)`, that were assumed to be independent symbols."""
        return self._encoder.opaque()

    @property
    def cases(self) -> list[Case]:
        """The cases, if they were asked for."""
        return [
            Case(
                self._formulas(zero),
                self._formulas(nonzero),
                status,
                Result(self._call, answer, [], self._encoder) if answer else None,
            )
            for zero, nonzero, status, answer in self._answer.cases()
        ]

    def __getitem__(self, key: Any) -> Formula:
        if not isinstance(key, tuple):
            return self.values[self._name(key)]
        if min(key) < 0 or (entry := self._answer.entry(*key)) is None:
            raise IndexError(f"there is no entry {key}")
        return Formula(entry, self)

    def _value(self) -> Formula | int | None:
        """The one formula or rank that is the whole answer, if there is one."""
        if formula := self._answer.formula():
            return Formula(formula, self)
        return self.rank if self._call["command"] == "rank" else None

    def __eq__(self, other: object) -> bool:
        """Results are equal if they are written alike. A determinant or a rank also equals its value."""
        if isinstance(other, Result):
            return str(self) == str(other)
        return NotImplemented if (value := self._value()) is None else value == other

    def __bool__(self) -> bool:
        return (value := self._value()) is None or bool(value)

    def to_sympy(self) -> Any:
        """A dict from unknowns to values (`None` without a solution), a matrix, an expression or a rank.

        Cases are a list of pairs: a condition, and its result, or else its status or `"singular"`.
        Eigenvectors are a list of triples: a value or its equation, its multiplicity, and column vectors.
        `lu` gives the matrices L, U and P, and `eval` the last value.
        """
        import sympy

        if cases := self.cases:
            return [
                (
                    sympy.And(
                        *(sympy.Eq(zero.to_sympy(), 0) for zero in case.zero),
                        *(sympy.Ne(nonzero.to_sympy(), 0) for nonzero in case.nonzero),
                    ),
                    case.status if case.result is None else case.result._as_case(),
                )
                for case in cases
            ]
        if spaces := self.eigenspaces:
            return [
                (
                    sympy.Eq(space.root_of.to_sympy(), 0) if space.root_of else space.value.to_sympy(),
                    space.multiplicity,
                    [sympy.Matrix([entry.to_sympy() for entry in vector]) for vector in space.vectors],
                )
                for space in spaces
            ]
        if results := self.results:
            matrices = [
                sympy.Matrix([[entry.to_sympy() for entry in row] for row in rows]) for _, rows in results
            ]
            if self._call["command"] == "lu":
                return tuple(matrices)
            return matrices[-1][0] if matrices[-1].shape == (1, 1) else matrices[-1]
        if self.shape:
            height, width = self.shape
            return sympy.Matrix(
                height, width, [self[i, j].to_sympy() for i in range(height) for j in range(width)]
            )
        if self.status == "none":
            return None
        if self.status:
            return {self._decoder.expression(name): value.to_sympy() for name, value in self.values.items()}
        if (value := self._value()) is not None:
            return value if isinstance(value, int) else value.to_sympy()
        raise InputError(f"this result is not a formula or a matrix:\n{self!r}")

    def _as_case(self) -> Any:
        """The value in a list of cases, where a matrix may have no inverse."""
        is_singular = self._call["command"] == "inverse" and not self.shape and self._value() is None
        return "singular" if is_singular else self.to_sympy()

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Result:
        """The result at these values. It is computed afresh, so it is right where an assumption fails."""
        return run(
            self._call
            | {"values": {**self._call.get("values", {}), **(values or {}), **named}, "checkpoint": None}
        )

    def pairs(self) -> Result:
        """The same result with each entry as a ratio of two unexpanded determinants of the input."""
        return run(self._call | {"form": "minors", "checkpoint": None})

    def _name(self, parameter: Any) -> str:
        if name := self._encoder.names.get(parameter):
            return name
        return str(parameter) if str(parameter) in self.values else self._answer.plain_name(str(parameter))

    def derivative(self, parameter: Any) -> Result:
        """The derivative of each formula by a parameter, as a result of the same shape."""
        if answer := self._answer.derivative(self._name(parameter)):
            return Result(self._call, answer, self.notes, self._encoder)
        again = run(self._call | {"derivative": [parameter], "checkpoint": None})
        if answer := again._answer.derivative(again._name(parameter)):
            return Result(again._call, answer, again.notes, again._encoder)
        raise InputError(f"this result has no derivative:\n{self!r}")

    def function(self) -> ArrayFunction:
        """A fast function from NumPy arrays of the parameters to the values, in floating point.

        It takes them in the order of its `names`, by name, or as one dictionary. The first axis of its
        result runs over the unknowns if there are several, and the first two over the entries of a matrix.
        """
        shape = None if self._has_derivatives() else self.shape
        return ArrayFunction(self.render("python"), self._answer.arguments(), shape, self._name)

    def _has_derivatives(self) -> bool:
        return "derivative" in self._call and any(
            self._answer.derivative(name) for name in self._answer.arguments()
        )

    def _ranges(self, over: str | Mapping[Any, Any] | None, named: dict[str, Any]) -> str:
        ranges = {**(over if isinstance(over, Mapping) else {}), **named}
        spelled = [
            f"{self._name(name)}={float(low)!r}..{float(high)!r}{''.join(f':{word}' for word in rest)}"
            for name, (low, high, *rest) in ranges.items()
        ]
        return ",".join([over, *spelled] if isinstance(over, str) else spelled)

    def plot(
        self, over: str | Mapping[Any, Any] | None = None, /, *, log: bool = False, **ranges: Any
    ) -> Picture:
        """The result against one parameter or over two, given as `"p=0..1"`, `{p: (0, 1)}` or `w=(1, 1e6,
        "log")`.

        Without a range, it is a circuit's Bode plot, or else the page with sliders. With `log`, the
        values' scale is logarithmic.
        """
        spelled = self._ranges(over, ranges)
        return Picture(self._answer.plot(spelled, log, not spelled and self._call["command"] != "circuit"))

    def page(
        self, over: str | Mapping[Any, Any] | None = None, /, *, log: bool = False, **ranges: Any
    ) -> Picture:
        """The page with sliders, with ranges as for `plot`."""
        return Picture(self._answer.plot(self._ranges(over, ranges), log, True))

    def render(self, format: str = "text", **layout: Unpack[Layout]) -> str:
        """The result in a format of the command line, or as a `"latex_document"`."""
        return self._answer.render(format, _layout.encoded(layout, self._name))

    def latex(self, **layout: Unpack[Layout]) -> str:
        """The result for a document that loads amsmath."""
        return self.render("latex", **layout)

    def difference(self, expected: str | os.PathLike[str]) -> str | None:
        """How this differs from a saved or hand-written answer, as text or in a file, or `None`."""
        if isinstance(expected, str):
            return self._answer.difference("expected", expected.encode())
        return self._answer.difference(os.fspath(expected), Path(expected).read_bytes())

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return abridged(str(self).rstrip())

    def _repr_latex_(self) -> str | None:
        return self.latex() if len(str(self)) <= SHOWN else None


def run(call: dict[str, Any]) -> Result:
    return Result(call, *_request.compute(call))

"""A call's arguments, as a request to the native module."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, TypedDict

from . import _native
from ._dynamics import as_text
from ._encode import Encoder, is_sympy, spelled
from ._errors import InputError
from ._spread import Spread


class Options(TypedDict, total=False):
    """The options of every call. They mean what the command line's flags do; `syntax` is `--from`."""

    form: Literal["factored", "expanded", "minors", "compact", "nested"]
    method: Literal["auto", "bareiss", "minors", "sparse", "interpolate"]
    syntax: str
    only: Any
    at: str | Mapping[Any, Any]
    assume: Any
    for_all: Any
    order: Literal["laporta", "kira"]
    collect: Any
    series: str | tuple[Any, Any, int]
    inverse_laplace: Any
    derivative: Any
    sign: bool
    where: str
    extremes: str
    digits: int
    cases: bool
    max_cases: int
    certify: bool
    threads: int
    seed: int
    timeout: float | None
    max_memory: int | None
    checkpoint: str | os.PathLike[str] | None
    progress: Callable[[str, int, int], object] | None
    executor: Any


def listed(value: Any) -> list[Any]:
    """One thing or several, as a list. A set is sorted, so that answers are reproducible."""
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    is_several = hasattr(value, "cols") or (isinstance(value, Iterable) and not isinstance(value, str))
    return list(value) if is_several else [value]


def kira_files(path: os.PathLike[str]) -> list[Path]:
    """A file, or the files of a folder that have Kira's equations."""
    if not Path(path).is_dir():
        return [Path(path)]
    files = sorted(file for file in Path(path).iterdir() if file.name.endswith((".kira", ".kira.gz")))
    if not files:
        raise InputError(f"`{path}` has no file that ends in .kira or .kira.gz\nhint: name the file itself")
    return files


def main_source(given: Any, encoder: Encoder) -> tuple[object, bool]:
    """The same as `source`, but it may be a folder or several paths, with Kira's equations."""
    paths = given if isinstance(given, list | tuple) else [given]
    are_paths = paths and all(isinstance(path, os.PathLike) for path in paths)
    if are_paths and (paths is given or Path(given).is_dir()):
        files = [(str(file), file.read_bytes()) for path in paths for file in kira_files(path)]
        return {"files": files}, False
    return source(given, encoder)


def source(given: Any, encoder: Encoder) -> tuple[object, bool]:
    """A file's name and bytes, or rows of trees; and whether the rows are the sides of equations."""
    if isinstance(given, os.PathLike):
        return (os.fspath(given), Path(given).read_bytes()), False
    # `tolist` would widen a narrow float, which then prints with more digits.
    if getattr(getattr(given, "dtype", None), "kind", None) in ("f", "c"):
        given = list(getattr(given, "A", given))
    items = given.tolist() if hasattr(given, "tolist") else listed(given)
    if all(isinstance(item, str) for item in items):
        return ("input", "\n".join(items).encode()), False
    if all(isinstance(item, Iterable) and not isinstance(item, str) for item in items):
        return [[encoder.tree(entry) for entry in row] for row in items], False
    return [[encoder.tree(side) for side in sides(item)] for item in items], True


def sides(equation: Any) -> tuple[Any, Any]:
    if isinstance(equation, str):
        left, _, right = equation.replace("==", "=").partition("=")
        return left, right or 0
    if getattr(equation, "is_Equality", False):
        return equation.lhs, equation.rhs
    # SymPy turns an equation without symbols into true or false.
    if isinstance(equation, bool) or type(equation).__name__ in ("BooleanTrue", "BooleanFalse"):
        return 0, int(not equation)
    return equation, 0


def condition(given: Any, encoder: Encoder) -> str:
    if isinstance(given, str):
        return given
    if getattr(given, "rel_op", None) not in ("==", "!=", "<", "<=", ">", ">="):
        raise InputError(f"cannot assume `{given}`\nhint: give a string, Eq, Ne or an inequality")
    left, right = (spelled(encoder.tree(side)) for side in given.args)
    return f"{left} {'=' if given.rel_op == '==' else given.rel_op} {right}"


def substitutions(values: Mapping[Any, Any], encoder: Encoder) -> str:
    """Values reach the inside of opaque expressions too."""
    named = {
        str(symbol): symbol for atom in encoder.opaque() for symbol in atom.free_symbols
    } | encoder.objects
    by_object = {named.get(key, key): value for key, value in values.items()}
    inner = {key: value for key, value in by_object.items() if is_sympy(key)}
    changed = {
        atom: atom.subs(inner, simultaneous=True) for atom in encoder.opaque() if inner and atom.has(*inner)
    }
    hidden = {key for key in inner if key not in encoder.names and any(atom.has(key) for atom in changed)}
    pairs = [(encoder.name(key), value) for key, value in (changed | by_object).items() if key not in hidden]
    return ", ".join(f"{name} = {spelled(encoder.tree(value))}" for name, value in pairs)


def second_matrix(given: Any, encoder: Encoder) -> object:
    """A flat list is a column."""
    is_nested = not isinstance(given, str | os.PathLike) and not hasattr(given, "cols")
    return source([listed(row) for row in given] if is_nested else given, encoder)[0]


def ensure_linear(given: Any, encoder: Encoder) -> None:
    """The native module cannot see an unknown inside an opaque expression."""
    unknowns = [unknown for unknown in listed(given) if is_sympy(unknown)]
    for atom in set(encoder.opaque()).difference(unknowns):
        if unknowns and atom.has(*unknowns):
            raise InputError(
                f"`{atom}` is not linear in the unknowns\nhint: an unknown cannot stand inside a function"
            )


def encoded(call: dict[str, Any], encoder: Encoder) -> dict[str, Any]:
    """The arguments as text and trees. Substitutions come last, since they need all names."""
    filled: dict[str, Any] = {"max_memory": _native.DEFAULT_MEMORY, **call}
    request = {key: value for key, value in filled.items() if value is not None}
    for key in ("unknowns", "only", "collect", "derivative", "for_all", "inverse_laplace"):
        if key in request:
            request[key] = ", ".join(map(encoder.name, listed(request[key])))
    given = call["source"]
    if call["command"] in ("ode", "recurrence") and any(map(is_sympy, listed(given))):
        given = as_text(list(map(sides, listed(given))), call["variable"], encoder)
    request["source"], request["are_equations"] = main_source(given, encoder)
    if (order := request.get("order", "laporta")) not in ("laporta", "kira"):
        raise InputError(f"there is no order `{order}`\nhint: use laporta or kira")
    request["kira_order"] = order == "kira"
    if "field" in request and isinstance(rows := request["source"], list):
        lines = (f"[{', '.join(map(spelled, row))}]" for row in rows)
        request["source"] = "input", f"[{', '.join(lines)}]".encode()
    for key in request.keys() & {"rhs", "within", "mass"}:
        request[key] = second_matrix(request[key], encoder)
    ensure_linear(call.get("unknowns"), encoder)
    if "variable" in request:
        request["variable"] = encoder.name(request["variable"])
    if not isinstance(request.get("series", ""), str):
        parameter, value, order = request["series"]
        request["series"] = f"{encoder.name(parameter)}={spelled(encoder.tree(value))}:{order}"
    if "assume" in request:
        request["assume"] = ", ".join(condition(given, encoder) for given in listed(request["assume"]))
    parts = [request.get("at"), request.get("values")]
    parts = [substitutions(part, encoder) if isinstance(part, Mapping) else part for part in parts]
    request["at"] = ", ".join(filter(None, parts)) or None
    return request


def compute(call: dict[str, Any]) -> tuple[_native.Answer, list[str], Encoder]:
    encoder = Encoder()
    try:
        request = encoded(call, encoder)
    except RecursionError:
        raise InputError("an entry is nested too deeply\nhint: name its inner part") from None
    spread = Spread(request["executor"], request.get("timeout")) if "executor" in request else None
    return *_native.compute(request, request.get("progress"), spread), encoder

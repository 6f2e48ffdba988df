"""SymPy's differential equations and recurrences, as the text that Minora reads."""

from typing import Any

from ._encode import Encoder, spelled
from ._errors import InputError


def as_text(equations: list[tuple[Any, Any]], time: Any, encoder: Encoder) -> str:
    """One equation a line. The name of each unknown function then stands for its value at the time."""
    import sympy
    from sympy.core.function import AppliedUndef

    sides = [sympy.sympify(side, strict=True) for both in equations for side in both]
    if isinstance(time, str):
        named = (symbol for side in sides for symbol in side.free_symbols if symbol.name == time)
        time = next(named, sympy.Symbol(time))
    calls = {call for side in sides for call in side.atoms(AppliedUndef)}
    functions = sorted({call.func for call in calls if call.has(time)}, key=str)
    for symbol in sorted({time}.union(*(side.free_symbols for side in sides)), key=str):
        encoder.name(symbol)
    names = {function: encoder.name(sympy.Dummy(function.__name__)) for function in functions}
    encoder.objects.update({name: function(time) for function, name in names.items()})

    def written(part: Any) -> str:
        if isinstance(part, sympy.Subs) and part.expr.is_Derivative and len(part.variables) == 1:
            inner, point = part.expr.xreplace({part.variables[0]: time}), part.point[0]
        else:
            inner, point = part, None
        call, order = (inner.expr, inner.derivative_count) if inner.is_Derivative else (inner, 0)
        is_plain = call.func in names and len(call.args) == 1
        if not is_plain or (order and (set(inner.variables) != {time} or call.args != (time,))):
            raise InputError(f"`{part}` is not understood\nhint: write functions of `{time}` alone")
        shift = (call.args[0] if point is None else point) - time
        if shift.is_Integer:
            argument = encoder.name(time) + (f"{int(shift):+}" if shift else "")
        elif (shift + time).is_Integer:
            argument = str(shift + time)
        else:
            raise InputError(f"`{part}` is taken at no whole number, and no whole number from `{time}`")
        return names[call.func] + "'" * int(order) + f"({argument})"

    def plain(part: Any) -> Any:
        if isinstance(part, sympy.Subs | sympy.Derivative) or part.func in names:
            mark = sympy.Dummy()
            encoder.names[mark] = written(part)
            return mark
        return part.func(*map(plain, part.args)) if part.has(*functions) else part

    texts = [spelled(encoder.tree(plain(side))) for side in sides]
    for atom in encoder.opaque():
        if atom.has(time) or atom.atoms(sympy.Dummy) & encoder.names.keys():
            raise InputError(f"`{atom}` varies in time\nhint: force by polynomials, exponentials and sines")
    return "\n".join(f"{left} = {right}" for left, right in zip(texts[::2], texts[1::2], strict=True))

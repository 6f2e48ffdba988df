"""The race as an SVG chart, with a logarithmic axis."""

import math

COLOURS = {"Minora": "#0b6bcb", "FLINT": "#e08a00", "SymPy": "#777777"}
LEFT, DECADE, STEP = 240, 110, 26


def position(seconds: float) -> float:
    return round(LEFT + DECADE * (math.log10(seconds) + 3), 1)


def label(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222222") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def chart(times: dict[str, dict[str, float | None]], limit: float) -> str:
    """A hollow mark is a peer that was stopped at the limit."""
    bottom = 40 + STEP * len(times)
    parts = ['<rect width="100%" height="100%" fill="white"/>']
    for index, (name, colour) in enumerate(COLOURS.items()):
        parts.append(label(LEFT + 80 * index, 18, name, "start", colour))
    for seconds in (0.001, 0.01, 0.1, 1, 10):
        parts.append(f'<path d="M{position(seconds)} 30V{bottom - 10}" stroke="#dddddd"/>')
        parts.append(label(position(seconds), bottom + 6, f"{seconds} s"))
    for index, (name, row) in enumerate(times.items()):
        y = 42 + STEP * index
        parts.append(label(LEFT - 10, y + 4, name, "end"))
        for solver, taken in row.items():
            paint = f'stroke="{COLOURS[solver]}" fill="{COLOURS[solver] if taken else "none"}"'
            parts.append(f'<circle cx="{position(taken or limit)}" cy="{y}" r="5" {paint}/>')
    size = f'width="{position(max(limit, 10)) + 40}" height="{bottom + 16}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>\n"])

"""Invariant sets and step sets."""

import itertools
from collections.abc import Sequence
from typing import Any

from ..._input.labels import brief
from .style import BLUE, COLOURS, GREY, INK, assemble, formula, grid, label

from sage.plot.arrow import arrow2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d


def invariant_set(
    rows: Sequence[frozenset[int]],
    poles: Sequence[list[Any]],
    components: list[tuple[range, range]],
) -> Any:
    m, n = len(poles[0]), len(poles[1])
    extent = max(m, n, 4)
    size, parts = min(13, 130 / extent), grid(range(n + 1), range(-m, 1), GREY)
    for (down, across), colour in zip(components, itertools.cycle(COLOURS)):
        left, right, top, bottom = across.start, across.stop, -down.start, -down.stop
        corners = [(left, top), (right, top), (right, bottom), (left, bottom)]
        parts.append(polygon2d(corners, color=colour, alpha=0.55, zorder=0))
    dots = [(j + 0.5, -i - 0.5) for i, row in enumerate(rows) for j in row]
    parts.append(point2d(dots, color=INK, size=max(4, 420 // extent), zorder=5))
    lengths = [max(len(brief(pole)) for pole in side) for side in poles]
    upright = {"rotation": 90} if lengths[1] > 3 else {}
    for i, pole in enumerate(poles[0]):
        parts.append(label(formula(pole), -0.2, -i - 0.5, size, horizontal_alignment="right"))
    for j, pole in enumerate(poles[1]):
        parts.append(
            label(formula(pole), j + 0.5, 0.15, size, vertical_alignment="bottom", **upright)
        )
    margin, above = (
        0.4 + length * extent / 32 for length in (lengths[0], lengths[1] if upright else 2)
    )
    return assemble(
        parts, xmin=-margin, xmax=n, ymin=-m, ymax=above, figsize=5 if extent > 6 else 4
    )


def steps(weights: dict[tuple[int, int], Any]) -> Any:
    reach = max(abs(c) for step in weights for c in step)
    marks = range(-reach, reach + 1, 1 + reach // 12)
    parts = [*grid(marks, marks), point2d([(0, 0)], color=INK, size=25, zorder=6)]
    for (i, j), weight in weights.items():
        if i or j:
            parts.append(arrow2d((0, 0), (i, j), color=BLUE, width=1.6, arrowsize=3.5, zorder=4))
        else:
            parts.append(point2d([(0, 0)], color=BLUE, size=150, zorder=5))
        if weight != 1:
            x, y = (i, j) if i or j else (0.01, 0.005)
            push = 0.2 * reach / max(abs(x), abs(y))
            parts.append(label(formula(weight), x + push * x, y + push * y))
    edge = reach * (1.05 if all(weight == 1 for weight in weights.values()) else 1.4)
    return assemble(parts, xmin=-edge, xmax=edge, ymin=-edge, ymax=edge, figsize=3)

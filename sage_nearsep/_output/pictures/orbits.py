"""An orbit on the real curve, and as a graph."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy

from ..._algebra.curve import Curve
from ..._input.input_ring import InputRing
from ..._input.labels import brief, is_infinity
from ..._runtime.sage import QQbar, load
from ..._search.orbits.roots import Embedding
from .style import BLUE, COLOURS, GREY, INK, RED, assemble, formula, label

from sage.plot.circle import circle
from sage.plot.contour_plot import implicit_plot
from sage.plot.line import line2d
from sage.plot.point import point2d

Poles = list[list[tuple[Any, int | None]]]  # for x and for y: each value and its multiplicity
Points = list[tuple[int, int]]  # positions in those two lists


def real_coefficients(input_ring: InputRing, curve: Curve) -> Any:
    """Return the coefficients by powers of y and x, scaled so that the largest is 1."""
    embedding = Embedding(curve.field, input_ring.generator)
    lead, width = curve.sides[0][-1].leading_coefficient(), curve.bidegree[0] + 1
    table = [embedding.balls(column / lead, 200).padded_list(width) for column in curve.sides[0]]
    if not all(c.imag().contains_zero() for row in table for c in row):
        raise ValueError(
            "the curve is not defined over the reals; pass real coefficients, or use plot_graph()"
        )
    largest = max(c.real().mid().abs() for row in table for c in row)
    return numpy.array([[float(c.real().mid() / largest) for c in row] for row in table])


def curve_picture(table: Any, names: Sequence[str], points: list[tuple[Any, Any]]) -> Any:
    """Draw in the angles arctan(x/scale) and arctan(y/scale), so that infinity is the border."""
    real = [q for q in points if all(is_infinity(c) or QQbar(c).imag() == 0 for c in q)]
    values = [[math.inf if is_infinity(c) else float(QQbar(c).real()) for c in q] for q in real]
    sizes = sorted(abs(c) for q in values for c in q if 0 < abs(c) < math.inf)
    scale = 10.0 ** round(math.log10(sizes[len(sizes) // 2])) if sizes else 1.0
    border = math.pi / 2

    def monomials(angle: float, count: int) -> Any:
        k = numpy.arange(count)
        return (scale * math.sin(angle)) ** k * math.cos(angle) ** k[::-1]

    def height(a: float, b: float) -> float:
        return float(monomials(b, len(table)) @ table @ monomials(a, len(table[0])))

    span = (-border, border)
    parts = [implicit_plot(height, span, span, plot_points=240, color=BLUE, linewidth=1.6)]
    indices = [(math.atan(x / scale), math.atan(y / scale)) for x, y in values]

    def touches(side: int, edge: float) -> bool:
        """Whether the curve comes near the given border."""
        along = numpy.linspace(-border, border, 400)
        heights = [height(*(0.98 * edge, angle)[:: 1 - 2 * side]) for angle in along]
        return min(heights) < 0 < max(heights)

    # The opposite borders are one line. A point at infinity is filled where the curve is.
    near = [border if touches(k, border) or not touches(k, -border) else -border for k in (0, 1)]
    twins = {
        twin
        for point_index in indices
        for twin in itertools.product(*({c, -c} if c == border else {c} for c in point_index))
    }
    indices = [(near[0] if x == border else x, near[1] if y == border else y) for x, y in indices]
    for side in (0, 1):
        for level in {point_index[side] for point_index in indices}:
            line = sorted(point_index for point_index in indices if point_index[side] == level)
            if len(line) > 1:
                parts.append(line2d(line, color=RED, linestyle="--", thickness=1.2, zorder=8))
    parts += [point2d(indices, color=RED, size=45, zorder=12)]
    parts += [circle(q, 0.028, color=RED, zorder=11) for q in twins - set(indices)]
    square = [(-border, -border), (border, -border), (border, border), (-border, border)]
    parts.append(line2d([*square, square[0]], color=GREY, thickness=0.8, zorder=2))
    marks = [-3, -1, 0, 1, 3]
    ticks = [-border, *map(math.atan, marks), border]
    words = [r"$\infty$", *(f"${mark * scale:g}$" for mark in marks), r"$\infty$"]
    hidden = len(points) - len(real)
    return assemble(
        parts,
        frame=True,
        ticks=[ticks, ticks],
        tick_formatter=[words, words],
        axes_labels=[f"${name}$" for name in names],
        axes_labels_size=1.3,
        title=f"Not shown: {hidden} non-real point{'s' * (hidden > 1)}" if hidden else None,
        **dict.fromkeys(("xmin", "ymin"), -1.04 * border),
        **dict.fromkeys(("xmax", "ymax"), 1.04 * border),
    )


def _positions(poles: Poles) -> list[list[tuple[float, float]]]:
    width = max(3.0, max(map(len, poles)) / 1.6)
    return [
        [(side * width, (len(column) - 1) / 2 - k) for k in range(len(column))]
        for side, column in enumerate(poles)
    ]


def graph(names: Sequence[str], poles: Poles, points: Points) -> Any:
    load("graphs")
    from sage.graphs.graph import Graph

    result = Graph()
    vertices: list[list[str]] = []
    for name, column in zip(names, poles):
        vertices.append([])
        for pole, multiplicity in column:
            vertex = f"{name} = {brief(pole)}" + (f" [{multiplicity}]" if multiplicity else "")
            while vertex in result:  # two poles may agree in the digits shown
                vertex += "'"
            result.add_vertex(vertex)
            result.set_vertex(vertex, (pole, multiplicity))
            vertices[-1].append(vertex)
    result.add_edges((vertices[0][i], vertices[1][j]) for i, j in points)
    places = _positions(poles)
    result.set_pos(dict(zip(vertices[0] + vertices[1], places[0] + places[1])))
    return result


def graph_picture(names: Sequence[str], poles: Poles, points: Points) -> Any:
    places = _positions(poles)
    parts = [line2d([places[0][i], places[1][j]], color=GREY, zorder=1) for i, j in points]
    height, room = max(map(len, poles)), 0.0
    size = min(12, 150 / height)
    for side, column in enumerate(poles):
        for (pole, multiplicity), (x, y) in zip(column, places[side]):
            words = f"{names[side]} = {formula(pole)}"
            room = max(room, 0.6 + (len(brief(pole)) + 4) * max(0.13, height / 55))
            parts += [
                circle((x, y), 0.27, fill=True, facecolor=COLOURS[side], edgecolor=INK, zorder=5),
                label(str(multiplicity or r"\,"), x, y, size),
                label(
                    words,
                    x + (0.45 if side else -0.45),
                    y,
                    size,
                    horizontal_alignment=("right", "left")[side],
                ),
            ]
    return assemble(parts, xmin=-room, xmax=places[1][0][0] + room, figsize=7 if height > 5 else 5)

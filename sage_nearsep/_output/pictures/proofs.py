"""Newton polygons and loops."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

from ..._algebra.curve import Curve
from ..._algebra.newton import LatticePoint, edges, vertices
from ..._arith.names import Names
from ..._arith.places import residues
from ..._arith.terms import Terms
from ..._check import functions
from ..._check.kinds import Rectangle
from ..._check.loops import Path
from ..._check.record import Record
from ..._runtime.deadline import Deadline
from ..._runtime.sage import ZZ, PolynomialRing
from ..._search.separation import criteria, graphs
from .style import BLUE, GREY, INK, RED, assemble, formula, grid, label

from sage.plot.arrow import arrow2d
from sage.plot.line import line2d
from sage.plot.point import point2d
from sage.plot.polygon import polygon2d


def _symbols(names: Sequence[str]) -> list[str]:
    return [formula(v) for v in PolynomialRing(ZZ, list(names)).gens()]


def _polygon(support: list[LatticePoint], offending: Sequence[Any], names: Sequence[str]) -> Any:
    xs, ys = (range(min(0, *c), max(c) + 1) for c in zip(*support))
    extent = max(len(xs), len(ys), 4)
    unit, stride = extent / 9, math.ceil(extent / 12)
    parts = grid(xs[::stride], ys[::stride])
    if len(hull := vertices(support)) > 2:
        parts.append(polygon2d(hull, color=BLUE, alpha=0.12, zorder=2))
    for edge in edges(support):
        marked = edge.normal in map(tuple, offending)
        colour = RED if marked else BLUE
        a, b = edge.normal
        ends = [edge.points[0], edge.points[-1]]
        x, y = (sum(c) / 2 for c in zip(*ends))
        dx, dy = (unit * c / math.hypot(a, b) for c in (a, b))
        parts += [
            line2d(ends, color=colour, thickness=3 if marked else 1.5, zorder=4 + marked),
            arrow2d((x, y), (x + dx, y + dy), color=colour, width=1.2, arrowsize=3, zorder=4),
            label(f"({a}, {b})", x + 1.75 * dx, y + 1.35 * dy, 11, color=colour),
        ]
    parts.append(point2d(support, color=INK, size=max(4, 200 // extent), zorder=10))
    x, y = _symbols(names)
    return assemble(
        parts,
        frame=True,
        ticks=[list(xs[::stride]), list(ys[::stride])],
        axes_labels=[f"exponent of ${x}$", f"exponent of ${y}$"],
        axes_labels_size=1.1,
        xmin=xs[0] - 2.5 * unit,
        xmax=xs[-1] + 2.5 * unit,
        ymin=ys[0] - 1.8 * unit,
        ymax=ys[-1] + 1.8 * unit,
    )


def newton_polygon_of(curve: Curve, support: list[LatticePoint], names: Sequence[str]) -> Any:
    found = criteria.obstruction(curve, Deadline.current())
    return _polygon(support, getattr(found, "weights", ()), names)


def _loop(record: Record, path: Path, terms: Terms) -> Any:
    prime, values = path.place.prime, path.points
    size = prime ** max(len(path.extension) - 1, 1)
    side = len(getattr(record.proof, "chain", ())) % 2
    corners = [point[:: 1 - 2 * side] for point in functions.corners(values)]
    parts = []
    if size == prime < 2000:
        rows = residues(terms, path.place, prime)
        graph = graphs.over_prime_field(rows, prime, only_cycles=False).edges
        points = [(a // 2, b // 2) for a in graph if a % 2 == 0 for b in graph[a]]
        parts.append(point2d(points, color=GREY, size=14, zorder=2))
    for a, b in zip(corners, corners[1:] + corners[:1]):
        if a != b:
            parts.append(
                arrow2d(a, b, color=BLUE, width=1, arrowsize=2.5, arrowshorten=5, zorder=3)
            )
    parts += [
        point2d(corners, color=BLUE, size=30, zorder=5),
        point2d(corners[:1], color=RED, size=55, zorder=6),
    ]
    stride = math.ceil(size / 8)
    ticks = [*range(0, size - stride // 2, stride), size]
    names = [*(f"${tick}$" for tick in ticks[:-1]), r"$\infty$"]
    return assemble(
        parts,
        frame=True,
        ticks=[ticks, ticks],
        tick_formatter=[names, names],
        axes_labels=[f"${name}$" for name in _symbols(record.names.variables)],
        axes_labels_size=1.3,
        title=rf"A loop on the curve over $\mathbb{{F}}_{{{size}}}$",
        **dict.fromkeys(("xmin", "ymin"), -size / 40),
        **dict.fromkeys(("xmax", "ymax"), size * 41 / 40),
    )


def certificate(record: Record) -> Any:
    proof, whole = record.proof, record.part or record.polynomial
    if not record.names.is_plane:
        if not record.deflation:
            raise ValueError("a picture needs a plane curve, and this proof is that there is none")
        whole = record.deflation.polynomial
        record = dataclasses.replace(record, names=Names(("u", "v")))
    terms = record.deflation.polynomial if record.deflation else whole
    if path := getattr(proof, "path", None):
        return _loop(record, path, whole if isinstance(proof, Rectangle) else terms)
    weights = getattr(proof, "weights", ())
    support = sorted({(e[0], e[1]) for e in (terms if weights else whole)})
    return _polygon(support, weights, record.names.variables)

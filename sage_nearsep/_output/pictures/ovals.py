"""The oval of Theorem 1 with the polygon of a certificate, in the coordinates log x and log y."""

from typing import Any

from flint import arb, fmpq

from ..._arith.meter import Meter
from ..._arith.precision import precision
from ..._check.walks.kinds.nature import Grounds, StatedEvidence
from ..._check.walks.model import StatedModel
from ..._search.walks.nature.billiard import outline
from .style import BLUE, INK, RED, assemble, label

from sage.plot.line import line2d
from sage.plot.point import point2d


def billiard(given: StatedModel, grounds: Grounds) -> Any:
    model = grounds.model(given, Meter())
    evidence = StatedEvidence(grounds)
    proof = evidence.billiard()
    with precision(proof.bits):
        oval = proof.oval(model, grounds.embedding, Meter())
        polygon = oval.polygon(oval.point(arb(fmpq(*proof.x))), evidence.rational_angle().order)
        corners = [tuple(float(c.log()) for c in point.coordinates) for point in polygon]
    curve = outline(model, grounds.embedding, proof.value)
    (x, y), height = corners[0], max(v for _, v in curve) - min(v for _, v in curve)
    parts = [
        line2d(curve, color=BLUE, thickness=1.5),
        line2d(corners, color=RED, thickness=1.5, zorder=3),
        point2d(corners, color=INK, size=22, zorder=5),
        label("P", x, y + height / 20),
    ]
    return assemble(parts, frame=True, axes_labels=[r"$\log x$", r"$\log y$"], axes_labels_size=1.1)

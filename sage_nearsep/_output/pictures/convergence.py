"""The counts of walks beside their asymptotic formula."""

from collections.abc import Sequence
from typing import Any

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.point import point2d

_COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"


def ratios(values: Sequence[float], constants: Sequence[Any]) -> Any:
    """Draw each residue class that does not vanish in one colour, and its constant as a line."""
    picture, period = Graphics(), len(constants)
    for residue, constant in enumerate(constants):
        if constant is not None and not constant:
            continue
        colour = _COLOURS[residue % len(_COLOURS)]
        points = [(n, q) for n, q in enumerate(values) if n and n % period == residue]
        label = rf"$n \equiv {residue}$ mod {period}" if period > 1 else None
        picture += point2d(points, color=colour, size=6, legend_label=label, legend_color="black")
        if constant is not None:
            ends = [(n, float(constant)) for n in (0, len(values))]
            picture += line2d(ends, color=colour, linestyle="--")
    picture.axes_labels(["$n$", r"$a(n) / (\mu^n n^\alpha)$"])
    picture.axes_labels_size(1.1)
    picture.set_legend_options(font_weight="normal")  # not each Matplotlib has the default
    return picture

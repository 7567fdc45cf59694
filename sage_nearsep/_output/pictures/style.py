"""What all pictures share. The colours are Okabe and Ito's, for colour-blind readers."""

from collections.abc import Iterable
from typing import Any

from ..._input.labels import RootOf, brief, is_infinity
from ..._runtime.sage import QQbar, latex

from sage.plot.graphics import Graphics
from sage.plot.line import line2d
from sage.plot.text import text

BLUE, RED, GREY, PALE, INK = "#0072B2", "#D55E00", "#8C8C8C", "#DDDDDD", "#000000"
COLOURS = ["#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#F0E442", "#0072B2", "#D55E00"]


def formula(value: Any) -> str:
    """Return a coordinate for matplotlib's subset of TeX, without dollar signs."""
    if is_infinity(value):
        return r"\infty"
    if isinstance(value, RootOf):
        return rf"\mathrm{{root}}_{{{value.number}}}({formula(value.polynomial)})"
    if getattr(value, "parent", bool)() is QQbar:
        return brief(value)
    return str(latex(value)).replace(r"\left", "").replace(r"\right", "").replace(r"\mathit", "")


def label(content: str, x: float, y: float, size: float = 12, **options: Any) -> Graphics:
    return text(f"${content}$", (x, y), fontsize=size, **{"color": INK, "zorder": 20, **options})


def grid(xs: Iterable[float], ys: Iterable[float], colour: str = PALE) -> list[Graphics]:
    xs, ys = list(xs), list(ys)
    segments = [[(x, ys[0]), (x, ys[-1])] for x in xs] + [[(xs[0], y), (xs[-1], y)] for y in ys]
    return [line2d(segment, color=colour, thickness=0.6, zorder=1) for segment in segments]


def assemble(parts: Iterable[Graphics], **options: Any) -> Graphics:
    picture = Graphics()
    for part in parts:
        for primitive in part:
            picture.add_primitive(primitive)
    options = {"aspect_ratio": 1, "axes": False, "figsize": 5, **options}
    picture.set_aspect_ratio(options["aspect_ratio"])
    picture._set_extra_kwds(options)
    return picture

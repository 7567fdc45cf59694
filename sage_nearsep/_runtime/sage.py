"""The parts of Sage that the package uses everywhere, loaded in an order that works.

Sage's modules import one another in circles, so none can be the first import of a
process. A distribution's own start-up module breaks the circles.
"""

import importlib.util
import sys

from .lazy import require_sage
from .sage_types import Multivariate, Ring, Scalar, Univariate


def load(part: str) -> None:
    """Start the given part of passagemath, or the whole of an undivided Sage."""
    if "sage.all" in sys.modules:
        return
    for name in f"sage.all__sagemath_{part}", "sage.all":
        if importlib.util.find_spec(name):
            importlib.import_module(name)
            return
    raise ImportError(f"this needs a part of Sage that is missing: pip install passagemath-{part}")


require_sage()
load("flint")
load("singular")

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.misc.latex import latex
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject

__all__ = [
    "AA",
    "GF",
    "QQ",
    "ZZ",
    "Infinity",
    "Multivariate",
    "NumberField",
    "PolynomialRing",
    "QQbar",
    "Ring",
    "SageObject",
    "Scalar",
    "Univariate",
    "Zmod",
    "latex",
    "load",
    "matrix",
    "pari",
]  # fmt: skip


def load_symbolic_ring() -> Ring:
    load("symbolics")
    return importlib.import_module("sage.symbolic.ring").SR

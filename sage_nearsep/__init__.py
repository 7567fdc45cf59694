r"""
Separate the variables on a plane algebraic curve, or prove that it cannot be done.

For a polynomial `p(x, y)`, the pairs of rational functions `f(x)`, `g(y)` with
`f = g` on the curve `p = 0` form a field `F(p)`. One pair generates it::

    sage: from sage_nearsep import NearSeparationProblem, near_separate
    sage: R.<x, y> = QQ[]
    sage: p = x*y - x - y - x^2*y^2
    sage: near_separate(p)
    ((x^3 + x - 1)/x^2, (y^3 + y - 1)/y^2)

For most curves only constants do, and the answer is ``None``::

    sage: near_separate(x^2 + 3*x*y + y^2) is None
    True

Either answer has a proof that can be stored and checked::

    sage: P = NearSeparationProblem(x^2*y^2 + 2*x*y - x - y + 1)
    sage: P.is_near_separable()
    False
    sage: P.certificate().verify()
    True

For the kernel of a lattice walk, the pairs are Tutte's invariants::

    sage: from sage_nearsep.walks import WalkModel
    sage: WalkModel("gessel").orbit_size()
    8

The public interface is what ``sage_nearsep`` and ``sage_nearsep.walks`` list in
``__all__``, and the methods of those objects whose names have no leading underscore.
"""

from typing import TYPE_CHECKING

from ._runtime.flint_loading import protect_flint
from ._runtime.lazy import exports, moved
from .errors import NotApplicableError, TooLargeError, UndecidedError

__version__ = "0.1.0"

protect_flint()

if TYPE_CHECKING:
    from .certificate import Certificate
    from .decoupling import decouple, decoupling_certificate
    from .ideals import separated_polynomials
    from .intersection import intersect_fields
    from .invariant_set import InvariantSet
    from .orbit import PoleOrbit
    from .problem import NearSeparationProblem
    from .separation import is_near_separated, near_separate

__all__ = [
    "Certificate",
    "InvariantSet",
    "NearSeparationProblem",
    "NotApplicableError",
    "PoleOrbit",
    "TooLargeError",
    "UndecidedError",
    "decouple",
    "decoupling_certificate",
    "intersect_fields",
    "is_near_separated",
    "near_separate",
    "separated_polynomials",
]

__getattr__, __dir__ = exports(
    __name__,
    Certificate="certificate",
    InvariantSet="invariant_set",
    NearSeparationProblem="problem",
    PoleOrbit="orbit",
    decouple="decoupling",
    decoupling_certificate="decoupling",
    intersect_fields="intersection",
    is_near_separated="separation",
    near_separate="separation",
    separated_polynomials="ideals",
)

# Stored pickles may name the contents of these modules by their former homes.
moved(
    __name__,
    {
        "_inputs": "_input",
        "_inputs.labels": "_input.labels",
        "_input.closure": "_algebra.closure",
        "_prose": "_output.prose",
        "walks._equations": "walks.equations",
        "walks._kernel_equation": "walks.kernel_equation",
        "walks._report": "walks._census.report",
    },
)

r"""
Decoupling: write a function on the curve as `f(x) - g(y)`.

::

    sage: from sage_nearsep import decouple
    sage: decouple("x*y", "x*y - x - y - x^2*y^2")
    ((x - 1)/x, 1/y)
"""

from typing import Any

from ._input.input_ring import InputRing
from ._input.reading import read_decoupling
from ._input.sources import Given
from ._input.values import in_ring
from ._output.functions import FunctionPair
from ._runtime.calls import protected
from ._runtime.deadline import Deadline
from ._search.decoupling import check_max_degree, decide_decoupling
from ._search.separation.solver import Verdict
from .certificate import Certificate


def _decided(
    r: Given, p: Given, variables: Given, timeout: float | None, max_degree: int | None
) -> tuple[InputRing, Verdict]:
    deadline, limit = Deadline(timeout), check_max_degree(max_degree)
    input_ring, _, curve, (function,) = read_decoupling(r, p, variables, deadline)
    return input_ring, decide_decoupling(curve, function, input_ring.names, deadline, limit)


@protected
def decouple(
    r: Any,
    p: Any,
    variables: Any = None,
    timeout: float | None = 60,
    max_degree: int | None = None,
    ring: Any = None,
) -> tuple[Any, Any] | None:
    r"""
    Return `(f, g)` with `r = f(x) - g(y)` on the curve `p = 0`, or ``None`` if none exist.

    The pair is unique up to an element of `F(p)`; the polynomial part of `g` has no
    constant term. Either answer is proved; see :func:`decoupling_certificate`. If `F(p)` is
    trivial, neither proof may be found, and :class:`~sage_nearsep.UndecidedError` is raised.

    INPUT:

    - ``r`` -- a rational function, in any form that ``p`` may have, without a pole along
      a component of the curve
    - ``p``, ``variables``, ``timeout`` -- as for :func:`~sage_nearsep.near_separate`; a
      repeated factor counts once
    - ``max_degree`` -- where `F(p)` is trivial, the degree of the largest ansatz for `f`
      and `g`; by default 100, or four times the number of poles of `r` if that is more
    - ``ring`` -- as for :func:`~sage_nearsep.near_separate`

    EXAMPLES::

        sage: from sage_nearsep import decouple
        sage: R.<x, y> = QQ[]
        sage: decouple(x*y, x^2 + x*y + y^2)
        (-x^2, y^2)
        sage: decouple(x*y, x^2 + y^2 - 1) is None
        True
        sage: decouple(1/(x - y), x^2 - y^2)
        Traceback (most recent call last):
        ...
        ValueError: r has a pole along the curve: its denominator shares a factor with p
    """
    input_ring, (_, pair) = _decided(r, p, variables, timeout, max_degree)
    return pair and FunctionPair(in_ring(input_ring, input_ring.halves(pair), ring))


@protected
def decoupling_certificate(
    r: Given,
    p: Given,
    variables: Given = None,
    timeout: float | None = 60,
    max_degree: int | None = None,
) -> Certificate:
    r"""
    Return the proof that `r` decouples on the curve `p = 0`, or that it does not.

    The arguments are those of :func:`decouple`.

    EXAMPLES::

        sage: from sage_nearsep import decoupling_certificate
        sage: p = "x^2*y^2 + 2*x*y - x - y + 1"
        sage: C = decoupling_certificate("x*y^2", p)
        sage: C.claim()
        'does not decouple'
        sage: C.verify(p, r="x*y^2"), C.verify(p, r="x*y")
        (True, False)
    """
    return Certificate(_decided(r, p, variables, timeout, max_degree)[1].record)

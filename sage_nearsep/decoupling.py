r"""
Decoupling: write a function on the curve as `f(x) - g(y)`.

::

    sage: from sage_nearsep import decouple
    sage: decouple("x*y", "x*y - x - y - x^2*y^2")
    ((x - 1)/x, 1/y)
"""

import numbers
from typing import Any

from ._input.reading import check_names, read_curve
from ._runtime.deadline import Deadline
from ._search.decoupling.search import search
from ._search.solver import decide


def decouple(
    r: Any, p: Any, variables: Any = None, timeout: float | None = 60, max_degree: int | None = None
) -> tuple[Any, Any] | None:
    r"""
    Return `(f, g)` with `r = f(x) - g(y)` on the curve `p = 0`, or ``None`` if none exist.

    The pair is unique up to an element of `F(p)`; the polynomial part of `g` has no
    constant term. If `F(p)` is not trivial, this is a complete decision. If it is trivial,
    a search widens, and raises :class:`~sage_nearsep.UndecidedError` if it finds nothing.

    INPUT:

    - ``r`` -- a rational function, in any form that ``p`` may have, without a pole along
      a component of the curve
    - ``p``, ``variables``, ``timeout`` -- as for :func:`~sage_nearsep.near_separate`; a
      repeated factor counts once
    - ``max_degree`` -- where `F(p)` is trivial, the degree of the largest ansatz for `f`
      and `g`; by default 100, or four times the number of poles of `r` if that is more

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
    deadline = Deadline(timeout)
    if max_degree is not None and not (isinstance(max_degree, numbers.Integral) and max_degree > 0):
        raise ValueError(f"max_degree must be a positive integer or None, not {max_degree!r}")
    input_ring, _, curve, ((top, bottom),) = read_curve(p, variables, deadline, [r])
    check_names(input_ring, curve, (top, bottom))
    curve = curve.radical(deadline)
    if any(deadline.guard(lambda: curve.polynomial.gcd(bottom), curve.is_heavy).degrees()[:2]):
        raise ValueError("r has a pole along the curve: its denominator shares a factor with p")
    if (not any(top.degrees()[:2]) and not any(bottom.degrees()[:2])) or not top:
        return input_ring.fraction(top, bottom), input_ring.ambient.zero()
    generator = decide(curve, input_ring.names, "fibres", deadline).pair
    pair = search(curve, (top, bottom), generator, max_degree and int(max_degree), deadline)
    return pair and input_ring.pair(pair)

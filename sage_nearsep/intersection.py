r"""
The intersection of two subfields of `K(z)`.

::

    sage: from sage_nearsep import intersect_fields
    sage: intersect_fields("z^2", "z^3")
    z^6
"""

from typing import Any, NamedTuple

from ._algebra.curve import Curve
from ._algebra.field import Field
from ._algebra.pencils import compose, normal_form
from ._input.reading import Quotient, read
from ._runtime.deadline import Deadline
from ._runtime.sage import PolynomialRing
from ._search.solver import decide
from .certificate import Certificate


class _Intersection(NamedTuple):
    generator: Any = None
    in_u: Any = None
    in_v: Any = None
    certificate: Certificate | None = None

    def __repr__(self) -> str:
        return f"(generator={self.generator}, in_u={self.in_u}, in_v={self.in_v}, certificate=...)"


def _traced_curve(field: Field, u: Quotient, v: Quotient) -> Curve:
    """Return a power of the equation of the curve (x, y) = (u(z), v(z))."""
    ring = PolynomialRing(field.constants, [*field.ring.variable_names(), "z"])
    x, y, *parameters, z = ring.gens()
    (a, b), (c, d) = ([q(z, z, *parameters) for q in h] for h in (u, v))
    equation = ring(a - x * b).resultant(ring(c - y * d), z)
    return Curve.of(field, field.ring({tuple(e)[:-1]: k for e, k in equation.dict().items()}))


def intersect_fields(
    u: Any, v: Any, variable: Any = None, timeout: float | None = 60, details: bool = False
) -> Any:
    r"""
    Return `w` with `K(u) \cap K(v) = K(w)`, or ``None`` if the intersection is proved to be `K`.

    `w` is in the normal form of :func:`~sage_nearsep.near_separate`.

    INPUT:

    - ``u``, ``v`` -- rational functions of one variable, in any form that
      :func:`~sage_nearsep.near_separate` reads
    - ``variable`` -- that variable, needed if there are parameters too
    - ``details`` -- if true, return a named tuple ``(generator, in_u, in_v, certificate)``
      with ``generator == in_u(u) == in_v(v)``. The certificate is that of the curve
      `(x, y) = (u(z), v(z))`; there is none if `u` or `v` is constant.

    EXAMPLES::

        sage: from sage_nearsep import intersect_fields
        sage: R.<z> = QQ[]
        sage: intersect_fields(z^2, z + 1/z, details=True)
        (generator=(z^4 + 1)/z^2, in_u=(x^2 + 1)/x, in_v=y^2 - 2, certificate=...)
        sage: intersect_fields(z^2, z^2 + z) is None
        True
        sage: intersect_fields(z^2, z^2 + z, details=True).certificate.verify()
        True
    """
    deadline = Deadline(timeout)
    input_ring, (first, second) = read([u, v], variable, deadline, count=1, leading=2)
    field = input_ring.field
    degrees = [max(q.degrees()[0] for q in h) if h[0] else 0 for h in (first, second)]
    found = _Intersection()
    if all(degrees):
        heavy = degrees[0] * degrees[1] * field.degree * 4**field.rank > 40
        curve = deadline.guard(lambda: _traced_curve(field, first, second), heavy)
        plane = input_ring.renamed("x", "y", keep_symbolic=False)
        record, pair = decide(
            curve.primitive(deadline).radical(deadline), plane.names, "fibres", deadline
        )
        found = _Intersection(certificate=Certificate(record))
        if pair:
            inner = field.gather(first[0], 0), field.gather(first[1], 0)
            raw = deadline.guard(lambda: compose(pair[0], inner), heavy)
            (w, f), (_, g) = normal_form(raw, pair[0]), normal_form(raw, pair[1])
            in_u, in_v = (
                input_ring.renamed(name, keep_symbolic=False).function(h, 0)
                for name, h in (("x", f), ("y", g))
            )
            found = _Intersection(input_ring.function(w, 0), in_u, in_v, found.certificate)
    return found if details else found.generator

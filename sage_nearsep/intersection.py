r"""
The intersection of two subfields of `K(z)`.

::

    sage: from sage_nearsep import intersect_fields
    sage: intersect_fields("z^2", "z^3")
    z^6
"""

from typing import Any, NamedTuple

from ._input.reading import read
from ._runtime.calls import protected
from ._runtime.deadline import Deadline
from ._search.intersection import intersect
from ._text.vocabulary import names_in_argument
from .certificate import Certificate


class _Intersection(NamedTuple):
    generator: Any = None
    in_u: Any = None
    in_v: Any = None
    certificate: Certificate | None = None

    def __repr__(self) -> str:
        return f"(generator={self.generator}, in_u={self.in_u}, in_v={self.in_v}, certificate=...)"


@protected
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
    if variable is not None and not all(map(str.isidentifier, names_in_argument(variable))):
        raise ValueError(
            f"intersect_fields takes two functions and then their variable, but {variable} is no "
            "variable; for three fields, intersect the result for two with the third"
        )
    deadline = Deadline(timeout)
    input_ring, fractions = read([u, v], variable, deadline, count=1, leading=2)
    field, found = input_ring.field, _Intersection()
    first, second = (
        (field.to_univariate(top, 0), field.to_univariate(bottom, 0)) for top, bottom in fractions
    )
    if all(h[0] and max(q.degree() for q in h) for h in (first, second)):
        names = input_ring.renamed("x", "y", keep_symbolic=False).names
        record, answer = intersect(field, first, second, names, deadline)
        found = _Intersection(certificate=Certificate(record))
        if answer:
            in_u, in_v = (
                input_ring.renamed(name, keep_symbolic=False).function(h, 0)
                for name, h in zip("xy", answer[1:])
            )
            found = _Intersection(input_ring.function(answer[0], 0), in_u, in_v, found.certificate)
    return found if details else found.generator

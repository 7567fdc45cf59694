r"""
Separated polynomials in an ideal of `K[x, y]`.

::

    sage: from sage_nearsep import separated_polynomials
    sage: R.<x, y> = QQ[]
    sage: separated_polynomials(R.ideal(x^2 + x*y + y^2))
    [(x^3, y^3)]
"""

from collections.abc import Sequence
from typing import Any

from ._input import statements
from ._input.input_ring import InputRing
from ._input.reading import read
from ._runtime.calls import protected
from ._runtime.deadline import Deadline
from ._runtime.sage import Multivariate
from ._search.ideals import algebra_generators, generators_for_sides

from sage.rings.ideal import Ideal_generic


def _export(input_ring: InputRing, pair: Sequence[Sequence[Multivariate]]) -> tuple[Any, Any]:
    """Return a pair in the user's ring."""
    answer = input_ring.polynomial(*pair[0]), input_ring.polynomial(*pair[1])
    if input_ring.is_symbolic or input_ring.ambient not in [q.parent() for q in answer]:
        return answer
    # The user's ring lacks some denominators, and a multiple of the pair generates as well.
    field, ((f, a), (g, b)) = input_ring.field, pair
    a, b = field.cancel(a, b)
    terms = field.to_terms(f * b, g * a)
    first, second = (input_ring.polynomial(field.to_polynomial(t), field.ring.one()) for t in terms)
    return first, second


@protected
def separated_polynomials(
    I: Any,  # noqa: E741
    variables: Any = None,
    timeout: float | None = 60,
) -> list[tuple[Any, Any]]:
    r"""
    Return generators of the algebra of polynomial pairs `(f(x), g(y))` with `f - g \in I`.

    The algebra is one over the coefficient field, with the unit `(1, 1)`; so the empty list
    means that only constants occur. Factors in one variable are not dropped here. For an
    ideal of dimension 0 the list need not be minimal.

    INPUT:

    - ``I`` -- an ideal, a list of its generators or one generator, in any form that
      :func:`~sage_nearsep.near_separate` reads; or one string such as ``"{x^2 - y, x y}"``
    - ``variables``, ``timeout`` -- as there; with several variables on a side, the ideal must
      be principal

    EXAMPLES::

        sage: from sage_nearsep import separated_polynomials
        sage: R.<x, y> = QQ[]
        sage: separated_polynomials(R.ideal(x - y) * R.ideal(x, y))
        [(x^2, y^2), (x^3, y^3)]
        sage: separated_polynomials(["x^2 - 2", "y - x"])
        [(x, y), (x^2 - 2, 0), (x^3 - 2*x, 0), (0, y^2 - 2), (0, y^3 - 2*y)]
        sage: separated_polynomials("a^2*b^2 + a*b*c + c^2", "a b | c")
        [(a^3*b^3, c^3)]
        sage: separated_polynomials(x*y - 1)
        []
    """
    deadline = Deadline(timeout)
    if isinstance(I, Ideal_generic):
        values = list(I.gens()) or [I.ring().zero()]
    elif isinstance(I, str):
        values = statements.generators(I)
    else:
        values = list(I) if isinstance(I, (list, tuple)) else [I]
    input_ring, fractions = read(
        values or [0], variables, deadline, leading=len(values), plane=False, equations=len(values)
    )
    if len(input_ring.names.variables) < 2:
        raise ValueError("the generators have fewer than two variables; pass variables=('x', 'y')")
    if any(input_ring.field.involves(bottom, 0, 1) for _, bottom in fractions):
        raise ValueError(
            "a generator has a variable in its denominator; an ideal needs polynomials"
        )
    field, polynomials = input_ring.field, [top for top, _ in fractions if top]
    if not input_ring.names.is_plane:
        pairs: Sequence[Any] = generators_for_sides(input_ring, polynomials, deadline)
    else:
        found = algebra_generators(input_ring, polynomials, deadline)
        pairs = [
            [(*field.to_multivariate([q, q**0], k),) for k, q in enumerate(pair)] for pair in found
        ]
    return [_export(input_ring, pair) for pair in pairs]

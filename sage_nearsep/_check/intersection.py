"""The intersection of K(u) and K(v) is F(p), for the curve p that (u(z), v(z)) traces.

A function of z is given as one of x.
"""

import itertools
from collections.abc import Sequence

from .._arith.failures import require
from .._arith.field import FlintField, Polynomial, degree, to_terms
from .._arith.meter import Meter
from .._arith.terms import Terms, TermsFraction, X, Y, degree_in
from .curve import composed, is_squarefree
from .kinds import Generator
from .record import Record


def _interpolated(values: dict[int, Polynomial], variable: Polynomial, side: int) -> Polynomial:
    """Newton's method."""
    total, nodes = variable * 0, variable**0
    for node, value in values.items():
        total += nodes * (value - total.subs({side: node})) / nodes.subs({side: node})
        nodes *= variable - node
    return total


def traced_curve(field: FlintField, u: TermsFraction, v: TermsFraction) -> Terms:
    """Return a power of the curve's equation, for u and v in lowest terms."""
    wide = FlintField(
        field.modulus, field.parameter_count + 1, field.meter
    )  # the last parameter is z
    a, b, c, d = (wide.polynomial({(0, *e[1:], e[X]): k for e, k in q.items()}) for q in (*u, *v))
    z, gens = 2 + wide.parameter_count, wide.ring.gens()
    m, n = degree_in(X, *u), degree_in(X, *v)

    def pencil(top: Polynomial, bottom: Polynomial, size: int, count: int) -> dict[int, Polynomial]:
        members = ((k, top - k * bottom) for k in itertools.count())
        return dict(itertools.islice(((k, q) for k, q in members if degree(q, z) == size), count))

    if b.is_constant() or d.is_constant():
        resultant = wide.resultant(a - gens[X] * b, c - gens[Y] * d, z)
    else:  # FLINT is far faster with numbers for x and y
        seconds, columns = pencil(c, d, n, m + 1), {}
        for k, first in pencil(a, b, m, n + 1).items():
            values = {j: wide.resultant(first, second, z) for j, second in seconds.items()}
            columns[k] = _interpolated(values, gens[Y], Y)
        resultant = _interpolated(columns, gens[X], X)
    return {e[:-1]: k for e, k in to_terms(resultant).items()}


def check(
    record: Record,
    u: TermsFraction,
    v: TermsFraction,
    answer: Sequence[TermsFraction],
    meter: Meter,
) -> None:
    """The answer is empty for a trivial intersection, or else w, F, G with w = F(u) = G(v)."""
    record.check(meter)
    field = record.field(meter)
    p, traced = field.polynomial(record.polynomial), field.polynomial(traced_curve(field, u, v))
    require(
        not traced.is_zero() and field.divides(p, traced) and is_squarefree(field, p),
        "the certificate is not about the curve that u and v trace",
    )
    if not isinstance(record.proof, Generator):
        require(not answer, "the intersection is trivial")
        return
    w, in_u, in_v = answer
    top, bottom = map(field.polynomial, w)
    for outer, inner in (in_u, u), (in_v, v):
        a, b = composed(field, outer, X, inner)
        require(field.product(a, bottom) == field.product(b, top), "w is not in both fields")
    require(
        not field.proportional(top, bottom)
        and degree_in(X, *in_u) <= degree_in(X, *record.proof.f),
        "w does not generate the intersection",
    )

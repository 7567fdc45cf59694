"""The intersection of K(u) and K(v), for two rational functions of one variable.

The point (u(z), v(z)) traces a curve p = 0, whose equation is a resultant. An element F(u) = G(v)
of the intersection is the same as a pair (F, G) in F(p). So the solver for curves decides.
"""

import dataclasses
from functools import partial

from .._algebra.curve import Curve
from .._algebra.field import Field, UnivariateFraction
from .._algebra.pencils import compose, degree, normal_form
from .._arith.field import to_terms
from .._arith.meter import run
from .._arith.names import Names
from .._arith.terms import PARAMETERS, Terms
from .._check import intersection as checked
from .._check.curve import StatedDeflation
from .._check.kinds import Generator
from .._check.record import Record
from .._runtime import limits
from .._runtime.deadline import Deadline
from .separation.solver import decide


def _height(fraction: tuple[Terms, Terms]) -> int:
    """Return the greatest exponent of a parameter."""
    return max(max(e[PARAMETERS], default=0) for terms in fraction for e in terms)


def _through(
    field: Field, record: Record, changes: list[UnivariateFraction], pair: list[UnivariateFraction]
) -> Record:
    """Return the certificate for the curve in the coordinates before two Moebius changes."""
    exact, inner = field.flint, list(changes)
    polynomial = exact.polynomial(record.polynomial)
    for side, change in enumerate(changes):
        top, bottom = map(exact.polynomial, field.to_fraction(change, side))
        polynomial = exact.homogeneous_value(exact.coefficients(polynomial, side), (top, bottom))
        if record.deflation:
            parts = (record.deflation.u, record.deflation.v)[side]
            a, b = (field.to_univariate(field.to_polynomial(q), side) for q in parts)
            inner[side] = compose((a, b), change)
    small = (record.deflation or record).polynomial
    deflation = StatedDeflation(
        field.to_fraction(inner[0], 0), field.to_fraction(inner[1], 1), small
    )
    proof = record.proof
    if isinstance(proof, Generator):
        f, g = (field.to_fraction(h, side) for side, h in enumerate(pair))
        proof = dataclasses.replace(proof, f=f, g=g)
    return Record(record.modulus, record.names, to_terms(polynomial), proof, deflation)


def intersect(
    field: Field, u: UnivariateFraction, v: UnivariateFraction, names: Names, deadline: Deadline
) -> tuple[Record, list[UnivariateFraction]]:
    """Return the curve's certificate, with w, F and G if the intersection is K(F(u) = G(v))."""
    given = field.to_fraction(u, 0), field.to_fraction(v, 0)
    traced, changes = given, []
    if _height(given[0]) * degree(v) + _height(given[1]) * degree(u) > limits.DEGREE:
        # The normal forms generate the same fields, often with far lower powers of a parameter.
        z = field.univariate_ring.gen(), field.univariate_ring.one()
        (a, first), (b, second) = normal_form(u, z), normal_form(v, z)
        traced, changes = (field.to_fraction(a, 0), field.to_fraction(b, 0)), [first, second]
    heavy = degree(u) * degree(v) * field.degree * 4**field.parameter_count > 40
    terms = deadline.guard(partial(checked.traced_curve, field.flint, *traced), heavy)
    curve = Curve.of(field, field.to_polynomial(terms)).primitive(deadline).radical(deadline)
    record, pair = decide(curve, names, "fibres", deadline)

    def finish() -> tuple[Record, list[UnivariateFraction]]:
        outer = list(map(compose, pair or (), changes)) if changes else list(pair or ())
        whole = _through(field, record, changes, outer) if changes else record
        if not outer:
            return whole, []
        raw = compose(outer[0], u)
        (w, f), (_, g) = normal_form(raw, outer[0]), normal_form(raw, outer[1])
        return whole, [w, f, g]

    whole, answer = deadline.guard(finish, heavy)
    stated = [field.to_fraction(h, 0) for h in answer]
    run(partial(checked.check, whole, *given, stated), deadline)
    return whole, answer

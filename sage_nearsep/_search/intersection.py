"""The intersection of K(u) and K(v), from the curve that u and v trace."""

import dataclasses
from functools import partial

from .._algebra.curve import Curve
from .._algebra.field import Field, Fraction
from .._algebra.pencils import compose, degree, normal_form
from .._check import intersection as checked
from .._check.claims import run
from .._check.curve import Deflation
from .._check.field import to_terms
from .._check.kinds import Generator
from .._check.record import Names, Record
from .._check.terms import A, Terms
from .._runtime import limits
from .._runtime.deadline import Deadline
from .solver import decide


def _height(fraction: tuple[Terms, Terms]) -> int:
    """Return the greatest exponent of a parameter."""
    return max(max(e[A + 1 :], default=0) for terms in fraction for e in terms)


def _through(field: Field, record: Record, changes: list[Fraction], pair: list[Fraction]) -> Record:
    """Return the certificate for the curve in the coordinates before two Moebius changes."""
    exact, inner = field.exact, list(changes)
    polynomial = exact.polynomial(record.polynomial)
    for side, change in enumerate(changes):
        top, bottom = map(exact.polynomial, field.to_fraction(change, side))
        polynomial = exact.homogeneous_value(exact.coefficients(polynomial, side), (top, bottom))
        if record.deflation:
            parts = (record.deflation.u, record.deflation.v)[side]
            a, b = (field.gather(field.to_polynomial(q), side) for q in parts)
            inner[side] = compose((a, b), change)
    small = (record.deflation or record).polynomial
    deflation = Deflation(field.to_fraction(inner[0], 0), field.to_fraction(inner[1], 1), small)
    proof = record.proof
    if isinstance(proof, Generator):
        f, g = (field.to_fraction(h, side) for side, h in enumerate(pair))
        proof = dataclasses.replace(proof, f=f, g=g)
    return Record(record.modulus, record.names, to_terms(polynomial), proof, deflation)


def intersect(
    field: Field, u: Fraction, v: Fraction, names: Names, deadline: Deadline
) -> tuple[Record, list[Fraction]]:
    """Return the curve's certificate, with w, F and G if the intersection is K(F(u) = G(v))."""
    given = field.to_fraction(u, 0), field.to_fraction(v, 0)
    traced, changes = given, []
    if _height(given[0]) * degree(v) + _height(given[1]) * degree(u) > limits.DEGREE:
        # The normal forms generate the same fields, often with far lower powers of a parameter.
        z = field.line.gen(), field.line.one()
        (a, first), (b, second) = normal_form(u, z), normal_form(v, z)
        traced, changes = (field.to_fraction(a, 0), field.to_fraction(b, 0)), [first, second]
    heavy = degree(u) * degree(v) * field.degree * 4**field.rank > 40
    terms = deadline.guard(partial(checked.traced_curve, field.exact, *traced), heavy)
    curve = Curve.of(field, field.to_polynomial(terms)).primitive(deadline).radical(deadline)
    record, pair = decide(curve, names, "fibres", deadline)

    def finish() -> tuple[Record, list[Fraction]]:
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

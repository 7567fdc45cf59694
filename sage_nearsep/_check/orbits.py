"""Orbits, exactly and modulo a prime.

A value of x and a value of y are neighbours if they form a point of the curve, and an orbit is a
set of values that is connected by this relation. A set of values is given by a polynomial with
these roots, where a constant stands for infinity. Its neighbours are the roots of a resultant.
Lemmas 8, 10 and 11 need only that an orbit modulo a prime has more values than some bound.
"""

from collections import deque

from flint import nmod_poly

from .._arith.failures import require
from .._arith.field import Polynomial, degree
from .._arith.meter import Meter
from .._arith.places import Place
from .._arith.terms import Terms, X, Y, degree_in
from .curve import StatedCurve


def values(curve: StatedCurve, terms: Terms, side: int) -> Polynomial:
    degree_in(side, terms)
    return curve.field.polynomial(terms)


def first_value(curve: StatedCurve, start: Terms) -> Polynomial:
    """Return the polynomial of one value of x; after a deflation, that of its image under u."""
    field = curve.field
    require(degree_in(X, start) <= 1, "the start is not one value")
    form = field.polynomial(start)
    if not curve.deflation:
        return form
    u, (constant, slope, *_) = curve.deflation.u, [*field.coefficients(form, X), form * 0]
    top, bottom = (
        field.substituted(field.polynomial(q), X, (-constant, slope), degree_in(X, *u)) for q in u
    )
    return bottom * field.ring.gen(X) - top


def neighbours(curve: StatedCurve, form: Polynomial, side: int) -> tuple[Polynomial, bool]:
    """Return a polynomial for the finite neighbours of a set, and whether infinity is one."""
    field, p, size = curve.field, curve.polynomial, degree(form, side)
    found = field.resultant(p, form, side) if size else field.leading(p, side)
    return found, degree(found, 1 - side) < max(size, 1) * curve.bidegree[1 - side]


def outgrows(curve: StatedCurve, place: Place, start: list[int], bounds: tuple[int, int]) -> bool:
    """Whether an orbit modulo l has more values of x, or of y, than the bounds allow.

    ``start`` has the coefficients of its first value's polynomial. Modulo l the curve must keep
    its bidegree and have no factor in one variable.
    """
    prime, meter = place.prime, curve.field.meter
    table = curve.field.image(curve.terms, place)
    meter.spend(len(table) * len(table[0]) * Meter.PYTHON_STEP)
    # rows[X][i] is the coefficient of x^i, a polynomial in y; rows[Y] likewise.
    rows = [[nmod_poly(list(row), prime) for row in t] for t in (table, zip(*table))]
    for coefficients in rows:
        common = coefficients[-1]
        require(not common.is_zero(), "the bidegree drops modulo the prime")
        for row in coefficients:
            common = common.gcd(row) if common.degree() else common
        require(common.degree() == 0, "modulo the prime there is a factor in one variable")

    one, first = nmod_poly([1], prime), nmod_poly([c % prime for c in start], prime)
    require(not first.is_zero(), "the start vanishes modulo the prime")
    seen, has_infinity, queue = [first, one], [first.degree() == 0, False], deque([(X, first)])
    while all(seen[side].degree() + has_infinity[side] <= bounds[side] for side in (X, Y)):
        if not queue:
            return False
        side, layer = queue.popleft()
        if curve.bidegree[1 - side] * layer.degree() > 100 and layer.degree() <= 200:
            # A small factor is far cheaper to cross, and often has neighbours enough.
            meter.spend(layer.degree() ** 3)
            layer, *rest = sorted((q for q, _ in layer.factor()[1]), key=nmod_poly.degree)
            queue.extendleft((side, q) for q in reversed(rest))
        found, other = _cross(layer, rows[side], meter), 1 - side
        size = max(layer.degree(), 1) * curve.bidegree[other]
        if found.degree() < size and not has_infinity[other]:
            has_infinity[other] = True
            queue.append((other, one))
        meter.spend(10 * (size + seen[other].degree()) + 50 * Meter.PYTHON_STEP)
        found //= found.gcd(found.derivative())
        found //= found.gcd(seen[other])
        if found.degree() > 0:
            seen[other] *= found
            queue.append((other, found))
    return True


def _cross(layer: nmod_poly, rows: list[nmod_poly], meter: Meter) -> nmod_poly:
    """Return the resultant in z of ``layer`` and the sum of rows[i] z^i."""
    if layer.degree() == 0:
        return rows[-1]
    prime, layer = layer.modulus(), layer * layer.leading_coefficient() ** -1
    size = layer.degree() * max(row.degree() for row in rows)
    total, nodes = nmod_poly([], prime), nmod_poly([1], prime)
    if layer.degree() == 1:
        meter.spend(len(rows) * (size + 2 * Meter.PYTHON_STEP))
        for row in reversed(rows):
            total = row - total * layer[0]
        return total
    require(size < prime, "the prime is too small for the orbit")
    meter.spend(size * (2 * size + len(rows) * (len(rows) + Meter.PYTHON_STEP)))
    for node in range(size + 1):  # Newton's interpolation
        sample = layer.resultant(nmod_poly([row(node) for row in rows], prime))
        total += nodes * ((sample - total(node)) / nodes(node))
        nodes *= nmod_poly([-node, 1], prime)
    return total

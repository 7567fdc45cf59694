"""A curve modulo a word-size prime, and orbits on it.

A set of values is kept as the polynomial with these roots, so no field extension is needed. An
orbit grows layer by layer, and each layer consists of the new neighbours of the last. The checker
finds neighbours by a resultant. ``cross`` finds them by a linear recurrence, whose cost follows the
number of new values; doc/contributing.rst has the measured difference.
"""

from collections.abc import Sequence

from .._arith.places import Place, residues
from .._arith.terms import Terms
from .._runtime import limits, work
from .._runtime.deadline import Deadline, Search
from .._runtime.sage import ZZ, PolynomialRing, Ring, Scalar, Univariate, pari
from .primes import Random, Unlucky, line
from .recurrences import PowerRecurrence

_INTEGRAL = PolynomialRing(ZZ, "z")


class OrbitTooLarge(Exception):
    """An orbit has more values than a generator may have poles."""


def _from_list(ring: Ring, entries: Sequence[int]) -> Univariate:
    """``ring(entries)`` makes a Sage number of each entry, which takes five times as long."""
    return ring.element_class(ring, _INTEGRAL.element_class(_INTEGRAL, list(entries)))


class Image:
    """A polynomial in x and y modulo a place.

    ``sides[0]`` lists the coefficients of the powers of y as polynomials in x, and
    ``sides[1]`` lists those of the powers of x as polynomials in y.
    """

    def __init__(self, rows: Sequence[Sequence[int]], prime: int) -> None:
        self.prime = prime
        self.ring = ring = line(prime)
        self.sides = [[_from_list(ring, row) for row in table] for table in (zip(*rows), rows)]

    @classmethod
    def of(cls, terms: Terms, place: Place) -> "Image":
        """Reduce a polynomial at a place where it keeps its bidegree."""
        image = cls(residues(terms, place, place.prime), place.prime)
        if not (image.sides[0][-1] and image.sides[1][-1]):
            raise Unlucky
        return image

    def fibre(self, side: int, value: Scalar) -> Univariate:
        """Return p(value, y) for side 0, and p(x, value) for side 1."""
        value = self.ring.base_ring()(value)
        return self.ring([column(value) for column in self.sides[side]])

    def inverted(self, centre: int) -> "Image":
        """Return the curve in the coordinates 1/(x - centre) and 1/(y - centre)."""
        image = self
        for _ in range(2):
            degree = len(image.sides[1]) - 1
            moved = [invert(column, degree, centre) for column in image.sides[0]]
            image = Image([q.padded_list(degree + 1) for q in moved], self.prime)
        return image


def invert(form: Univariate, degree: int, centre: int) -> Univariate:
    """Return a binary form of the given degree in the coordinate 1/(z - centre)."""
    return form(form.parent().gen() + centre).reverse(degree)


def revert(form: Univariate, centre: int) -> tuple[Univariate, bool]:
    """Undo :func:`invert`; return the finite part, and whether infinity is a root."""
    return form.reverse()(form.parent().gen() - centre).monic(), not form[0]


def inverse(value: Univariate, modulus: Univariate) -> Univariate:
    gcd, result, _ = value.xgcd(modulus)
    if gcd.degree() != 0:
        raise Unlucky
    return result * ~gcd[0]


def radical(polynomial: Univariate) -> Univariate:
    return polynomial // polynomial.gcd(polynomial.derivative())


def kernel(rows: Sequence[Sequence[Scalar]], prime: int) -> list[list[int]]:
    """Return a basis of the right kernel; each vector ends in 1, 0, ..., 0, in echelon form."""
    entries = [int(entry) for row in rows for entry in row]
    system = pari.matrix(len(rows), len(rows[0]), entries) * pari.Mod(1, prime)
    return [[int(entry) for entry in column] for column in system.matker().lift()]


def resultant(first: Image, second: Image, side: int) -> Univariate:
    """Return the polynomial in x (side 0) or in y for the common points of two curves."""
    one = pari.Mod(1, first.prime)
    a, b = (
        pari.Polrev(
            [pari.Polrev([int(c) for c in q.list()] or [0], "y") for q in image.sides[side]]
        )
        * one
        for image in (first, second)
    )
    return first.ring([int(c) for c in a.polresultant(b, "x").liftall().Pol("y").Vecrev()])


def pade(modulus: Univariate, value: Univariate) -> Search[tuple[Univariate, Univariate] | None]:
    """Find a fraction congruent to ``value`` with at least one condition to spare.

    On random data each of Euclid's quotients is linear, so a larger one marks the answer.
    """
    ring = modulus.parent()
    r0, r1, t0, t1 = modulus, value, ring.zero(), ring.one()
    if not value:
        return value, t1
    while r1:
        degree = r1.degree()
        if r0.degree() - degree >= 2:
            return r1, t1
        quotient, remainder = r0.quo_rem(r1)
        r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
        if degree % 64 == 63:
            yield work.PARI_CALL + degree
    return None


def cross(
    image: Image,
    side: int,
    layer: Univariate,
    known: Univariate,
    rng: Random,
    expected: int | None = None,
) -> Search[Univariate]:
    """Return the monic squarefree polynomial of the neighbours of a layer, less those known.

    The neighbours are the eigenvalues of y on F[x, y]/(layer, p). A random linear form
    takes the powers of y to a sequence with just these characteristic roots, so the cost
    follows the number of neighbours and not the far larger degree of the resultant.
    """
    ring, columns = image.ring, image.sides[side]
    size, n = layer.degree(), len(columns) - 1
    if size == 1:
        found = image.fibre(side, -layer[0])
        if found.degree() < n:
            raise Unlucky
        yield work.small_steps(8 + n)
    else:
        scale = -inverse(columns[-1], layer)
        weights = [column * scale % layer for column in columns[:-1]]
        window = [_from_list(ring, rng.values(size, image.prime))]
        for _ in range(n - 1):
            window.append(window[-1] * window[0] % layer)
        # The top coefficient modulo the layer weighs every root; the constant one may not.
        sequence = PowerRecurrence(weights, window, layer)
        skip, sieve = known.degree(), known.reverse()
        likely = size * (n - 1) if expected is None else min(expected, size * (n - 1))
        count = 2 * likely + 1 if expected is not None or likely <= 4 else 3
        while True:
            yield from sequence.extend(skip + count)
            series = (_from_list(ring, sequence.tops) * sieve).shift(-skip).truncate(count)
            fraction = yield from pade(ring.one().shift(count), series)
            yield work.conversion(count)
            if fraction:
                top, bottom = fraction
                found = bottom.reverse(max(bottom.degree(), top.degree() + 1))
                break
            if count > 2 * limits.GENERATOR_DEGREE:
                raise OrbitTooLarge
            count = max(count * 3 // 2 + 1, 2 * max(size, n) + 3)
    found = radical(found)
    return (found // found.gcd(known)).monic()


def orbit(
    image: Image,
    start: Univariate,
    rng: Random,
    deadline: Deadline,
    sizes: Sequence[int] | None = None,
) -> Search[list[Univariate]]:
    """Return the two sides of the orbit of the roots of ``start``, given on the x side.

    With ``sizes`` the growth stops as soon as the sides have those sizes. An orbit beyond
    the limit on a generator's degree raises ``OrbitTooLarge``.
    """
    before = image.ring.one()
    forms, layer, side = [start, before], start, 0
    while layer.degree() > 0:
        reached = [form.degree() for form in forms]
        if sizes is None:
            missing = None
            deadline.tried["values in the largest orbit modulo a prime"] = max(reached)
            if max(reached) > limits.GENERATOR_DEGREE:
                raise OrbitTooLarge
        elif reached == sizes:
            break
        elif (missing := sizes[1 - side] - reached[1 - side]) <= 0:
            raise Unlucky
        # The neighbours of a layer lie in the layer before it and in the one after it.
        before, layer = layer, (yield from cross(image, side, layer, before, rng, missing))
        side = 1 - side
        forms[side] *= layer
    return forms

"""The paper's Algorithm 1: an orbit over the coefficient field.

Conjugate values lie in the orbit together. So the orbit is kept as a list of irreducible
polynomials, and no algebraic number is ever needed. The neighbours of one polynomial's roots are
the roots of its resultant with p, whose factors join the list.
"""

from functools import partial
from typing import NamedTuple

from ..._algebra import modular
from ..._algebra.curve import Curve
from ..._algebra.field import Field, Pair, UnivariateFraction
from ..._algebra.pencils import degree
from ..._algebra.primes import Random, Unlucky
from ..._arith.places import Place, residues
from ..._arith.terms import Terms
from ..._check import orbits
from ..._runtime import work
from ..._runtime.deadline import Deadline, Search
from ..._runtime.sage import Scalar, Univariate


class ConjugateValues(NamedTuple):
    """Conjugate values of x (side 0) or of y: the roots of a monic irreducible polynomial.

    The polynomial 1 stands for infinity.
    """

    side: int
    polynomial: Univariate

    @property
    def is_infinity(self) -> bool:
        return bool(self.polynomial.degree() == 0)

    @property
    def size(self) -> int:
        return max(int(self.polynomial.degree()), 1)

    def terms(self, field: Field) -> Terms:
        return field.to_terms(*field.to_multivariate([self.polynomial], self.side))[0]


def split(
    field: Field, side: int, form: Univariate, size: int
) -> list[tuple[ConjugateValues, int]]:
    """Return the classes of roots of a binary form of the given degree, with multiplicities."""
    found = [(ConjugateValues(side, factor), power) for factor, power in field.factor(form)]
    if form.degree() < size:
        found.insert(
            0, (ConjugateValues(side, field.univariate_ring.one()), int(size - form.degree()))
        )
    return found


def fibre_of(field: Field, pair: Pair, start: ConjugateValues) -> list[tuple[ConjugateValues, int]]:
    """Return the values with multiplicities at which f and g equal f(start)."""
    top, bottom = value_at(pair[0], start)
    return [
        item
        for side, h in enumerate(pair)
        for item in split(field, side, h[0] * bottom - h[1] * top, degree(h))
    ]


def value_at(f: UnivariateFraction, start: ConjugateValues) -> tuple[Scalar, Scalar]:
    """Return a numerator and a denominator of f at one value."""
    d = degree(f)
    top, bottom = (q[d] if start.is_infinity else q(-start.polynomial[0]) for q in f)
    return top, bottom


def neighbour_classes(curve: Curve, values: ConjugateValues) -> list[tuple[ConjugateValues, int]]:
    """Cross the curve: return the factors of the resultant of p and the values."""
    field, side = curve.field, values.side
    if values.is_infinity:
        form = curve.sides[1 - side][-1]
    elif values.size == 1:  # a substitution spares the conversions of a resultant
        form = field.univariate_ring(
            [column(-values.polynomial[0]) for column in curve.sides[side]]
        )
    else:
        found, _ = orbits.neighbours(
            curve.stated, field.flint.polynomial(values.terms(field)), side
        )
        form = field.to_univariate(field.from_flint(found), 1 - side)
    return split(field, 1 - side, form, values.size * curve.bidegree[1 - side])


class ExactOrbit:
    """The part of an orbit that is known. ``links[k]`` holds the neighbours of ``classes[k]``."""

    def __init__(self, curve: Curve, start: ConjugateValues) -> None:
        self.curve = curve
        self.classes = [start]
        self.links: list[dict[int, int]] = []

    @property
    def is_closed(self) -> bool:
        return len(self.links) == len(self.classes)

    def sizes(self) -> list[int]:
        return [sum(v.size for v in self.classes if v.side == side) for side in (0, 1)]

    def next_cost(self) -> int:
        """Return the degree of the next resultant."""
        values = self.classes[len(self.links)]
        return values.size * self.curve.bidegree[1 - values.side]

    def grow(self, deadline: Deadline) -> None:
        """Cross the curve from one more class. An interruption loses nothing."""
        values, field = self.classes[len(self.links)], self.curve.field
        heavy = (
            self.next_cost() * field.degree * 8**field.parameter_count > 60 or len(self.links) > 40
        )
        link = {}
        for found, power in deadline.guard(partial(neighbour_classes, self.curve, values), heavy):
            if found not in self.classes:
                self.classes.append(found)
            link[self.classes.index(found)] = power
        self.links.append(link)

    def adopt(self, classes: list[ConjugateValues]) -> None:
        """Take the whole orbit from elsewhere. New links may be too many and have no weights."""
        self.classes += [values for values in classes if values not in self.classes]
        self.links += [
            {k: 0 for k, other in enumerate(self.classes) if other.side != values.side}
            for values in self.classes[len(self.links) :]
        ]

    def chain(self, index: int) -> list[ConjugateValues]:
        """Return a path of classes from the start, which is left out, to the given one."""
        path = []
        while index:
            path.append(self.classes[index])
            index = next(k for k, link in enumerate(self.links) if index in link)
        return path[::-1]


def modulo_prime(
    orbit: ExactOrbit, place: Place, rng: Random, deadline: Deadline
) -> Search[list[tuple[Univariate, bool]]]:
    """Return for x and y the polynomial of the finite values, and whether infinity is one."""
    curve = orbit.curve
    image = modular.Image.of(curve.terms, place)
    rows = residues(orbit.classes[0].terms(curve.field), place, place.prime)
    # In random coordinates no value of the orbit lies at infinity.
    centre = rng.randrange(place.prime)
    start = modular.invert(image.ring([row[0] for row in rows]), 1, centre)
    if start.degree() != 1:
        raise Unlucky
    forms = yield from modular.orbit(image.inverted(centre), start.monic(), rng, deadline)
    return [modular.revert(form, centre) for form in forms]


def close(orbit: ExactOrbit, rng: Random, deadline: Deadline) -> Search[ExactOrbit | None]:
    """Grow an orbit until it closes.

    The coefficients of an infinite orbit explode. So exact work starts only once the orbit
    has closed modulo a prime, and pauses if it outgrows that image.
    """
    while not orbit.is_closed:
        try:
            forms = yield from modulo_prime(orbit, rng.place(orbit.curve.field), rng, deadline)
        except Unlucky:
            continue
        except modular.OrbitTooLarge:
            return None
        bounds = [form.degree() + has_infinity for form, has_infinity in forms]
        while not orbit.is_closed and all(a <= b for a, b in zip(orbit.sizes(), bounds)):
            orbit.grow(deadline)
            deadline.tried["classes of the exact orbit"] = len(orbit.classes)
            yield work.EXACT_STEP
    return orbit

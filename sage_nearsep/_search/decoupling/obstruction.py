"""A proof that r does not decouple, from one orbit modulo a prime.

If r = f - g, the values of r on a finite orbit are differences of a function of x and a
function of y. That survives reduction as long as no two values of x or of y meet and r
stays finite. The manual has the proof.
"""

from typing import NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.field import Pair
from ..._algebra.modular import Image, inverse, kernel, resultant
from ..._algebra.pencils import degree
from ..._algebra.primes import Random, Unlucky
from ..._check.places import Place, residues
from ..._check.terms import Terms
from ..._runtime import work
from ..._runtime.deadline import Search
from ..._runtime.sage import Univariate


class Function(NamedTuple):
    """A rational function of x and y."""

    top: Terms
    bottom: Terms

    def images(self, place: Place) -> tuple[Image, Image]:
        """Return the numerator and the denominator, padded to their common bidegree."""
        tables = [residues(terms, place, place.prime) for terms in self]
        m, n = max(map(len, tables)), max(len(table[0]) for table in tables)
        top, bottom = (
            Image([[*row, *[0] * (n - len(row))] for row in t + [[]] * (m - len(t))], place.prime)
            for t in tables
        )
        if not any(bottom.sides[0]):
            raise Unlucky
        return top, bottom


def is_obstructed(curve: Curve, r: Function, pair: Pair, rng: Random) -> Search[bool]:
    """Whether a random fibre of the generator refutes r = f - g. ``False`` proves nothing."""
    field, place = curve.field, rng.place(curve.field)
    image, value = Image.of(curve.terms, place), rng.randrange(place.prime)
    ring, (top, bottom), forms = image.ring, r.images(place), []
    for side, h in enumerate(pair):
        a, b = Function(*field.to_terms(*field.spread(h, side))).images(place)
        form = a.sides[side][0] - value * b.sides[side][0]
        if form.degree() != degree(h) or form.gcd(form.derivative()).degree():
            raise Unlucky
        forms.append(form)
    xs, ys = forms
    inverse(resultant(image, bottom, 0), xs)  # so r is finite on the orbit
    *lower, leading = image.sides[0]
    scale = -inverse(leading, xs)
    recurrence = [column * scale % xs for column in lower]

    # A function on the orbit is a polynomial in y, of degree below deg_y(p), modulo xs.
    def times_y(function: list[Univariate]) -> list[Univariate]:
        return [(a + function[-1] * c) % xs for a, c in zip([0, *function], recurrence)]

    def restricted(polynomial: Image) -> list[Univariate]:
        function = [ring.zero()] * len(lower)
        for column in reversed(polynomial.sides[0]):
            function = times_y(function)
            function[0] = (function[0] + column) % xs
        return function

    along_x, along_y = [restricted(bottom)], [restricted(bottom)]
    for _ in range(xs.degree() - 1):
        along_x.append([q.shift(1) % xs for q in along_x[-1]])
    for _ in range(ys.degree() - 1):
        along_y.append(times_y(along_y[-1]))
    vectors = []
    for function in [*along_x, *along_y, restricted(top)]:
        vectors.append([int(c) for q in function for c in q.padded_list(xs.degree())])
        yield work.conversion(len(vectors[-1]))
    return not any(vector[-1] for vector in kernel(list(zip(*vectors)), place.prime))

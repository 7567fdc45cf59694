"""A generator of F(p) from two generic orbits.

By Lemma 1, each orbit is a fibre of the generator (f, g). So the quotient of the polynomials of two
orbits generates too, once the constant between the x side and the y side is right. The orbits are
computed modulo primes, and the pair is lifted to the field of coefficients.
"""

from functools import partial

from ..._algebra.curve import Curve
from ..._algebra.field import Pair
from ..._algebra.lifting import lift
from ..._algebra.modular import Image, OrbitTooLarge, orbit
from ..._algebra.pencils import normal_form
from ..._algebra.primes import Random, Unlucky
from ..._arith.field import degree
from ..._arith.places import Place
from ..._check.orbits import neighbours
from ..._runtime import work
from ..._runtime.deadline import Deadline, Search, with_priority
from ..._runtime.sage import Univariate

# Exact orbits are the faster way once a coefficient has so many bits, for each unit of the degree
# of a resultant. Measured on Kreweras' curve and on differences, both shifted.
_EXACT_BITS = 16


def _pair(
    first: list[Univariate], second: list[Univariate], fibres: list[tuple[int, Univariate]]
) -> Pair:
    """Return the generator with these two fibres, given the curve above some values of x.

    One value fixes the constant. A second exposes an orbit that was cut short or special.
    """
    constants = []
    for point, fibre in fibres:
        if not fibre:
            raise Unlucky
        top, bottom = first[1] % fibre * second[0](point), second[1] % fibre * first[0](point)
        if not top or not bottom:
            raise Unlucky
        constants.append(bottom.leading_coefficient() / top.leading_coefficient())
        if top * constants[0] != bottom:
            raise Unlucky
    return normal_form((first[0], second[0]), (first[1] * constants[0], second[1]))


def _exact_orbit(curve: Curve, start: int, sizes: list[int]) -> list[Univariate]:
    """Return the polynomials of the values of x and of y in the orbit of an integer."""
    field, p = curve.field.flint, curve.field.flint.polynomial(curve.terms)
    forms, side = [field.ring.gen(0) - start, p**0], 0
    layer = forms[0]
    while [degree(forms[k], k) for k in (0, 1)] != sizes:
        layer, side = neighbours(curve.stated, layer, side)[0], 1 - side
        layer /= layer.gcd(layer.derivative(side))
        layer /= layer.gcd(forms[side])
        forms[side] *= layer
        if not 0 < degree(layer, side) <= degree(forms[side], side) <= sizes[side]:
            raise Unlucky
    return [curve.field.to_univariate(curve.field.from_flint(q), k) for k, q in enumerate(forms)]


def _exactly(curve: Curve, sizes: list[int], starts: tuple[int, ...]) -> Pair:
    """The same over QQ, at a cost that is nearly linear in the digits."""
    first, second = (_exact_orbit(curve, start, sizes) for start in starts[:2])
    if first[0].gcd(second[0]).degree():
        raise Unlucky
    fibre = curve.field.univariate_ring([column(starts[2]) for column in curve.sides[0]])
    return _pair(first, second, [(starts[2], fibre)])


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[Pair | None]:
    """Look for the generator. If there is none, the first orbit grows up to the limit."""
    rng.rewind()
    first = curve.image(rng)
    try:
        known = yield from orbit(first, first.ring([rng.randrange(first.prime), 1]), rng, deadline)
    except OrbitTooLarge:
        return None
    sizes = [form.degree() for form in known]

    bits = max(map(abs, curve.terms.values())).bit_length()
    if curve.field.is_rational and bits > _EXACT_BITS * sizes[0] * max(curve.bidegree):
        starts = rng.values(3, 100 * rng.caution)
        return deadline.guard(partial(_exactly, curve, sizes, starts), bits > 2000)

    def recipe(place: Place) -> Search[list[Univariate]]:
        image = Image.of(curve.terms, place)
        yield work.small_steps(15 + len(curve.terms) / 2)
        orbits = [known] if image.prime == first.prime and image.sides == first.sides else []
        for value in rng.values(2 - len(orbits), place.prime):
            forms = yield from orbit(image, image.ring([value, 1]), rng, deadline, sizes)
            if [form.degree() for form in forms] != sizes or forms in orbits:
                raise Unlucky
            orbits.append(forms)
        points = [(point, image.fibre(0, point)) for point in rng.values(2, place.prime)]
        f, g = _pair(orbits[0], orbits[1], points)
        return [*f, *g]

    rng.rewind()
    parts = yield from with_priority(lift(curve.field, recipe, rng, deadline, curve.is_rational))
    return (parts[0], parts[1]), (parts[2], parts[3])

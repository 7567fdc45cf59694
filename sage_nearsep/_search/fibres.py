"""A generator of F(p) from two generic orbits.

Each orbit is a fibre of the generator (f, g). So the quotients of two orbits' polynomials
generate too, once the constant between the x side and the y side is right.
"""

from .._algebra.curve import Curve
from .._algebra.field import Pair
from .._algebra.lifting import lift
from .._algebra.modular import Image, OrbitTooLarge, orbit
from .._algebra.pencils import normal_form
from .._algebra.primes import Random, Unlucky
from .._check.places import Place
from .._runtime import work
from .._runtime.deadline import Deadline, Search, with_priority
from .._runtime.sage import Univariate


def _match(image: Image, first: list[Univariate], second: list[Univariate], rng: Random) -> Pair:
    """Return the generator with these two fibres.

    One point fixes the constant. A second exposes an orbit that was cut short or special.
    """
    constants = []
    for point in rng.values(2, image.prime):
        fibre = image.fibre(0, point)
        if not fibre:
            raise Unlucky
        top, bottom = first[1] % fibre * second[0](point), second[1] % fibre * first[0](point)
        if not top or not bottom:
            raise Unlucky
        constants.append(bottom.leading_coefficient() / top.leading_coefficient())
        if top * constants[0] != bottom:
            raise Unlucky
    return normal_form((first[0], second[0]), (first[1] * constants[0], second[1]))


def search(curve: Curve, rng: Random, deadline: Deadline) -> Search[Pair | None]:
    """Look for the generator. If there is none, the first orbit grows up to the limit."""
    rng.rewind()
    first = curve.image(rng)
    try:
        known = yield from orbit(first, first.ring([rng.randrange(first.prime), 1]), rng, deadline)
    except OrbitTooLarge:
        return None
    sizes = [form.degree() for form in known]

    def recipe(place: Place) -> Search[list[Univariate]]:
        image = Image.of(curve.terms, place)
        yield work.small_steps(15 + len(curve.terms) / 2)
        orbits = [known] if image.prime == first.prime and image.sides == first.sides else []
        for value in rng.values(2 - len(orbits), place.prime):
            forms = yield from orbit(image, image.ring([value, 1]), rng, deadline, sizes)
            if [form.degree() for form in forms] != sizes or forms in orbits:
                raise Unlucky
            orbits.append(forms)
        f, g = _match(image, orbits[0], orbits[1], rng)
        return [*f, *g]

    rng.rewind()
    parts = yield from with_priority(lift(curve.field, recipe, rng, deadline, curve.is_rational))
    return (parts[0], parts[1]), (parts[2], parts[3])

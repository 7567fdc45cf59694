"""Ideals in the user's parameters, and in the package's."""

from .._algebra import varieties
from .._algebra.varieties import Ideal
from .._runtime.sage import PolynomialRing
from .input_ring import InputRing
from .sources import Given

from sage.rings.ideal import Ideal_generic


def _ring(input_ring: InputRing, parameter_count: int) -> Ideal:
    varieties.require_independent(input_ring.field)
    return PolynomialRing(
        input_ring.constants.parent, parameter_count, input_ring.names.parameters[:parameter_count]
    )


def outward(input_ring: InputRing, ideal: Ideal) -> Ideal:
    """Return an ideal in the user's names, over the user's constants."""
    parameter_count, constants = ideal.ring().ngens() - 1, input_ring.constants
    ring, field = _ring(input_ring, parameter_count), input_ring.field
    a = constants.outward(field.constants.gen() if field.degree > 1 else 0)
    images = [q([*ring.gens(), ring(a)]) for q in varieties.basis(ideal)]
    generators = [ring(q) for q in images if q]
    return ring.ideal(
        varieties.basis(ring.ideal(generators)) if field.degree > 1 and generators else generators
    )


def inward(input_ring: InputRing, ideal: Given, parameter_count: int | None = None) -> Ideal:
    """Return a prime ideal in the first parameters."""
    field = input_ring.field
    ring = _ring(input_ring, field.parameter_count if parameter_count is None else parameter_count)
    if not isinstance(ideal, Ideal_generic):
        raise TypeError(f"expected an ideal, such as one of a locus, not {ideal!r}")
    if foreign := set(ideal.ring().variable_names()) - set(ring.variable_names()):
        raise ValueError(f"the ideal has the foreign name {min(foreign)}")
    target, inward = varieties.parameter_ring(ring.ngens()), input_ring.constants.inward
    generators = [
        target(
            {
                (*e, k): part
                for e, c in ring(q).dict().items()
                for k, part in enumerate(field.constants(inward(c)).list())
            }
        )
        for q in ideal.gens()
    ]
    found = varieties.ideal_of(field, ring.ngens(), generators)
    if not varieties.is_prime(found):
        raise ValueError("the ideal is not prime, so it has no generic point")
    return found

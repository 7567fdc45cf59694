"""The loci of a model of walks with symbolic weights."""

from ..._algebra.varieties import Ideal, generic_point
from ..._check.walks.steps import Step, inward_normals, large_steps
from ..._input import ideals
from ..._input.input_ring import InputRing
from ..._input.sources import Given
from ..._input.walks.given import GivenModel
from ..._runtime.deadline import Deadline
from ..._runtime.sage import ZZ, Scalar
from ..._text.vocabulary import warn
from ...errors import NotApplicableError
from . import Family, locus
from .cover import finite_group_locus
from .decoupling import decoupling_locus


def _warn_of_exceptions(primes: list[Ideal]) -> None:
    conditions = (" and ".join(f"{q} = 0" for q in prime.gens()) for prime in primes)
    warn(
        "the components include weights without a decoupling: there is none at a generic point "
        f"where {', nor where '.join(conditions)}. For given weights there, ask decouple(). "
        "All other weights on the components decouple."
    )


def _family(given: GivenModel) -> tuple[InputRing, Family]:
    """Return the kernel with t as its last parameter."""
    if given.t is not None:
        raise NotApplicableError(
            "t must stay transcendental",
            "for this value, ask NearSeparationProblem(M.kernel(), 'x y').separable_locus(...)",
        )
    if len(given.input_ring.names.parameters) == 1:
        raise NotApplicableError(
            "the model has no symbolic weights", "ask orbit_size() or decouple()"
        )
    given = GivenModel(given.weights, None, t_last=True)
    nonzero = tuple(q for weight in given.values.values() for q in weight)
    return given.input_ring, Family(given.curve, given.input_ring.names, 1, nonzero)


def finite_orbits(
    given: GivenModel, bound: int, nonzero: bool, deadline: Deadline
) -> list[tuple[Ideal, Scalar]]:
    """Return the components with a finite orbit of at most that size."""
    input_ring, family = _family(given)
    if not nonzero:
        tops, gens = family.nonzero[::2], input_ring.field.ring.gens()[2:-1]
        optional = tuple(k for k, weight in enumerate(gens) if weight in tops)
        family = family._replace(nonzero=family.nonzero[1::2], optional=optional)
    n = family.curve.bidegree[1]
    is_elliptic = family.curve.bidegree == (2, 2) and not any(inward_normals(given.weights))
    found = (finite_group_locus if nonzero and is_elliptic else locus)(family, bound // n, deadline)
    return [(ideals.outward(input_ring, ideal), ZZ(d * n)) for ideal, d in found]


def decouplings(
    given: GivenModel, start: Step, bound: int | None, deadline: Deadline
) -> list[tuple[Ideal, Scalar]]:
    """Return the components on which the start's monomial decouples, and warn of exceptions."""
    advice = "ask decouple() for given weights"
    if large := large_steps(given.weights):
        raise NotApplicableError(
            f"the decoupling locus needs small steps, and {large[0]} is a large step", advice
        )
    if any(inward_normals(given.weights)):
        raise NotApplicableError(
            "the decoupling locus needs a curve of genus 1, but these steps lie in a half-plane",
            advice,
        )
    input_ring, family = _family(given)
    found = decoupling_locus(family, start, bound, deadline)
    if found.exceptions:
        _warn_of_exceptions([ideals.outward(input_ring, q) for q in found.exceptions])
    return [(ideals.outward(input_ring, ideal), ZZ(d)) for ideal, d in found.components]


def generic_weights(given: GivenModel, ideal: Given) -> dict[Step, Scalar]:
    """Return the weights at the generic point of a prime ideal."""
    input_ring, family = _family(given)
    prime = ideals.inward(input_ring, ideal, family.parameter_count)
    point = generic_point(prime, input_ring.field, input_ring.names)
    target = InputRing.of(point.field.modulus, point.names)
    pairs = zip(family.nonzero[::2], family.nonzero[1::2])
    images = [GivenModel.scalar(point.fraction(*weight), target) for weight in pairs]
    return dict(zip(given.weights, images))

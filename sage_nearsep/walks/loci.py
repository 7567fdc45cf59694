"""The methods of a model that are about the values of its symbolic weights."""

from typing import Any

from .._algebra.varieties import Ideal, generic_point
from .._check.lines.rows import WEIGHT_NAMES
from .._check.walks.steps import inward_normals, large_steps
from .._input import ideals
from .._input.input_ring import InputRing
from .._input.sources import Given
from .._input.values import at_values, named_values
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import ZZ
from .._search.loci import Family, check_bound, locus
from .._search.loci.cover import finite_group_locus
from .._search.loci.decoupling import decoupling_locus
from .._text.vocabulary import warn
from ._kernel import Kernel, WithKernel
from ._weights import quadrant_point


def _warn_of_exceptions(primes: list[Ideal]) -> None:
    conditions = (" and ".join(f"{q} = 0" for q in prime.gens()) for prime in primes)
    warn(
        "the components include weights without a decoupling: there is none at a generic point "
        f"where {', nor where '.join(conditions)}. For given weights there, ask decouple(). "
        "All other weights on the components decouple."
    )


@protected_methods()
class LocusMethods(WithKernel):
    """The part of :class:`WalkModel` that varies the weights."""

    def _family(self) -> tuple[InputRing, Family]:
        """Return the kernel with t as its last parameter."""
        weights = self._kernel.weights
        if self._kernel.t is not None:
            raise ValueError(
                "t must stay transcendental; for this value of t, ask "
                "NearSeparationProblem(M.kernel(), 'x y').separable_locus(...)"
            )
        if len(self._kernel.input_ring.names.parameters) == 1:
            raise ValueError("the model has no symbolic weights; ask orbit_size() or decouple()")
        kernel = Kernel(weights, None, t_last=True)
        nonzero = tuple(q for weight in kernel.values.values() for q in weight)
        return kernel.input_ring, Family(kernel.curve, kernel.input_ring.names, 1, nonzero)

    def finite_orbit_locus(
        self, max_size: int = 12, timeout: float | None = 60, nonzero: bool = True
    ) -> list[tuple[Any, Any]]:
        r"""
        Return the values of the symbolic weights at which the orbit is finite, up to a size.

        Each entry is a prime ideal and a size. Its variety is a component of the closure of the
        non-zero weights at which the orbit has just that size, for a transcendental `t`. An empty
        list says nothing of larger sizes. :meth:`specialize` leads to the model of a component.

        A kernel of bidegree (2, 2) may have any number of symbolic weights, and another has one,
        beside the three that scaling `x`, `y` and `t` sets to 1.
        With ``nonzero=False`` weights may vanish, as long as the kernel keeps its bidegree.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("E", "W", "NE", "SW")})
            sage: [(I.gens(), size) for I, size in M.finite_orbit_locus()]
            [([W*E - SW*NE], 8)]
        """
        deadline, bound = Deadline(timeout), check_bound(max_size, "max_size")
        input_ring, family = self._family()
        if not nonzero:
            tops, gens = family.nonzero[::2], input_ring.field.ring.gens()[2:-1]
            optional = tuple(k for k, weight in enumerate(gens) if weight in tops)
            family = family._replace(nonzero=family.nonzero[1::2], optional=optional)
        n = family.curve.bidegree[1]
        steps = self._kernel.weights
        has_walls = nonzero and family.curve.bidegree == (2, 2) and not any(inward_normals(steps))
        found = (finite_group_locus if has_walls else locus)(family, bound // n, deadline)
        return [(ideals.outward(input_ring, ideal), ZZ(d * n)) for ideal, d in found]

    def decoupling_locus(
        self, max_degree: int | None = 12, start: Any = (0, 0), timeout: float | None = 60
    ) -> list[tuple[Any, Any]]:
        r"""
        Return the non-zero values of the symbolic weights at which `xy` decouples.

        The steps must be small and lie in no half-plane. For the start `(i, j)`, the function is
        `x^{i+1} y^{j+1}`. Where the group is infinite, these are the weights for which the series
        is D-algebraic.

        Each entry is a prime ideal, with the degree of `f` at its generic point. The list has each
        value at which a decoupling of degree up to ``max_degree`` is found, and with ``None`` it
        has all values. No entry lies inside another. :meth:`specialize` leads to the model of a
        component, whose :meth:`decoupling_certificate` is the proof.

        For a start other than the origin, a component may include special weights that do not
        decouple. A warning then gives their equations. All other weights on it decouple.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("N", "NE", "S", "SW", "W")})
            sage: [(ideal.gens(), degree) for ideal, degree in M.decoupling_locus()]
            [([S*N - SW*NE], 1)]
        """
        deadline, point = Deadline(timeout), quadrant_point(start, "start")
        bound = None if max_degree is None else check_bound(max_degree, "max_degree")
        if large := large_steps(self._kernel.weights):
            raise ValueError(
                f"the decoupling locus needs small steps, and {large[0]} is a large step; ask "
                "decouple() for given weights"
            )
        if any(inward_normals(self._kernel.weights)):
            raise ValueError(
                "the decoupling locus needs a curve of genus 1, but these steps lie in a "
                "half-plane; ask decouple() for given weights"
            )
        input_ring, family = self._family()
        found = decoupling_locus(family, point, bound, deadline)
        if found.exceptions:
            _warn_of_exceptions([ideals.outward(input_ring, q) for q in found.exceptions])
        return [(ideals.outward(input_ring, ideal), ZZ(d)) for ideal, d in found.components]

    def specialize(self, ideal: Given = None, **values: Given) -> Any:
        r"""
        Return the model at values of its symbolic weights, or on a component of a locus.

        The values are given by name, as keywords or in a dict. A step whose weight becomes 0 is
        dropped. For a prime ideal the model is that of its generic point: some weights stay free,
        and the others become algebraic functions of those.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel({step: step for step in ("E", "W", "NE", "SW")})
            sage: (I, size), = M.finite_orbit_locus()
            sage: G = M.specialize(I); G
            Walk model with steps (-1, -1): SW, (-1, 0): W, (1, 0): E, (1, 1): W*E/SW
            sage: G.orbit_size()
            8
            sage: WalkModel({"N": "a", "W": "b", "SE": "a*b"}).specialize(a=2)
            Walk model with steps (-1, 0): b, (0, 1): 2, (1, -1): 2*b
        """
        from .model import WalkModel

        if assignments := named_values(ideal, values):
            given = [
                *self._kernel.weights.values(),
                "t" if self._kernel.t is None else self._kernel.t,
            ]
            *weights, t = at_values(given, "x y", assignments, declared=WEIGHT_NAMES)
            has_t = self._kernel.t is not None or "t" in assignments
            return WalkModel(dict(zip(self._kernel.weights, weights)), t if has_t else None)
        input_ring, family = self._family()
        prime = ideals.inward(input_ring, ideal, family.parameter_count)
        point = generic_point(prime, input_ring.field, input_ring.names)
        target = InputRing.of(point.field.modulus, point.names)
        pairs = zip(family.nonzero[::2], family.nonzero[1::2])
        images = [Kernel.scalar(point.fraction(*weight), target) for weight in pairs]
        return WalkModel(dict(zip(self._kernel.weights, images)))

"""Give some parameters values by their names, and move an answer into a ring of the user's."""

import contextlib
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .._algebra import rings
from .._algebra.field import MultivariateFraction
from .._arith.factoring import joint_terms
from .._arith.field import FlintField, degree
from .._arith.terms import A
from .._runtime.deadline import Deadline
from .._runtime.sage import Multivariate, Ring
from .input_ring import InputRing, rational_if_so
from .reading import read
from .sources import Given
from .symbolic import symbolic_ring

from sage.categories.commutative_rings import CommutativeRings
from sage.misc.misc_c import balanced_sum
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.structure.parent import Parent


def named_values(first: Given, keywords: Mapping[str, Given]) -> dict[str, Given]:
    """Return the values that ``specialize`` is given by name; nothing if it is given an ideal."""
    if first is not None and not isinstance(first, Mapping):
        if keywords:
            raise TypeError("pass either an ideal or values by name, and not both")
        return {}
    named = [*((str(name), value) for name, value in (first or {}).items()), *keywords.items()]
    if not named:
        raise TypeError("pass values by name, as in specialize(a=2), or a prime ideal")
    if len(dict(named)) < len(named):
        raise ValueError("a name has two values")
    return dict(named)


def at_values(
    given: Sequence[Given],
    variables: Given,
    values: Mapping[str, Given],
    declared: Collection[str] = (),
) -> list[Any]:
    """Return some functions with values for some of their parameters, all put in at once."""
    options: Any = {"declared": [*declared, *values], "new_ring": True, "plane": False}
    own = read(given, variables, Deadline.current(), **options)[0].names.parameters
    if foreign := [name for name in values if name not in own]:
        raise ValueError(
            f"there is no parameter {foreign[0]}; the parameters are {', '.join(own) or 'none'}"
        )
    options["declared"] += own
    input_ring, fractions = read(
        [*given, *values.values()], variables, Deadline.current(), **options
    )
    field, names = input_ring.field, input_ring.names
    positions = [names.of_exponents().index(name, A + 1) for name in values]
    if any(degree(field.flint.minimal, k) > 0 for k in positions):
        raise ValueError(
            "a parameter under a root cannot take a value; write the input with that value"
        )
    if any(field.involves(q, 0, 1) for fraction in fractions[len(given) :] for q in fraction):
        raise ValueError("the value of a parameter must be free of the variables")
    # Each parameter first moves to a place of its own, so that a value may involve it.
    wide = FlintField(field.modulus, field.parameter_count + len(values))
    width, images = field.flint.ring.nvars(), list(wide.ring.gens())
    for k, position in enumerate(positions, width):
        images[position] = images[k]
    found = []
    for fraction in fractions[: len(given)]:
        parts = [wide.polynomial(q).compose(*images) for q in field.to_terms(*fraction)]
        for k, value in enumerate(fractions[len(given) :], width):
            top, bottom = map(wide.polynomial, field.to_terms(*value))
            order = max(degree(q, k) for q in parts)
            parts = [wide.substituted(q, k, (top, bottom), order) for q in parts]
        if parts[1].is_zero():
            raise ValueError("a denominator vanishes at these values")
        narrow = ({e[:width]: c for e, c in q.items()} for q in joint_terms(*parts))
        found.append(input_ring.polynomial(*field.cancel(*map(field.to_polynomial, narrow))))
    return found


def moved_into(ring: Ring | None, value: Any, is_polynomial: bool = False) -> Any:
    """Return a formula in x and y in the user's ring, or in its fraction field if need be."""
    if ring is None:
        return value
    input_ring, fractions = read([value], "x y", Deadline.current(), new_ring=True)
    (found,) = in_ring(input_ring, fractions, ring)
    if ring is symbolic_ring() or _is_of_series(ring):
        return found
    # A Laurent polynomial belongs in a ring that has the inverses of its variables.
    if is_polynomial or ring.gen().is_unit():
        with contextlib.suppress(TypeError, ValueError):
            return ring(found)
    return found


def _is_of_series(ring: Ring) -> bool:
    return isinstance(ring, (PowerSeriesRing_generic, LaurentSeriesRing))


def _variables(ring: Ring) -> dict[str, Any]:
    """Return the variables of a ring and of the rings that it is built on, by their names."""
    if _is_of_series(ring):
        return _variables(ring.base_ring()) | dict(zip(ring.variable_names(), ring.gens()))
    gens = {}
    for name in rings.tower(ring).names:
        base = ring
        while name not in base.variable_names():
            base = base.base_ring()
        gens[name] = base.gens()[base.variable_names().index(name)]
    return gens


def _quotient(ring: Ring, top: Any, bottom: Any) -> Any:
    """Divide in the fraction field. A ring of series has to hold the quotient itself."""
    if not bottom:
        raise ValueError(f"a denominator of the answer is 0 in {ring}")
    if _is_of_series(ring) and bottom.is_unit():
        return top * ring(~bottom)
    if _is_of_series(ring):
        raise ValueError(f"the answer has the denominator {bottom}, which is no unit of {ring}")
    if not ring.is_integral_domain():
        raise TypeError(f"{ring} has zero divisors, and so no fraction field for the answer")
    return ring.fraction_field()(top) / bottom


def with_error_term(value: Any, ring: Ring, order: int) -> Any:
    """Add O(t^order) to a value that lies in a ring of series in t."""
    is_in_t = _is_of_series(ring) and ring.variable_names() == ("t",)
    return value.add_bigoh(order) if is_in_t else value


def in_ring(
    input_ring: InputRing, fractions: Sequence[MultivariateFraction], ring: Ring | None
) -> tuple[Any, ...]:
    """Return some functions in SR or in the fraction field of a ring, if one is given."""
    if ring is None or (ring is symbolic_ring() and input_ring.is_symbolic):
        return tuple(input_ring.fraction(*fraction) for fraction in fractions)
    field, names = input_ring.field, input_ring.names
    if not (isinstance(ring, Parent) and ring in CommutativeRings()):
        raise TypeError(
            "ring must be SR, or a ring of polynomials or of power series such as QQ['x,y,t'], "
            f"not {ring!r}"
        )
    if field.is_relative:
        raise ValueError(
            "the answer has an algebraic function of the parameters, which that ring lacks"
        )
    if ring is symbolic_ring():
        return in_ring(InputRing(input_ring.constants, names, ring), fractions, None)
    gens = _variables(ring)

    def image(polynomial: Multivariate) -> Any:
        terms = [ring.zero()]
        for exponents, c in polynomial.dict().items():
            powers = {name: exponents[k] for name, k in input_ring.slots.items() if exponents[k]}
            if lacking := sorted(powers.keys() - gens.keys()):
                raise ValueError(
                    f"the answer involves {lacking[0]}, which is no variable of {ring}"
                )
            try:
                term = ring(rational_if_so(input_ring.constants.outward(c)))
            except (TypeError, ValueError):
                raise ValueError(
                    f"the answer has a coefficient that does not lie in {ring}"
                ) from None
            terms.append(math.prod((ring(gens[n]) ** k for n, k in powers.items()), start=term))
        return balanced_sum(terms)

    integral = ([*map(field.to_polynomial, field.to_terms(*fraction))] for fraction in fractions)
    return tuple(_quotient(ring, image(top), image(bottom)) for top, bottom in integral)

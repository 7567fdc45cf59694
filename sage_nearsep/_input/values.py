"""Give some parameters values by their names."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from .._arith.factoring import joint_terms
from .._arith.field import FlintField, degree
from .._arith.terms import A
from .._runtime.deadline import Deadline
from .reading import read
from .sources import Given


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
    own = read(given, variables, Deadline(), **options)[0].names.parameters
    if foreign := [name for name in values if name not in own]:
        raise ValueError(
            f"there is no parameter {foreign[0]}; the parameters are {', '.join(own) or 'none'}"
        )
    options["declared"] += own
    input_ring, fractions = read([*given, *values.values()], variables, Deadline(), **options)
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

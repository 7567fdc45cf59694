"""What a user passes, taken apart: a table of coefficients, or a formula."""

import functools
import numbers
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from .._algebra import rings
from .._algebra.rings import RingTower, Summand, Table
from .._runtime import limits
from .._runtime.deadline import Deadline
from .._runtime.sage import AA, QQ, QQbar, Ring, Scalar
from .._text import syntax, trees
from . import radicals, symbolic
from .constants import field_of

from sage.rings.ideal import Ideal_generic
from sage.structure.element import RingElement

Given: TypeAlias = Any  # whatever a user passes: text, a number, or one of Sage's objects


class Source(NamedTuple):
    tower: RingTower
    field: Ring  # of the constants
    summands: list[Summand]
    ring: Ring | None  # where the user expects answers
    symbols: Sequence[tuple[Scalar, Any]] = ()
    variables: tuple[str, ...] = ()

    def tables(self) -> Iterator[Table]:
        stack = list(self.summands)
        while stack:
            table, divisors = stack.pop()
            yield table
            stack += [summand for divisor in divisors for summand in divisor]

    def is_irrational(self) -> bool:
        return self.field is not QQ or bool(self.tower.extensions)

    def used(self) -> list[str]:
        degrees = [0] * len(self.tower.names)
        for table in self.tables():
            if len(table) > limits.TERMS:
                raise limits.too_large("the number of terms", limits.TERMS)
            for k, column in zip(range(len(degrees)), zip(*table)):
                degrees[k] = max(degrees[k], max(column), -min(column))
        if max(degrees, default=0) > limits.DEGREE:
            raise limits.too_large("the degree", limits.DEGREE)
        return [name for name, degree in zip(self.tower.names, degrees) if degree]


def _equation(value: Given) -> Any:
    """Return the polynomial of a plane curve or a principal ideal, and anything else as it is."""
    if hasattr(value, "defining_polynomials") and hasattr(value, "ambient_space"):
        space = value.ambient_space()
        if space.dimension_relative() != 2 or space.ngens() > 3:
            raise ValueError(f"{value} does not lie in a plane")
        if space.ngens() == 3:
            raise ValueError(
                "a projective curve is ambiguous, since each chart has its own variables; "
                "pass one, such as C.affine_patch(2)"
            )
        value = value.defining_ideal()
    if not isinstance(value, Ideal_generic):
        return value
    generators = [q for q in value.gens() if q] or [value.ring().zero()]
    first = min(generators, key=lambda q: q.degree()) if len(generators) > 1 else generators[0]
    if len(generators) > 1 and not all(first.divides(q) for q in generators):
        first = functools.reduce(lambda a, b: a.gcd(b), generators)
        if first not in value:
            raise ValueError(
                "the ideal is not principal, so it is no curve; see separated_polynomials"
            )
    return first


def is_model(value: Given) -> bool:
    """Whether a value is a model of walks, which this layer cannot import."""
    return hasattr(type(value), "kernel_equation")


def is_formula(value: Given) -> bool:
    """Whether a value is meant as an exact number or a function. Reading it may still fail."""
    if isinstance(value, RingElement):
        return value.parent() is symbolic.symbolic_ring() or bool(value.parent().is_exact())
    return isinstance(value, (str, numbers.Rational)) and not isinstance(value, bool)


class Formula(NamedTuple):
    """A string or a symbolic expression, before it is multiplied out."""

    tree: trees.Tree
    ring: Ring | None = None
    variables: tuple[str, ...] = ()  # those of a polynomial ring over SR

    def is_irrational(self) -> bool:
        return not all(isinstance(leaf, trees.Term) for leaf in trees.leaves(self.tree))


def _source(value: Given, is_equation: bool) -> Source | Formula:
    if isinstance(value, bool):
        raise TypeError(
            f"got the truth value {value}; == compares two polynomials, "
            "so pass their difference instead"
        )
    if not callable(getattr(value, "parent", None)):
        if isinstance(value, numbers.Rational):
            value = QQ((int(value.numerator), int(value.denominator)))
        elif isinstance(value, numbers.Complex):
            raise TypeError(f"{value}: {trees.FLOATING_POINT}")
        else:
            raise TypeError(
                "expected a polynomial, a symbolic expression or a string, "
                f"not an object of type {type(value).__name__}"
            )
    parent = value.parent()
    if isinstance(parent, type):  # a ring, say, whose parent is its class
        advice = "; pass its defining_ideal()" * hasattr(value, "cover_ring")
        what = "the quotient ring " * bool(advice)
        raise TypeError(f"expected a polynomial or a string, not {what}{value}{advice}")
    tower, sr = rings.tower(parent), symbolic.symbolic_ring()
    if sr is not None and isinstance(tower.constants, type(sr)):
        if tower.names:
            summands = rings.take_apart(value, parent, len(tower.names))
            tree = symbolic.from_summands(summands, tower.names, symbolic.to_tree)
            return Formula(tree, sr, tower.names[-tower.outermost :])
        return Formula(symbolic.to_tree(value if is_equation else symbolic.body(value)), sr)
    field = field_of(tower.constants)
    summands = rings.take_apart(value, parent, len(tower.names))
    return Source(tower, field, summands, parent if tower.names else None)


def collect_inputs(
    values: Sequence[Given],
    variables: Sequence[str],
    declared: Collection[str],
    field: Ring | None,
    equations: int,
) -> tuple[list[Source | Formula], syntax.Parsed, Ring | None]:
    """Return the values taken apart, and the number field whose generator a text may name."""
    objects = [
        None if isinstance(v, str) else _source(_equation(v), k < equations)
        for k, v in enumerate(values)
    ]
    declared = set(declared)
    for item in objects:
        if isinstance(item, Formula):
            declared |= trees.names_in(item.tree)
        elif item and item.ring is not None:
            declared.update(item.tower.names)
            field = item.field if field is None and item.field not in (QQ, AA, QQbar) else field
    declared.update([] if field is None else [field.variable_name()])
    declared.discard("I")
    strings = [v for v in values if isinstance(v, str)]
    parsed = syntax.parse(strings, variables, declared, objects[:equations].count(None))
    texts = map(Formula, parsed.trees)
    return [item or next(texts) for item in objects], parsed, field


def expanded(items: list[Source | Formula], field: Ring | None, deadline: Deadline) -> list[Source]:
    """Formulas are multiplied out together, so that they share one field."""
    forest = [item.tree for item in items if isinstance(item, Formula)]
    expansions, sources = iter(radicals.expand(forest, deadline, field)), []
    for item in items:
        if isinstance(item, Formula):
            names, constants, top, bottom, symbols = next(expansions)
            summand = Summand(top, ([Summand(bottom)],))
            tower = RingTower(tuple(names), 0, 0, constants)
            item = Source(tower, constants, [summand], item.ring, symbols, item.variables)
        sources.append(item)
    return sources

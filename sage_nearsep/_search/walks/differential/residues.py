"""Find the differential system of Lemma 42 by linear algebra in a box of monomials.

The brackets have constant coefficients, so one matrix over Q removes them. That leaves a small
space over Q(t), in which the multiples of 1 - tS are removed, and the products A S_x of some
small fractions A form a basis. If a derivative A_x does not lie in their span, the box
grows.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly

from ...._algebra.dependencies import Echelon, Vector
from ...._arith.elements import order_in
from ...._arith.factoring import joint_terms
from ...._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from ...._arith.terms import Exponents, X, Y
from ...._check.walks.differential.expansions import TIME, step_fraction
from ...._check.walks.differential.residues import (
    Numerators,
    Reduction,
    ResidueSystem,
    VectorField,
    with_end,
)
from ...._check.walks.model import StatedModel
from ...._check.walks.steps import End
from ...._runtime import limits
from ...._runtime.deadline import Deadline
from .. import angles

_LIGHT_BOX = 150  # monomials, up to which no step of the elimination takes long


def in_time(field: FlintField, polynomial: fmpq_poly) -> Polynomial:
    return field.ring.from_dict({(0, 0, 0, k): c for k, c in enumerate(polynomial.coeffs())})


class _Field(NamedTuple):
    """A fraction A by its side and its numerator, with the numerators of A S_x and of A_x."""

    side: int
    numerator: Polynomial
    product: Polynomial
    derivative: Polynomial


class _Pivot(NamedTuple):
    """A row of the reduced brackets, and its factor for each of the given ones."""

    entries: dict[int, fmpq]
    factors: list[fmpq]


_TARGET = -1  # the label of the function whose E counts the walks; a field's label is its position
_OWN = "own"  # the label of a function within its own relation


class _Box:
    """Numerators over D whose exponents are at most a given width and height."""

    def __init__(self, field: FlintField, over: Numerators, size: Sequence[int]) -> None:
        self._field, self._over, self._size = field, over, size
        D = over.D

        # Fields and potentials vanish on each pole, so that they raise no pole's order.
        self._radicals = []
        for side in X, Y:
            p = field.leading(D, 1 - side)
            radical = p / p.gcd(p.derivative(side)) / field.ring.gen(side)
            self._radicals.append(field.polynomial(to_terms(radical)))

        # The monomials are listed from the centre on. The far ones get the first columns, and so
        # become the pivots.
        centre = [(order_in(D, k) + degree(D, k)) / 2 - 1.1 for k in (X, Y)]
        points = sorted(
            itertools.product(range(size[X] + 1), range(size[Y] + 1)),
            key=lambda e: (e[X] - centre[X]) ** 2 + (e[Y] - centre[Y]) ** 2,
        )
        self._monomials = [field.polynomial({(*e, 0): 1}) for e in points]
        self._columns: dict[tuple[int, ...], int] = {e: k for k, e in enumerate(reversed(points))}

        self._potentials, brackets = [], []
        for monomial in self._monomials:
            potential = monomial * self._radicals[X] * self._radicals[Y]
            if (bracket := self._inside(over.bracket(potential))) is not None:
                self._potentials.append(potential)
                brackets.append(bracket)
        self._pivots = self._reduced(brackets)

    def _reduced(self, brackets: list[Polynomial]) -> dict[int, _Pivot]:
        """Bring the brackets into echelon form, and keep how each row is made of them."""
        width = len(self._columns)
        table = fmpq_mat(len(brackets), width + len(brackets))
        for row, bracket in enumerate(brackets):
            table[row, width + row] = 1
            for e, c in bracket.terms():
                table[row, self._columns[e[:2]]] = c
        pivots = {}
        for entries in table.rref()[0].tolist():
            if support := {k: c for k, c in enumerate(entries[:width]) if c}:
                pivots[min(support)] = _Pivot(support, entries[width:])
        return pivots

    def _inside(self, numerator: Polynomial) -> Polynomial | None:
        """Return a numerator over c D^2 as one over D, if it lies in the box."""
        quotient, remainder = divmod(numerator, self._over.D * self._over.S[1])
        fits = all(degree(quotient, k) <= self._size[k] for k in (X, Y))
        return quotient if fits and remainder.is_zero() else None

    def _vector(self, numerator: Polynomial) -> Vector:
        """Return the coordinates modulo the brackets. Each is linear in t."""
        table: dict[int, list[fmpq]] = {}
        for e, c in numerator.terms():
            column = self._columns[e[:2]]
            pivot = self._pivots.get(column)
            for k, entry in (pivot.entries if pivot else {column: fmpq(-1)}).items():
                if k not in self._pivots:
                    table.setdefault(k, [fmpq(0), fmpq(0)])[e[TIME]] -= c * entry
        return {k: fmpq_poly(pair) for k, pair in table.items() if any(pair)}

    def _potential(self, bracket: Polynomial) -> Polynomial:
        """Return the potential of a sum of brackets, whose coefficients are polynomials in t."""
        coefficients: dict[int, dict[Exponents, fmpq]] = {}
        for e, c in bracket.terms():
            if (column := self._columns[e[:2]]) in self._pivots:
                coefficients.setdefault(column, {})[0, 0, 0, e[TIME]] = c
        total = zero = 0 * bracket
        for column, terms in coefficients.items():
            parts = (g * c for g, c in zip(self._potentials, self._pivots[column].factors) if c)
            total += self._field.ring.from_dict(terms) * sum(parts, zero)
        return total

    def _fields(self) -> Iterator[_Field]:
        """Yield the fields that stay within the box, from the centre on."""
        for monomial, side in itertools.product(self._monomials, (X, Y)):
            a = monomial * self._radicals[side]
            if (product := self._inside(self._over.product(a, side))) is None:
                continue
            if (derivative := self._inside(self._over.derivative(a, side))) is not None:
                yield _Field(side, a, product, derivative)

    def _reduction(
        self, function: Polynomial, relation: Vector, basis: list[Polynomial], labels: list[int]
    ) -> Reduction:
        """Return a function's relation with the basis, with the factors of the labelled fields."""
        factors = {label: in_time(self._field, c) for label, c in relation.items()}
        scale = factors[_OWN]
        bracket = scale * function
        for label, member in enumerate(basis):
            if label in factors:
                bracket += factors[label] * member
        of_fields = (-factors.get(label, 0 * scale) for label in labels)
        first, potential, *others = joint_terms(scale, self._potential(bracket), *of_fields)
        return Reduction(first, tuple(others), potential)

    def system(self, target: Polynomial) -> ResidueSystem | None:
        """Return a system in which the target is reduced, unless the box is too small."""
        span = Echelon()
        basis: list[Polynomial] = []  # the label of a member is its position here

        def is_added(member: Polynomial) -> bool:
            is_new = span.add(len(basis), self._vector(member)) is None
            if is_new:
                basis.append(member)
            return is_new

        # The multiples of 1 - tS come first.
        S_top, c = self._over.S
        kernel = (c - self._field.ring.gen(TIME) * S_top) * self._over.D
        for monomial in self._monomials:
            if (multiple := self._inside(monomial * kernel)) is not None:
                is_added(multiple)

        # Fields are added until the target, and then each derivative that it needs, is in the span.
        unused = self._fields()
        fields: dict[int, _Field] = {}
        relations: dict[int, Vector] = {}
        functions = {_TARGET: target}
        needed = [_TARGET]
        for label in needed:
            while (relation := span.relation(_OWN, self._vector(functions[label]))) is None:
                field = next((A for A in unused if is_added(A.product)), None)
                if field is None:
                    return None
                fields[len(basis) - 1] = field
                functions[len(basis) - 1] = field.derivative
            relations[label] = relation
            needed += [k for k in fields if k in relation and k not in needed]

        used = needed[1:]
        reductions = {k: self._reduction(functions[k], relations[k], basis, used) for k in needed}
        stated = tuple(
            VectorField(fields[k].side, to_terms(fields[k].numerator), reductions[k]) for k in used
        )
        return ResidueSystem(to_terms(self._over.D), stated, reductions[_TARGET])


def _price(size: Sequence[int]) -> int:
    """Return the number of monomials in a box, unless that exceeds the limit."""
    monomials = (size[X] + 1) * (size[Y] + 1)
    if monomials > limits.BOX_MONOMIALS:
        what = f"the number of monomials for this start and end, which is at least {monomials},"
        raise limits.too_large(what, limits.BOX_MONOMIALS)
    return monomials


def find_residue_system(
    model: StatedModel, function: FlintFraction, end: End, deadline: Deadline
) -> ResidueSystem:
    """Return a system whose first series counts the walks to an end, given the orbit sum's R."""
    _price([coordinate or 0 for coordinate in end])  # before any power of such a size is made
    field = model.field()
    steps = step_fraction(model, field)
    top, bottom = with_end(function, end)

    def in_box(D: Polynomial, numerator: Polynomial, size: list[int]) -> ResidueSystem | None:
        return _Box(field, Numerators(steps, D), size).system(numerator)

    for margin in itertools.count(1):
        # The box holds the target and 1/(xy), and reaches further by a multiple of the steps.
        back = [degree(steps[1], k) for k in (X, Y)]
        shift = field.polynomial({(margin * back[X] + 1, margin * back[Y] + 1, 0): 1})
        D = field.polynomial(to_terms(bottom / bottom.leading_coefficient() * shift))
        numerator = top * (D / bottom)
        size = [max(degree(numerator, k), degree(D, k) - 1) + margin for k in (X, Y)]
        is_heavy = _price(size) > _LIGHT_BOX or angles.is_huge(model)
        search = partial(in_box, D, numerator, size)
        if found := deadline.guard(search, is_heavy, limits.SEARCH_MEMORY):
            return found
    raise AssertionError("the margins have no end")

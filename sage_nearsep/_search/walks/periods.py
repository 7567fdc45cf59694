"""Find the differential system of Lemma 42 by linear algebra in a box of monomials.

The brackets have constant coefficients, so one matrix over Q removes them. That leaves a small
space over Q(t), in which the multiples of 1 - tS are removed, and the functions U of some small
vector fields form a basis. If a divergence does not lie in their span, the box grows.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from flint import fmpq, fmpq_mat, fmpq_poly

from ..._algebra.dependencies import Echelon, Vector
from ..._arith.elements import order_in
from ..._arith.factoring import joint_terms
from ..._arith.field import FlintField, FlintFraction, Polynomial, degree, to_terms
from ..._arith.terms import X, Y
from ..._check.walks.kinds.non_negative import step_fraction
from ..._check.walks.kinds.periods import TIME, Forms, Periods, Reduction, VectorField, with_end
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End
from ..._runtime import limits
from ..._runtime.deadline import Deadline
from . import angles

_LIGHT_BOX = 150  # monomials, up to which no step of the elimination takes long
_Field = tuple[int, Polynomial]  # a side and a numerator


def in_time(field: FlintField, polynomial: fmpq_poly) -> Polynomial:
    return field.ring.from_dict({(0, 0, 0, k): c for k, c in enumerate(polynomial.coeffs())})


def as_univariate(polynomial: Polynomial) -> fmpq_poly:
    table = {int(e[TIME]): c for e, c in polynomial.terms()}
    return fmpq_poly([table.get(k, 0) for k in range(max(table, default=-1) + 1)])


class _Box:
    """Numerators over D whose exponents are at most a given width and height."""

    def __init__(
        self, field: FlintField, forms: Forms, size: Sequence[int], centre: Sequence[float]
    ) -> None:
        self._field, self._forms, self._size = field, forms, size
        D = forms.denominator
        self._unit = D * forms.steps[1]
        # Fields and potentials vanish on each pole, so that they raise no pole's order.
        self._radicals = []
        for side in X, Y:
            p = field.leading(D, 1 - side)
            radical = p / p.gcd(p.derivative(side)) / field.ring.gen(side)
            self._radicals.append(field.polynomial(to_terms(radical)))
        points = itertools.product(range(size[X] + 1), range(size[Y] + 1))
        self._points = sorted(
            points, key=lambda e: (e[X] - centre[X]) ** 2 + (e[Y] - centre[Y]) ** 2
        )
        self._monomials = [field.polynomial({(*e, 0): 1}) for e in self._points]
        # The far monomials go first, and so become the pivots.
        self._columns: dict[tuple[int, ...], int] = {
            e: k for k, e in enumerate(reversed(self._points))
        }
        potentials = (m * self._radicals[X] * self._radicals[Y] for m in self._monomials)
        pairs = [(g, b) for g in potentials if (b := self._inside(forms.bracket(g))) is not None]
        self._potentials = [g for g, _ in pairs]

        # Reduce the brackets, and keep how each row is made of them.
        width = len(self._points)
        table = fmpq_mat(len(pairs), width + len(pairs))
        for row, (_, bracket) in enumerate(pairs):
            table[row, width + row] = 1
            for e, c in bracket.terms():
                table[row, self._columns[e[:2]]] = c
        self._pivots: dict[int, tuple[dict[int, fmpq], list[fmpq]]] = {}
        for entries in table.rref()[0].tolist():
            if support := {k: c for k, c in enumerate(entries[:width]) if c}:
                self._pivots[min(support)] = support, entries[width:]

    def _inside(self, numerator: Polynomial) -> Polynomial | None:
        """Return a numerator over c D^2 as one over D, if it lies in the box."""
        quotient, remainder = divmod(numerator, self._unit)
        fits = remainder.is_zero() and all(degree(quotient, k) <= self._size[k] for k in (X, Y))
        return quotient if fits else None

    def _vector(self, numerator: Polynomial) -> Vector:
        """Return the coordinates modulo the brackets."""
        table: dict[Any, list[Any]] = {}
        for e, c in numerator.terms():
            column = self._columns[e[:2]]
            row = self._pivots[column][0] if column in self._pivots else {column: fmpq(-1)}
            for k, entry in row.items():
                if k not in self._pivots:
                    table.setdefault(k, [0, 0])[e[TIME]] -= c * entry
        return {k: fmpq_poly(pair) for k, pair in table.items() if any(pair)}

    def _potential(self, bracket: Polynomial) -> Polynomial:
        """Return the potential of a sum of brackets, whose coefficients are polynomials in t."""
        coefficients: dict[int, dict[Any, fmpq]] = {}
        for e, c in bracket.terms():
            if (column := self._columns[e[:2]]) in self._pivots:
                coefficients.setdefault(column, {})[0, 0, 0, e[TIME]] = c
        total = zero = 0 * bracket
        for column, terms in coefficients.items():
            parts = (g * c for g, c in zip(self._potentials, self._pivots[column][1]) if c)
            total += self._field.ring.from_dict(terms) * sum(parts, zero)
        return total

    def _fields(self) -> Iterator[tuple[_Field, Polynomial, Polynomial]]:
        """Yield the vector fields from the centre on, each with its U and its V."""
        for monomial, side in itertools.product(self._monomials, (X, Y)):
            a = monomial * self._radicals[side]
            along = self._inside(self._forms.along(a, side))
            if (
                along is not None
                and (divergence := self._inside(self._forms.divergence(a, side))) is not None
            ):
                yield (side, a), along, divergence

    def periods(self, target: Polynomial) -> Periods | None:
        field, (top, corner), span = self._field, self._forms.steps, Echelon()
        kernel = (corner - field.ring.gen(TIME) * top) * self._forms.denominator
        given: list[Polynomial] = []  # the label of a vector is its position here
        for multiple in (self._inside(m * kernel) for m in self._monomials):
            if multiple is not None and span.add(len(given), self._vector(multiple)) is None:
                given.append(multiple)

        # Fields are added until the target, and then each divergence that it needs, is in the span.
        fields, unused = dict[int, tuple[_Field, Polynomial]](), self._fields()
        relations: dict[int | None, tuple[Polynomial, Vector]] = {}
        queue: list[int | None] = [None]
        for label in queue:
            function = target if label is None else fields[label][1]
            while (relation := span.relation("own", self._vector(function))) is None:
                for vector_field, along, divergence in unused:
                    if span.add(len(given), self._vector(along)) is None:
                        fields[len(given)] = vector_field, divergence
                        given.append(along)
                        break
                else:
                    return None
            relations[label] = function, relation
            queue += [k for k in fields if k in relation and k not in queue]

        def reduction(label: int | None) -> Reduction:
            function, relation = relations[label]
            factors = {k: in_time(field, c) for k, c in relation.items()}
            scale = factors.pop("own")
            total = sum(
                (c * given[k] for k, c in factors.items() if isinstance(k, int)), scale * function
            )
            entries = (-factors.get(k, 0 * scale) for k in queue[1:])
            first, potential, *others = joint_terms(scale, self._potential(total), *entries)
            return Reduction(first, tuple(others), potential)

        chosen = [(fields[k][0], reduction(k)) for k in queue if k is not None]
        stated = tuple(VectorField(side, to_terms(a), found) for (side, a), found in chosen)
        return Periods(to_terms(self._forms.denominator), stated, reduction(None))


def _price(size: Sequence[int]) -> int:
    """Return the number of monomials in a box, unless that exceeds the limit."""
    monomials = (size[X] + 1) * (size[Y] + 1)
    if monomials > limits.BOX_MONOMIALS:
        what = f"the number of monomials for this start and end, which is at least {monomials},"
        raise limits.too_large(what, limits.BOX_MONOMIALS)
    return monomials


def find_periods(
    model: StatedModel, function: FlintFraction, end: End, deadline: Deadline
) -> Periods:
    """Return a system whose first series counts the walks to an end, given the orbit sum's R."""
    _price([coordinate or 0 for coordinate in end])  # before any power of such a size is made
    field = model.field()
    steps = step_fraction(model, field)
    top, bottom = with_end(function, end)

    def in_box(D: Polynomial, numerator: Polynomial, size: list[int]) -> Periods | None:
        centre = [(order_in(D, k) + degree(D, k)) / 2 - 1.1 for k in (X, Y)]
        return _Box(field, Forms(steps, D), size, centre).periods(numerator)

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

"""Counts of walks as Sage's objects: integers, residues, or elements of the weights' ring."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ..._algebra import rings
from ..._arith.field import Polynomial
from ..._arith.terms import PARAMETERS, XY, A
from ..._check.walks.steps import End, Step
from ..._counting.numbers import integers
from ..._counting.series import coefficients_of_series, counted, counted_polynomials
from ..._runtime import limits
from ..._runtime.sage import GF, QQ, ZZ, PolynomialRing, Ring, Zmod
from .given import GivenModel
from .series import WalkSeries
from .weights import WeightRing

from sage.rings.power_series_ring import PowerSeriesRing


class Values:
    """Turns quotients of FLINT's polynomials into elements of the least ring for the weights."""

    def __init__(self, weights: WeightRing) -> None:
        self._weights, self._input_ring = weights, weights.input_ring
        self._is_polynomial = not any(weights.denominator.degrees()[PARAMETERS])

    @cached_property
    def scalars(self) -> Ring:
        """Polynomials in the symbolic weights, unless one of those has a denominator."""
        input_ring = self._input_ring
        is_plain = input_ring.names.parameters and not input_ring.field.is_relative
        return input_ring.scalars.ring() if is_plain and self._is_polynomial else input_ring.scalars

    @cached_property
    def polynomials(self) -> Ring:
        return (
            self.scalars if self._input_ring.is_symbolic else PolynomialRing(self.scalars, "x, y")
        )

    def polynomial(self, top: Polynomial, bottom: Polynomial) -> Any:
        input_ring, field = self._input_ring, self._input_ring.field
        if field.is_relative or not self._is_polynomial:
            value = self._weights.function(top, bottom)
            return (
                value
                if input_ring.is_symbolic
                else self.polynomials(
                    value.numerator() / value.denominator().constant_coefficient()
                )
            )
        outward = input_ring.constants.outward
        value = field.from_flint(top) * ~field.from_flint(bottom).constant_coefficient()
        # The ring of the answer has the parameters first, and then x and y.
        table = {(*tuple(e)[2:], *tuple(e)[XY]): outward(c) for e, c in value.dict().items()}
        return self.polynomials(rings.put_together(table, self.polynomials))

    def scalar(self, top: Polynomial, bottom: Polynomial) -> Any:
        value = self.polynomial(top, bottom)
        return value if self._input_ring.is_symbolic else value.constant_coefficient()


def _residue_ring(modulus: int) -> Ring:
    """Guessing packages ask for a field, so a prime gives one."""
    is_prime = modulus.bit_length() <= 2000 and ZZ(modulus).is_pseudoprime()
    return GF(modulus, proof=False) if is_prime else Zmod(modulus)


def _inverse(denominator: int, modulus: int) -> int:
    try:
        return pow(denominator, -1, modulus)
    except ValueError:
        raise ValueError(
            f"the weights have the denominator {denominator}, which has no inverse modulo {modulus}"
        ) from None


def _reduced(counts: Iterable[Polynomial], weights: WeightRing, modulus: int) -> list[Any]:
    """Return polynomials in the generator and the symbolic weights, with coefficients modulo m."""
    field, names = weights.field, weights.input_ring.names
    ring = _residue_ring(modulus)
    if modulus == 1:  # Sage has no polynomials over the ring with one element
        return [ring.zero() for _ in counts]
    if names.parameters:
        ring = PolynomialRing(ring, names.parameters)

    def in_parameters(p: Polynomial) -> Any:
        table = {tuple(map(int, e[PARAMETERS])): int(c.p) for e, c in p.terms()}
        return rings.put_together(table, ring) if names.parameters else ring(table.get((), 0))

    if field.degree == 1:
        return [ring(in_parameters(count)) for count in counts]
    line = PolynomialRing(ring, names.generator)
    minimal = line([*map(in_parameters, field.coefficients(field.minimal, A))])
    quotient = line.quotient(minimal, names.generator)
    return [quotient(line([*map(in_parameters, field.coefficients(q, A))])) for q in counts]


def count(
    given: GivenModel, length: int, target: End, start: Step, modulus: int | None
) -> list[Any]:
    """Return the numbers of walks of each length up to the given one."""
    if all(type(w) is int or w.parent() is QQ for w in given.weights.values()):
        denominator = math.lcm(*(int(QQ(w).denom()) for w in given.weights.values()))
        scale = _inverse(denominator, modulus) if modulus else 1
        numerators = {step: int(w * denominator) * scale for step, w in given.weights.items()}
        counts = counted(integers(numerators, modulus), start, length, target)
        if modulus or denominator == 1:
            return [*map(_residue_ring(modulus) if modulus else ZZ, counts)]
        return [ZZ(count) / ZZ(denominator) ** n for n, count in enumerate(counts)]
    weights = WeightRing(given, start=start)
    field, bottom = weights.field, weights.denominator
    if modulus and not bottom.is_constant():
        raise ValueError("a weight has a symbolic denominator, so it has no value modulo a number")
    scale = _inverse(int(bottom.leading_coefficient().p), modulus) if modulus else 1
    tops = counted_polynomials(weights.model, length, target)
    if modulus:
        return _reduced(
            (top * pow(scale, n, modulus) for n, top in enumerate(tops)), weights, modulus
        )
    values = Values(weights)
    return [values.scalar(top, field.reduce(bottom**n)) for n, top in enumerate(tops)]


def series(given: GivenModel, order: int, start: Step) -> Any:
    """Return Q + O(t^order)."""
    weights = WeightRing(given, start=start)
    field, values = weights.field, Values(weights)
    if max(start) + order * max(map(max, given.weights)) > limits.SINGULAR_EXPONENT:
        raise limits.too_large("an exponent of x or y", limits.SINGULAR_EXPONENT)
    tops = coefficients_of_series(weights.model, order)
    coefficients = [
        values.polynomial(top, field.reduce(weights.denominator**n)) for n, top in enumerate(tops)
    ]
    return WalkSeries.of(PowerSeriesRing(values.polynomials, "t")(coefficients, order))

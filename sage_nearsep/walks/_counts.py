"""Counts of walks as Sage's objects: integers, residues, or elements of the weights' ring."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, TypeVar

from .._algebra import rings
from .._arith.field import FlintField, Polynomial
from .._arith.terms import PARAMETERS, XY, A
from .._check.walks.steps import Step
from .._runtime import limits, progress
from .._runtime.sage import GF, QQ, ZZ, PolynomialRing, Ring, Zmod
from . import _counting
from ._counting import Counter, Numbers, Target
from ._kernel import Kernel
from ._weights import Weights

T = TypeVar("T")
_BYTES_OF_A_TERM = 120  # of a series, beside its digits


def _numbers(
    numerators: Mapping[Step, Polynomial], field: FlintField, modulus: int | None = None
) -> Numbers:
    if all(w.is_constant() for w in numerators.values()):
        integers = {step: int(w.leading_coefficient().p) for step, w in numerators.items()}
        return _counting.integers(integers, modulus)
    return _counting.Polynomials(numerators, field)


def _refuse_above_limit(size: float, advice: str) -> None:
    if size > limits.COUNT_MEMORY:
        error = limits.too_large(
            f"the memory for this count, about {size:.2g} bytes,", limits.COUNT_MEMORY
        )
        raise ValueError(f"{error} bytes; {advice}")


def _with_bar(items: Iterator[T], counter: Counter, length: int) -> Iterator[T]:
    """Show the progress by the cells that are done, since the layers differ in size."""
    if not progress.is_watched() or length < 20:
        yield from items
        return
    sizes = [counter.cells(n) for n in range(length + 1)]
    layout = "counting: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with progress.bar("cells", sum(sizes), bar_format=layout) as bar:
        for item, size in zip(items, sizes):
            yield item
            bar.update(size)


def coefficients_of_series(
    numerators: Mapping[Step, Polynomial], field: FlintField, start: Step, order: int
) -> Iterator[Polynomial]:
    """Yield the first coefficients of Q, with t times the weights' denominator in place of t."""
    if order > limits.COUNT_MEMORY // 100:
        raise limits.too_large("the order", limits.COUNT_MEMORY // 100)
    numbers, length = _numbers(numerators, field), max(order - 1, 0)
    counter = Counter(numbers, start, length, (None, None))
    cells = counter.cells(length)
    _refuse_above_limit(
        order * (numbers.bytes_at(length, cells) + _BYTES_OF_A_TERM * cells) / 2,
        "lower the order, or use count() for one end point",
    )
    rest = (0,) * (field.ring.nvars() - A)
    for _, table in zip(range(order), _with_bar(counter.tables(), counter, length)):
        terms = {}
        for point, count in table.items():
            if isinstance(count, int):
                terms[point + rest] = count
            else:
                terms.update({(*point, *e[A:]): c for e, c in count.terms()})
        yield field.reduce(field.ring.from_dict(terms))


class Values:
    """Turns quotients of FLINT's polynomials into elements of the least ring for the weights."""

    def __init__(self, weights: Weights) -> None:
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


def _reduced(counts: Iterable[Polynomial], weights: Weights, modulus: int) -> list[Any]:
    """Return polynomials in the generator and the symbolic weights, with coefficients modulo m."""
    field, names = weights.field, weights.input_ring.names
    ring = _residue_ring(modulus)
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
    kernel: Kernel, length: int, target: Target, start: Step, modulus: int | None
) -> list[Any]:
    """Return the numbers of walks of each length up to the given one."""
    if length > limits.COUNT_MEMORY // 100:
        raise limits.too_large("the length", limits.COUNT_MEMORY // 100)
    if all(type(w) is int or w.parent() is QQ for w in kernel.weights.values()):
        denominator = math.lcm(*(int(QQ(w).denom()) for w in kernel.weights.values()))
        scale = _inverse(denominator, modulus) if modulus else 1
        integers = {step: int(w * denominator) * scale for step, w in kernel.weights.items()}
        counts = _counted(_counting.integers(integers, modulus), start, length, target)
        if modulus or denominator == 1:
            return [*map(_residue_ring(modulus) if modulus else ZZ, counts)]
        return [ZZ(count) / ZZ(denominator) ** n for n, count in enumerate(counts)]
    weights = Weights(kernel)
    field, bottom = weights.field, weights.denominator
    if modulus and not bottom.is_constant():
        raise ValueError("a weight has a symbolic denominator, so it has no value modulo a number")
    scale = _inverse(int(bottom.leading_coefficient().p), modulus) if modulus else 1
    counts = _counted(_counting.Polynomials(weights.numerators, field), start, length, target)
    tops = (field.reduce(field.ring.constant(1) * count) for count in counts)
    if modulus:
        return _reduced(
            (top * pow(scale, n, modulus) for n, top in enumerate(tops)), weights, modulus
        )
    values = Values(weights)
    return [values.scalar(top, field.reduce(bottom**n)) for n, top in enumerate(tops)]


def _counted(numbers: Numbers, start: Step, length: int, target: Target) -> Iterator[Any]:
    counter = Counter(numbers, start, length, target)
    _refuse_above_limit(
        counter.peak_bytes() + length * (60 + numbers.bytes_at(length, 1)),
        "lower the length, prescribe the end, or count modulo a prime",
    )
    return _with_bar(counter.counts(), counter, length)


def counted_polynomials(
    numerators: Mapping[Step, Polynomial], field: FlintField, start: Step, order: int, end: Target
) -> Iterator[Polynomial]:
    """Yield the coefficients of ``coefficients_of_series`` for one end point only."""
    counts = _counted(_numbers(numerators, field), start, order, end)
    return (field.reduce(field.ring.constant(1) * count) for count in counts)


def series(kernel: Kernel, order: int, start: Step) -> Any:
    """Return Q + O(t^order)."""
    from sage.rings.power_series_ring import PowerSeriesRing

    weights = Weights(kernel)
    field, values = weights.field, Values(weights)
    if max(start) + order * max(map(max, kernel.weights)) > limits.SINGULAR_EXPONENT:
        raise limits.too_large("an exponent of x or y", limits.SINGULAR_EXPONENT)
    tops = coefficients_of_series(weights.numerators, field, start, order)
    coefficients = [
        values.polynomial(top, field.reduce(weights.denominator**n)) for n, top in enumerate(tops)
    ]
    return PowerSeriesRing(values.polynomials, "t")(coefficients, order)

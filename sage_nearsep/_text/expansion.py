"""Multiply a tree out with FLINT, within the limits. This module does not need Sage."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .._arith.field import FlintFraction, Polynomial
from .._arith.meter import Meter
from .._runtime import limits
from .._runtime.limits import too_large
from .trees import Constant, Power, Product, Sum, Term, Tree

_WATCHED = 30_000_000  # the work of a product that runs where the deadline can end it


def _bits(polynomial: Polynomial) -> int:
    return max(map(fmpq.height_bits, polynomial.coeffs()), default=0)


class Expander:
    """Evaluates a tree as a fraction. Each product is priced before it is computed.

    ``names`` has a name, or ``None``, for each variable of the ring. ``bound`` has the value
    of further names, and ``constant`` gives that of a radical. Results are reduced by
    ``minimal``, the polynomial of a number field's generator.
    """

    def __init__(
        self,
        ring: fmpq_mpoly_ctx,
        names: Sequence[str | None],
        constant: Callable[[Constant], FlintFraction],
        minimal: Polynomial | None = None,
        bound: Mapping[str, Polynomial] = {},
        meter: Meter | None = None,
    ) -> None:
        self._ring, self._constant = ring, constant
        self._slots = {name: k for k, name in enumerate(names) if name is not None}
        self._minimal, self._bound, self._one = minimal, bound, ring.constant(1)
        self._budget, self._meter = Meter(limits.EXPANSION_WORK), meter or Meter()

    def evaluate(self, tree: Tree) -> FlintFraction:
        if isinstance(tree, Term):
            return self._term(tree)
        if isinstance(tree, Power):
            top, bottom = self.evaluate(tree.base)
            if tree.exponent < 0:
                if top.is_zero():
                    raise ValueError("the input divides by zero")
                top, bottom = bottom, top
            return self._power(top, abs(tree.exponent)), self._power(bottom, abs(tree.exponent))
        if not isinstance(tree, (Sum, Product)):
            return self._constant(tree)
        is_sum, terms, values = isinstance(tree, Sum), [], []
        for part in tree.parts:
            if is_sum and isinstance(part, Term) and self._bound.keys().isdisjoint(part.powers):
                terms.append(part)
            else:
                values.append(self.evaluate(part))
        values += [self._table(terms)] if terms else []
        combine = self._add if is_sum else self._multiply
        while len(values) > 1:  # in a balanced order, since each step copies its operands
            pairs = zip(values[::2], values[1::2])
            values = [combine(a, b) for a, b in pairs] + values[len(values) & ~1 :]
        return values[0]

    def _term(self, term: Term) -> FlintFraction:
        free = {name: k for name, k in term.powers.items() if name not in self._bound}
        value = self._table([Term(term.coefficient, free)])
        for name in sorted(term.powers.keys() - free.keys()):
            k = term.powers[name]
            factor = self._power(self._bound[name], abs(k))
            value = self._multiply(value, (factor, self._one) if k > 0 else (self._one, factor))
        return value

    def _table(self, terms: list[Term]) -> FlintFraction:
        """Return a sum of Laurent monomials as a polynomial over one monomial."""
        low, slots = [0] * self._ring.nvars(), self._slots
        for term in terms:
            for name, k in term.powers.items():
                low[slots[name]] = max(low[slots[name]], -k)
        table: dict[tuple[int, ...], Any] = {}
        for coefficient, powers in terms:
            exponents = low.copy()
            for name, k in powers.items():
                exponents[slots[name]] += k
            if max(*exponents, *low) > limits.DEGREE:
                raise too_large("the degree", limits.DEGREE)
            key = tuple(exponents)
            table[key] = table[key] + coefficient if key in table else coefficient
        return self._ring.from_dict(table), self._ring.from_dict({tuple(low): 1})

    def _add(self, a: FlintFraction, b: FlintFraction) -> FlintFraction:
        if a[1] == b[1]:
            return a[0] + b[0], a[1]
        left, right = self.cancel(a[1], b[1])
        return self._times(a[0], right) + self._times(b[0], left), self._times(a[1], right)

    def _multiply(self, a: FlintFraction, b: FlintFraction) -> FlintFraction:
        return self._times(a[0], b[0]), self._times(a[1], b[1])

    def _watched(self, step: Callable[[], Polynomial], work: int) -> Polynomial:
        self._meter.spend(work)
        return limits.guarded(step, is_heavy=work >= _WATCHED)

    def cancel(self, top: Polynomial, bottom: Polynomial) -> FlintFraction:
        """Divide by the common factors that show without the generator's polynomial."""
        work = 1000 * (len(top) - 1) * (len(bottom) - 1)
        common = self._one if bottom.is_constant() else self._watched(lambda: top.gcd(bottom), work)
        return top / common, bottom / common

    def _degrees(self, polynomial: Polynomial) -> list[int]:
        degrees = polynomial.degrees()
        return [int(degrees[k]) for k in self._slots.values()]

    def _admit(self, degrees: Sequence[int], terms: int, size: int) -> None:
        """Refuse a result with these degrees, terms and bits if it is too large."""
        if max(degrees, default=0) > limits.DEGREE:
            raise too_large("the degree", limits.DEGREE)
        if min(terms, math.prod(d + 1 for d in degrees)) > limits.TERMS:
            raise too_large("the number of terms after expansion", limits.TERMS)
        if size > limits.COEFFICIENT_BITS:
            raise too_large("the number of bits in a coefficient", limits.COEFFICIENT_BITS)

    def _price(self, a: tuple[int, int], b: tuple[int, int]) -> int:
        """Return the work for a product, given the number of terms and bits of each factor."""
        work = a[0] * b[0] * (1 + (a[1] + b[1]) // 256)
        if not self._budget.affords(work):
            raise too_large("the work of multiplying out", limits.EXPANSION_WORK)
        return work

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        """Return a product, unless it would exceed a limit."""
        if left.is_one() or right.is_one():
            return right if left.is_one() else left
        a, b = (len(left), _bits(left)), (len(right), _bits(right))
        degrees = [i + j for i, j in zip(self._degrees(left), self._degrees(right))]
        self._admit(degrees, a[0] * b[0], a[1] + b[1])
        work, minimal = self._price(a, b), self._minimal
        self._budget.spend(work)
        return self._watched(lambda: left * right % minimal if minimal else left * right, work)

    def _power(self, base: Polynomial, n: int) -> Polynomial:
        """Return a power by squaring. A forecast refuses one that would exceed a limit."""
        if n < 2 or base.is_one() or base.is_zero():
            return base**n
        degrees, size = self._degrees(base), _bits(base)
        shapes = {tuple(e[k] for k in self._slots.values()) for e in base.monoms()}
        terms, total, used = len(shapes), max(map(sum, shapes)), sum(map(bool, degrees))

        def forecast(k: int) -> tuple[int, int]:
            dense = math.prod(k * d + 1 for d in degrees)
            count = min(math.comb(k + terms - 1, k), dense, math.comb(k * total + used, used))
            return count, k * (size - 1 + (len(base) - 1).bit_length())

        self._admit([n * d for d in degrees], *forecast(n))
        self._price(forecast(n // 2), forecast(n // 2))
        half = self._power(base, n // 2)
        square = self._times(half, half)
        return self._times(square, base) if n % 2 else square

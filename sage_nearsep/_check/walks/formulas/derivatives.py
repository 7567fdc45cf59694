"""Lemma 52: closed forms as vectors over Q(t), on which the derivative acts exactly.

A *basic function* is a radical times 1, an integral, or theta^j F for a hypergeometric series F(z).
Here theta is z d/dz. The basic functions need not be independent: only the vector 0 is ever used.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_poly

from ...._arith.quotients import (
    VARIABLE,
    Quotient,
    as_fraction,
    irreducible_factors,
    polynomial_of,
    rational,
)
from ...._runtime import limits
from ..differential.exponents import Operator
from .expressions import Addend, Bracket, Hypergeometric, Integral, PowerProduct, Raised

Radical = frozenset[Raised]  # of distinct irreducible polynomials, with exponents between 0 and 1


class Theta(NamedTuple):
    series: Hypergeometric
    times: int


class Basic(NamedTuple):
    radical: Radical
    function: Theta | Integral | None


Formal = dict[Basic, Quotient]  # it has no entry 0


def split(powers: Iterable[Raised]) -> tuple[Quotient, Radical]:
    """Write a product of powers as a rational function times a radical."""
    rest = Quotient(1)
    exponents: dict[tuple[Fraction, ...], Fraction] = defaultdict(Fraction)
    for power in powers:
        p = polynomial_of(power.polynomial)
        if power.exponent.denominator == 1:
            rest *= Quotient(p) ** int(power.exponent)
            continue
        for q, k in irreducible_factors(p):  # all are 1 at 0, as p is
            exponents[tuple(map(as_fraction, q.coeffs()))] += k * power.exponent
    for coefficients, e in exponents.items():
        rest *= Quotient(polynomial_of(coefficients)) ** math.floor(e)
    return rest, frozenset(Raised(q, e % 1) for q, e in exponents.items() if e % 1)


def summed(*vectors: Formal) -> Formal:
    total: Formal = {}
    for vector in vectors:
        for basic, c in vector.items():
            total[basic] = total[basic] + c if basic in total else c
    return {basic: c for basic, c in total.items() if c}


def scaled(vector: Formal, factor: Quotient, powers: Iterable[Raised] = ()) -> Formal:
    """Multiply a vector by a rational function and by some powers."""
    further, found = list(powers), {}
    for (radical, function), c in vector.items():
        if further:
            rest, radical = split([*radical, *further])
            c *= rest
        found[Basic(radical, function)] = c * factor
    return found if factor else {}


def _single(function: Theta | Integral | None) -> Formal:
    return {Basic(frozenset(), function): Quotient(1)}


def rational_function(product: PowerProduct) -> Quotient:
    return split(product.powers)[0] * Quotient(rational(product.constant))


def _are_contiguous(F: Hypergeometric, G: Hypergeometric) -> bool:
    if (F.argument, len(F.upper), len(F.lower)) != (G.argument, len(G.upper), len(G.lower)):
        return False
    return all((u - v).denominator == 1 for u, v in zip(F.upper + F.lower, G.upper + G.lower))


def _equation(F: Hypergeometric) -> list[Quotient]:
    """Return the factors of F, theta F, ... in theta prod (theta + l - 1) - z prod (theta + u)."""
    left = math.prod((VARIABLE + rational(v - 1) for v in F.lower), start=VARIABLE)
    right = math.prod((VARIABLE + rational(u) for u in F.upper), start=fmpq_poly([1]))
    z = rational_function(F.argument)
    size = max(left.length(), right.length())
    return [Quotient(left[j]) - z * Quotient(right[j]) for j in range(size)]


def _path(F: Hypergeometric, G: Hypergeometric) -> Iterator[tuple[Fraction, Hypergeometric]]:
    """Yield each series on the way from F to G, behind the s of the step that leads to it."""
    upper, lower = list(F.upper), list(F.lower)
    for parameters, targets, step in (upper, G.upper, 1), (lower, G.lower, -1):
        for k, target in enumerate(targets):
            while parameters[k] != target:
                limits.checkpoint()
                s = min(parameters[k], parameters[k] + step)
                parameters[k] += step
                yield s, Hypergeometric(tuple(upper), tuple(lower), G.argument)


class Calculus:
    """The vectors of the formulas that have only these hypergeometric ``series``."""

    def __init__(self, series: Iterable[Hypergeometric]) -> None:
        self._series = set(series)
        self._derivatives: dict[Basic, Formal] = {}
        self._vectors: dict[Hypergeometric, Formal] = {}

    def _of_series(self, G: Hypergeometric) -> Formal:
        """Derive G from the contiguous F with the least upper and greatest lower parameters."""
        family = [F for F in self._series if _are_contiguous(F, G)]
        upper = tuple(map(min, zip(*(F.upper for F in family))))
        lower = tuple(map(max, zip(*(F.lower for F in family))))
        F = Hypergeometric(upper, lower, G.argument)
        vector = _single(Theta(F, 0))

        # The operator 1 + theta/s raises an upper parameter s, and lowers a lower one s + 1.
        z = rational_function(G.argument)
        for s, following in _path(F, G):
            if following not in self._vectors:
                factor = z / z.derivative() / Quotient(rational(s))
                self._vectors[following] = summed(vector, scaled(self.derivative(vector), factor))
            vector = self._vectors[following]
        return vector

    def vector(self, formula: Sequence[Addend]) -> Formal:
        parts = []
        for summand in formula:
            function = summand.function
            if isinstance(function, Hypergeometric):
                if function not in self._vectors:
                    self._vectors[function] = self._of_series(function)
                part = self._vectors[function]
            elif isinstance(function, Bracket):
                part = self.vector(function.terms)
            else:
                part = _single(function)
            constant = Quotient(rational(summand.factor.constant))
            parts.append(scaled(part, constant, summand.factor.powers))
        return summed(*parts)

    def _of_function(self, function: Theta | Integral | None) -> Formal:
        """Return the derivative of a basic function without its radical."""
        if function is None:
            return {}
        if isinstance(function, Integral):
            return self.vector(function.integrand)
        F, j = function
        *others, lead = _equation(F)
        following = _single(Theta(F, j + 1))
        if j + 1 == len(others):
            terms = (scaled(_single(Theta(F, i)), -c / lead) for i, c in enumerate(others))
            following = summed(*terms)
        z = rational_function(F.argument)
        return scaled(following, z.derivative() / z)

    def _of_basic(self, basic: Basic) -> Formal:
        if basic not in self._derivatives:
            parts = [scaled(self._of_function(basic.function), Quotient(1), basic.radical)]
            for power in basic.radical:
                p = polynomial_of(power.polynomial)
                parts.append({basic: Quotient(p.derivative() * rational(power.exponent), p)})
            self._derivatives[basic] = summed(*parts)
        return self._derivatives[basic]

    def derivative(self, vector: Formal) -> Formal:
        limits.checkpoint()
        of_factors = {basic: c.derivative() for basic, c in vector.items()}
        return summed(of_factors, *(scaled(self._of_basic(q), c) for q, c in vector.items()))

    def applied(self, L: Operator, vector: Formal) -> Formal:
        image = scaled(vector, Quotient(L[0]))
        for coefficient in L[1:]:
            vector = self.derivative(vector)
            image = summed(image, scaled(vector, Quotient(coefficient)))
        return image

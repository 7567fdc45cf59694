"""Laurent series of rational functions at x = 0 or y = 0, with coefficients of any kind."""

from collections.abc import Mapping
from typing import Generic

from .elements import Arithmetic, Element, order_in
from .field import FlintField, FlintFraction

Series = Mapping[int, Element]  # the coefficient of each power of x, or of y


def pole_order(function: FlintFraction, side: int) -> int:
    """Return the order of the pole at 0, which is negative at a zero. The function 0 has none."""
    top, bottom = function
    return 0 if top.is_zero() else order_in(bottom, side) - order_in(top, side)


def expansion(
    function: FlintFraction, side: int, highest: int, arithmetic: Arithmetic[Element]
) -> dict[int, Element]:
    """Return the Laurent series of a rational function at 0, up to the given exponent."""
    if function[0].is_zero():
        return {}
    field, first = arithmetic.field, -pole_order(function, side)
    top, bottom = (field.coefficients(q, side)[order_in(q, side) :] for q in function)
    top_terms, bottom_terms = (
        [arithmetic.scalar(c, bottom[0]) for c in q[: max(highest - first + 1, 0)]]
        for q in (top, bottom)
    )
    terms: list[Element] = []
    for n in range(highest - first + 1):
        known = sum(
            (c * term for c, term in zip(bottom_terms[1:], reversed(terms))), arithmetic.zero
        )
        terms.append((top_terms[n] if n < len(top_terms) else arithmetic.zero) - known)
    return dict(enumerate(terms, first))


def series_sum(first: Series[Element], second: Series[Element]) -> dict[int, Element]:
    return {**first, **{n: first[n] + c if n in first else c for n, c in second.items()}}


def series_product(
    first: Series[Element], second: Series[Element], highest: int
) -> dict[int, Element]:
    """Return the product up to the given exponent."""
    total: dict[int, Element] = {}
    for i, a in first.items():
        for j, b in second.items():
            if i + j <= highest:
                total[i + j] = total[i + j] + a * b if i + j in total else a * b
    return total


class LocalParameter(Generic[Element]):
    """A series W = (1 + e_1 s + e_2 s^2 + ...)/s, and its powers. Here s is x or y."""

    def __init__(self, arithmetic: Arithmetic[Element], terms: list[Element]) -> None:
        self._arithmetic, self._terms = arithmetic, terms
        self._powers: dict[int, list[Element]] = {}

    def _without_newest(self, exponent: int, n: int) -> Element:
        """Return the n-th term of a power as if e_n were 0, by J. C. P. Miller's recurrence."""
        number, total = self._arithmetic.number, self._arithmetic.zero
        for k in range(1, n):
            if weight := (exponent + 1) * k - n:
                total += number(weight, n) * self._terms[k] * self.term(exponent, n - k)
        return total

    def term(self, exponent: int, n: int) -> Element:
        """Return the coefficient of s^(n - exponent) in a power of W."""
        known = self._powers.setdefault(exponent, [self._arithmetic.one])
        while len(known) <= n:
            newest = self._arithmetic.number(exponent) * self._terms[len(known)]
            known.append(self._without_newest(exponent, len(known)) + newest)
        return known[n]

    def coefficient(self, polynomial: Series[Element], n: int) -> Element:
        """Return the coefficient of s^n in a Laurent polynomial in W."""
        terms = (c * self.term(j, n + j) for j, c in polynomial.items() if n + j >= 0)
        return sum(terms, self._arithmetic.zero)

    def coordinates(self, series: Series[Element], lowest: int) -> dict[int, Element]:
        """Write a series in the powers of W, down to the given one."""
        found: dict[int, Element] = {}
        for j in range(-min(series, default=1 - lowest), lowest - 1, -1):
            found[j] = series.get(-j, self._arithmetic.zero) - self.coefficient(found, -j)
        return found

    @classmethod
    def solving(
        cls,
        arithmetic: Arithmetic[Element],
        function: FlintFraction,
        side: int,
        lower: Series[Element],
        count: int,
    ) -> "LocalParameter[Element]":
        """Return so many terms of the W for which a function is c W^m plus the given lower powers.

        Here c/s^m is the first term of the function.
        """
        m = pole_order(function, side)
        top, bottom = leading_term(arithmetic.field, function, side)
        series = expansion(function, side, count - m, arithmetic)
        lead = arithmetic.scalar(top, bottom)
        rate, parameter = arithmetic.scalar(bottom, top * m), cls(arithmetic, [arithmetic.one])
        for n in range(1, count + 1):
            known = lead * parameter._without_newest(m, n) + parameter.coefficient(lower, n - m)
            parameter._terms.append((series[n - m] - known) * rate)
        return parameter


def leading_term(field: FlintField, function: FlintFraction, side: int) -> FlintFraction:
    """Return the first coefficient of a non-zero function at 0."""
    top, bottom = (field.coefficients(q, side)[order_in(q, side)] for q in function)
    return top, bottom

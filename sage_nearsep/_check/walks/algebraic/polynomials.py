"""Polynomials in y whose coefficients lie in any arithmetic. Each is the list of those."""

import itertools
from collections.abc import Sequence
from typing import Generic

from ...._arith.elements import Arithmetic, Element
from ...._runtime import limits


class PolynomialsInY(Generic[Element]):
    def __init__(self, arithmetic: Arithmetic[Element]) -> None:
        self.zero: Element = arithmetic.zero
        self.one: Element = arithmetic.one

    def shifted(self, p: Sequence[Element], exponent: int) -> list[Element]:
        """Multiply by a power of y."""
        return [*[self.zero] * exponent, *p]

    def sum(self, p: Sequence[Element], q: Sequence[Element]) -> list[Element]:
        return [a + b for a, b in itertools.zip_longest(p, q, fillvalue=self.zero)]

    def difference(self, p: Sequence[Element], q: Sequence[Element]) -> list[Element]:
        return self.sum(p, [-b for b in q])

    def product(self, p: Sequence[Element], *others: Sequence[Element]) -> list[Element]:
        for q in others:
            total = [self.zero] * (len(p) + len(q) - 1)
            for i, a in enumerate(p):
                limits.checkpoint()
                for j, b in enumerate(q):
                    total[i + j] += a * b
            p = total
        return list(p)

    def divided(
        self, p: Sequence[Element], lower: Sequence[Element]
    ) -> tuple[list[Element], list[Element]]:
        """Return the quotient and the remainder by the monic polynomial with these lower terms."""
        degree = len(lower)
        rest = [*p, *[self.zero] * (degree + 1 - len(p))]
        for n in range(len(rest) - 1, degree - 1, -1):
            limits.checkpoint()
            for k, c in enumerate(lower, n - degree):
                rest[k] -= rest[n] * c
        return rest[degree:], rest[:degree]

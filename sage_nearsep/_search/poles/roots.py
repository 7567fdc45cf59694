"""Single roots as algebraic numbers, told apart by ball arithmetic.

Balls only ever exclude. How many candidates must remain is known exactly, so the precision
rises until just that many do.
"""

import random
from collections.abc import Callable, Iterable
from typing import TypeVar

from ..._algebra.field import Field, coefficient_field
from ..._algebra.homogeneous import norm
from ..._algebra.primes import Unlucky
from ..._runtime.deadline import Deadline
from ..._runtime.sage import QQ, PolynomialRing, QQbar, Scalar, Univariate
from .points import PointClass

from sage.rings.complex_arb import ComplexBallField

T = TypeVar("T")


def narrow(
    candidates: Iterable[T], count: int, may_vanish: Callable[[T, int], bool], deadline: Deadline
) -> list[T]:
    """Return the ``count`` candidates that no precision excludes."""
    remaining, bits = list(candidates), 64
    while len(remaining) > count:
        deadline.check()
        remaining = [candidate for candidate in remaining if may_vanish(candidate, bits)]
        bits *= 2
    if len(remaining) < count:
        raise Unlucky
    return remaining


class Embedding:
    """Maps K towards QQbar: a goes to a given number, the parameters to fixed integers.

    Where the integers are special for a polynomial, ``Unlucky`` is raised.
    """

    def __init__(self, field: Field, generator: Scalar, seed: int = 0) -> None:
        self._generator = generator
        self._values = random.Random(seed).sample(range(2**24, 2**25), field.rank)
        self._line = coefficient_field(field.modulus).line

    def specialise(self, polynomial: Univariate) -> Univariate:
        """Return a polynomial over K as one over QQ(a)."""
        if polynomial.parent() is self._line:
            return polynomial
        constants = self._line.base_ring()
        point = [constants(v) for v in self._values]
        try:
            return self._line(
                [c.numerator()(point) / c.denominator()(point) for c in polynomial.list()]
            )
        except ZeroDivisionError:
            raise Unlucky from None

    def exact(self, polynomial: Univariate, point: Scalar) -> Scalar:
        total = QQbar.zero()
        for c in reversed(self.specialise(polynomial).list()):
            total = total * point + (QQ(c) if c in QQ else c.polynomial()(self._generator))
        return total

    def balls(self, polynomial: Univariate, bits: int) -> Univariate:
        field = ComplexBallField(bits)
        coefficients = self.specialise(polynomial).list()
        if self._line.base_ring() is not QQ:
            generator = field(self._generator)
            coefficients = [c.polynomial().change_ring(field)(generator) for c in coefficients]
        return PolynomialRing(field, "z")(coefficients)

    def roots(self, polynomial: Univariate, deadline: Deadline) -> list[Scalar]:
        """Return the roots of a monic squarefree polynomial, in a fixed order."""
        special = self.specialise(polynomial)
        if special.degree() == 1:
            return [self.exact(-special, QQbar.zero())]
        if special is not polynomial and special.gcd(special.derivative()).degree():
            raise Unlucky
        rational = deadline.guard(lambda: norm(special).radical(), special.degree() > 50)
        candidates = deadline.guard(
            lambda: rational.roots(QQbar, multiplicities=False), rational.degree() > 150
        )

        def may_vanish(root: Scalar, bits: int) -> bool:
            return bool(self.balls(special, bits)(ComplexBallField(bits)(root)).contains_zero())

        return narrow(candidates, special.degree(), may_vanish, deadline)

    def partners(
        self, points: PointClass, x: Scalar, ys: list[Scalar], deadline: Deadline
    ) -> list[int]:
        """Return the positions of those ``ys`` that form a point of the class with ``x``."""
        fibres: dict[int, Univariate] = {}

        def may_vanish(k: int, bits: int) -> bool:
            field = ComplexBallField(bits)
            if bits not in fibres:
                values = [self.balls(c, bits)(field(x)) for c in points.relation]
                fibres[bits] = PolynomialRing(field, "z")(values)
            return bool(fibres[bits](field(ys[k])).contains_zero())

        return narrow(range(len(ys)), points.per_x, may_vanish, deadline)

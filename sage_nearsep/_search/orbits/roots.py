"""Single roots as algebraic numbers, told apart by ball arithmetic.

Balls only ever exclude. How many candidates must remain is known exactly, so the precision
rises until just that many do.
"""

from collections.abc import Callable, Iterable
from typing import TypeVar

from ..._algebra.field import Field
from ..._algebra.numbers import sharpened
from ..._arith.terms import A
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
    assert len(remaining) == count, "a ball has excluded a true root"
    return remaining


def norm(polynomial: Univariate) -> Univariate:
    """Return the product of the conjugates of a polynomial over a number field."""
    field = polynomial.base_ring()
    if field is QQ:
        return polynomial
    lifted = polynomial._pari_with_name("x").liftpol()
    product = field.pari_polynomial("y").polresultant(lifted, "y")
    return PolynomialRing(QQ, "w")(product.Vecrev().sage())


class Embedding:
    """Maps K to QQbar, or with parameters to the algebraic functions, by a value for a."""

    def __init__(self, field: Field, generator: Scalar) -> None:
        self._field, self._generator, self.closure = field, generator, generator.parent()
        self._constants: dict[Scalar, Scalar] = {}

    def exact(self, polynomial: Univariate, point: Scalar) -> Scalar:
        """Return the exact value of a polynomial over K at a point of the closure."""
        if self._field.parameter_count:
            fraction = self._field.to_fraction((polynomial, polynomial**0), 0)
            top, bottom = ({e[:1] + e[2:]: c for e, c in q.items()} for q in fraction)
            return self.closure.value(top, bottom, [self.closure(point), self._generator])
        total = QQbar.zero()
        for c in reversed(polynomial.list()):
            total = total * point + (QQ(c) if c in QQ else c.polynomial()(self._generator))
        return total

    def balls(self, polynomial: Univariate, bits: int) -> Univariate:
        field, coefficients = ComplexBallField(bits), polynomial.list()
        if self._field.parameter_count:
            coefficients = [field(self._constant(c)) for c in coefficients]
        elif self._field.degree > 1:
            generator = field(self._generator)
            coefficients = [c.polynomial().change_ring(field)(generator) for c in coefficients]
        return PolynomialRing(field, "z")(coefficients)

    def _constant(self, c: Scalar) -> Scalar:
        if c not in self._constants:
            self._constants[c] = self.exact(self._field.univariate_ring([c]), 0)
        return self._constants[c]

    def roots(self, polynomial: Univariate, deadline: Deadline) -> list[Scalar]:
        """Return the roots of a monic squarefree polynomial, in a fixed order."""
        field, size = self._field, polynomial.degree()
        if size == 1:
            root = self.exact(-polynomial, self.closure.zero())
            return [root if field.parameter_count else sharpened(root, not polynomial[0])]
        if field.parameter_count:
            whole = field.to_flint(field.to_multivariate([polynomial], 0)[0])
            terms = field.flint.resultant(field.flint.minimal, whole, A).terms()
            candidates = self.closure.roots_of({e[:1] + e[3:]: c for e, c in terms})
        else:
            rational = deadline.guard(lambda: norm(polynomial).radical(), size > 50)
            candidates = deadline.guard(
                lambda: rational.roots(QQbar, multiplicities=False), rational.degree() > 150
            )

        def may_vanish(root: Scalar, bits: int) -> bool:
            return bool(self.balls(polynomial, bits)(ComplexBallField(bits)(root)).contains_zero())

        return narrow(candidates, size, may_vanish, deadline)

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

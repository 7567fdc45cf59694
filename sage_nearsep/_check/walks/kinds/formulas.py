"""The theorems that follow from a proved differential equation, for rational weights."""

from dataclasses import dataclass, field
from typing import ClassVar

from flint import fmpq_poly

from ...._arith.failures import require, require_form
from ...._arith.field import degree
from ...._arith.meter import Meter
from ...._arith.quotients import (
    Coefficients,
    Quotient,
    greatest_integer_root,
    order_at_zero,
    polynomial_of,
)
from ...._arith.terms import Terms, X, Y
from ..differential.expansions import TIME
from ..differential.exponents import as_univariate, greatest_exponent
from ..formulas.classes import ClassRecurrence
from ..formulas.derivatives import Calculus
from ..formulas.expressions import Addend, expanded, hypergeometric_series
from ..formulas.minimality import has_logarithm, least_order, require_minimal
from ..formulas.products import CountProduct
from ..formulas.series import DFiniteSeries
from ..model import StatedModel
from ..steps import End
from .differential import DifferentialProof, image_of_root

VANISHES = ((1,),)  # the recurrence b(k) = 0


@dataclass(frozen=True)
class Consequence:
    """The base of the proofs that start from a ``differential`` equation."""

    differential: DifferentialProof = field(metadata={"is_nested": True})

    @property
    def end(self) -> End:
        return self.differential.end

    def series(self, model: StatedModel, meter: Meter) -> DFiniteSeries:
        """Check the differential equation, and return its series."""
        self.differential.check(model, meter)
        return DFiniteSeries(model, self.end, self.differential.operator, meter)


@dataclass(frozen=True)
class MinimalProof(Consequence):
    """Lemma 47, from so many ``terms``. With ``logarithm``, Lemma 49 applies too."""

    kind: ClassVar[str] = "minimal-equation"

    terms: int
    logarithm: int = 0

    @property
    def claim(self) -> str:
        return "transcendental series" if self.logarithm else "minimal differential equation"

    def check(self, model: StatedModel, meter: Meter) -> None:
        Q = self.series(model, meter)
        require_minimal(Q, self.terms)
        require(not self.logarithm or has_logarithm(Q.L), "no solution has a logarithm")


@dataclass(frozen=True)
class RecurrenceProof(Consequence):
    """Lemma 46 for each of the ``classes`` of n. All but that of the ``residue`` have the counts 0.

    With a positive number of ``terms`` for Lemma 47, Lemma 48 shows that the order is least.
    """

    kind: ClassVar[str] = "recurrence"

    classes: tuple[ClassRecurrence, ...]
    residue: int = 0
    terms: int = 0

    @property
    def claim(self) -> str:
        return "recurrence of the least order" if self.terms else "recurrence"

    @property
    def period(self) -> int:
        return len(self.classes)

    @property
    def own(self) -> ClassRecurrence:
        return self.classes[self.residue]

    def check_on(self, Q: DFiniteSeries) -> None:
        require_form(0 <= self.residue < self.period, "the residue is not that of a class")
        for j, recurrence in enumerate(self.classes):
            is_zero = recurrence.coefficients == VANISHES
            require(is_zero or j == self.residue, "another class is not shown to vanish")
            recurrence.check(Q, Q.R, self.period, j)
        if self.terms and self.own.order:
            require_minimal(Q, self.terms)
            is_least = self.period * (self.own.order - 1) < least_order(Q.L)
            require(is_least, "a recurrence of a lower order is not excluded")

    def check(self, model: StatedModel, meter: Meter) -> None:
        self.check_on(self.series(model, meter))


@dataclass(frozen=True)
class CountFormulaProof(Consequence):
    """Lemma 50: a(mk + j) is the j-th of the m ``products``, for all k from ``first`` on.

    The recurrences of the ``classes`` follow from a ``shorter`` one for a(n), which is cheaper.
    """

    kind: ClassVar[str] = "count-formula"
    claim: ClassVar[str] = "formula for the counts"

    shorter: ClassRecurrence = field(metadata={"is_nested": True})
    classes: tuple[ClassRecurrence, ...]
    products: tuple[CountProduct, ...]
    first: int

    def check(self, model: StatedModel, meter: Meter) -> None:
        m, first = len(self.classes), self.first
        require_form(len(self.products) == m > 0, "each class needs one product")
        require_form(first >= 0, "the first index is negative")
        Q = self.series(model, meter)
        R = self.shorter.check(Q, Q.R, 1, 0)
        counts = Q.counts(m * (first + 1))
        for j, (recurrence, T) in enumerate(zip(self.classes, self.products)):
            # From the first index on, M determines each count of the class.
            M = recurrence.check(Q, R, m, j)
            require(greatest_integer_root(M[-1]) < first, "a count is not determined")
            require(T.first_regular() <= first, "a factor is 0 or undefined")
            if not T.constant:
                require(len(M) == 1, "a class is not shown to vanish")
                continue

            # T satisfies M too, and has the right first value.
            is_solution = len(M) == 2 and not Quotient(M[0]) + Quotient(M[1]) * T.ratio()
            require(is_solution, "the product does not satisfy the recurrence")
            require(T.value(first) == counts[m * first + j], "the product has another first value")


@dataclass(frozen=True)
class RootProof(Consequence):
    """Lemma 51, with N as the ``precision``. The ``equation`` E has x in the place of Q."""

    kind: ClassVar[str] = "root-equation"
    claim: ClassVar[str] = "algebraic equation"

    equation: Terms
    precision: int

    def check(self, model: StatedModel, meter: Meter) -> None:
        Q, N = self.series(model, meter), self.precision
        ring = model.field(meter)
        E = ring.polynomial(self.equation)
        require_form(degree(E, X) > 0 and degree(E, Y) == 0, "the equation is not one in Q and t")
        require_form(N > 0, "the precision is not positive")
        require([k for _, k in E.factor()[1]] == [1], "the equation has a factor")

        # L kills each root of E.
        L = [*map(ring.polynomial, self.differential.operator)]
        image = image_of_root(ring, E, L, TIME)
        require(ring.divides(E, image), "the operator does not kill the roots")

        # Horner's rule gives E and its derivative at q, which is Q modulo t^N.
        q, value, slope = Q.truncated(N), fmpq_poly(), fmpq_poly()
        for coefficient in reversed(ring.coefficients(E, X)):
            slope = slope.mul_low(q, N) + value
            value = (value.mul_low(q, N) + as_univariate(coefficient)).truncate(N)
        require(value.is_zero(), "the first counts are no root of the equation")

        # By Hensel's lemma, a root is q + O(t^(N - v)). Its difference from Q solves L.
        v = N if slope.is_zero() else order_at_zero(slope)
        require(2 * v < N and N - v > greatest_exponent(Q.L), "too few counts single out the root")


@dataclass(frozen=True)
class ClosedFormProof(Consequence):
    """Lemma 52: the series is the ``formula``. The operator ``left`` is Lambda."""

    kind: ClassVar[str] = "closed-form"
    claim: ClassVar[str] = "closed form"

    formula: tuple[Addend, ...]
    left: tuple[Coefficients, ...] = ((1,),)

    def check(self, model: StatedModel, meter: Meter) -> None:
        Q = self.series(model, meter)
        for summand in self.formula:
            summand.check()

        # Lambda L takes the formula to the vector 0.
        Lambda = [*map(polynomial_of, self.left)]
        require(Lambda and not Lambda[-1].is_zero(), "the left operator has no leading coefficient")
        calculus = Calculus(hypergeometric_series(self.formula))
        image = calculus.applied(Lambda, calculus.applied(Q.L, calculus.vector(self.formula)))
        require(not image, "the operator does not kill the formula")

        # The difference from Q is O(t^N), which is beyond the exponents of both operators.
        N = 1 + max(greatest_exponent(Q.L), greatest_exponent(Lambda) + len(Q.L))
        first_terms = Q.truncated(N)
        digits, poles = expanded(self.formula, N)
        require(digits == first_terms.left_shift(poles), "the formula has other first terms")

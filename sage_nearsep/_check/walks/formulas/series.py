"""A series that is known by its differential equation."""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_poly

from ...._arith.failures import oversized, require
from ...._arith.meter import Meter
from ...._arith.places import RATIONALS
from ...._arith.quotients import greatest_integer_root
from ...._arith.terms import Terms
from ...._arith.unrolling import unrolled
from ...._runtime import limits
from ..counts import first_counts
from ..differential.exponents import as_univariate
from ..differential.recurrence import recurrence_of
from ..model import StatedModel
from ..steps import End


def has_rational_weights(model: StatedModel) -> bool:
    return model.modulus == RATIONALS and model.names.parameters == ("t",)


class DFiniteSeries:
    """The series Q of the walks with one end. The operator ``L`` has been shown to kill it.

    ``R`` lists the coefficients of its recurrence, which holds for all n >= 0 by Lemma 45.
    """

    def __init__(
        self, model: StatedModel, end: End, operator: Sequence[Terms], meter: Meter
    ) -> None:
        require(has_rational_weights(model), "a formula needs rational weights")
        field = model.field(meter)
        self.L = [as_univariate(field.polynomial(p)) for p in operator]
        self.R = [as_univariate(field.polynomial(q)) for q in recurrence_of(model, operator)]

        # The walks are counted up to the last term that R does not determine.
        size = len(self.R) + greatest_integer_root(self.R[-1])
        if size > limits.EQUATION_PRECISION:
            raise oversized("the number of first terms", limits.EQUATION_PRECISION)
        bottom = model.in_generator()[-1][0]
        tops = first_counts(model, end, size, field)
        self._known = [as_univariate(top)[0] / bottom**n for n, top in enumerate(tops)]

    def each_count(self, size: int) -> Iterator[fmpq]:
        """Yield a(n) for all n below the size, and do not keep them."""
        coefficients = {m: q for m, q in enumerate(self.R) if not q.is_zero()}
        return unrolled(coefficients, self._known, size - 1, zero=fmpq(0))

    def counts(self, size: int) -> list[fmpq]:
        if size > limits.FORMULA_TERMS:
            raise oversized("the number of terms", limits.FORMULA_TERMS)
        if size > len(self._known):
            self._known = list(self.each_count(size))
        return self._known[: max(size, 0)]

    def truncated(self, size: int) -> fmpq_poly:
        return fmpq_poly(self.counts(size))

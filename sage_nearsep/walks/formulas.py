"""Closed forms for the series of one end, and for its counts."""

from typing import Any

from flint import fmpq

from .._check.walks.formulas.expressions import expanded
from .._check.walks.kinds import ClosedFormProof, CountFormulaProof
from .._input.walks.formulas import Expression, formula_expression, product_expression
from .._input.walks.points import natural_number
from .._output.walks.formulas import ClosedFormWriter, CountFormulaWriter
from .._output.walks.writer import Style
from .._runtime import limits
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, ZZ
from .._search.walks.formulas.start import series_of
from .._search.walks.formulas.values import value_of
from .result import ProvedResult

from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RealField

_MOST_DOUBLINGS = 6  # of the precision, for a value that is tiny or that cancels


def _in_sage(number: fmpq) -> Any:
    return QQ((int(number.p), int(number.q)))


def _ends_of(t: Any, bits: int) -> list[fmpq]:
    """Return two rational numbers round a real one. A floating-point number counts as exact."""
    try:
        if isinstance(t, (str, bool)):
            raise TypeError
        interval = RealIntervalField(bits + 64)(t)
        ends = [q.exact_rational() for q in interval.endpoints()]
    except (TypeError, ValueError) as error:
        raise TypeError(f"t must be a finite real number, not {t!r}") from error
    return [fmpq(int(q.numerator()), int(q.denominator())) for q in ends]


@protected_methods()
class ClosedForm(ProvedResult):
    r"""
    A proved formula for the series in `t` of the walks with one end.

    It is made of radicals, hypergeometric series and integrals. Each radical is 1 at 0. In the
    text, ``2F1(a, b; c; z)`` is Gauss's series, and ``Int(f, u=0..t)`` is an integral over `u`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("tandem").closed_form(None)
        Q = (1 - t - sqrt(1 - 2*t - 3*t^2))/(2*t^2)
        Here Q counts the walks from (0, 0) with a free end by their length.
    """

    @property
    def _proof(self) -> ClosedFormProof:
        return self._record.proof_of(ClosedFormProof)

    def _statement(self) -> object:
        return self._proof.formula

    def _paragraphs(self, style: Style) -> list[str]:
        return ClosedFormWriter(self._record, style).paragraphs()

    def _latex_(self) -> str:
        return ClosedFormWriter(self._record, self._style(tex=True)).one_formula()

    def _symbolic_(self, ring: Any) -> Expression:
        return self.expression()

    def expression(self) -> Expression:
        r"""
        Return the formula in Sage's symbolic ring, with the variable ``t``.

        Its integrals are held. Sage cannot evaluate those numerically, so use :meth:`value`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").closed_form((0, 0)).expression()
            hypergeometric((1/2, 1, 3/2), (2, 3), 16*t^2)
        """
        return formula_expression(self._proof.formula)

    def series(self, order: int = 10) -> Any:
        r"""
        Expand the formula as a power series, up to ``O(t^order)``. This counts no walks.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").closed_form(None).series(5)
            1 + 3*t + 18*t^2 + 105*t^3 + 684*t^4 + O(t^5)
        """
        size = natural_number(order, "the order")
        if size > limits.EQUATION_PRECISION:
            raise limits.too_large("the order of a closed form's series", limits.EQUATION_PRECISION)
        digits = expanded(self._proof.formula, max(size, 1)).without_pole()
        return PowerSeriesRing(QQ, "t")([*map(_in_sage, digits.coeffs())], prec=size)

    def value(self, t: Any, *, digits: int = 15, timeout: float | None = 60) -> Any:
        r"""
        Return the value at a real `t` with `|t| < 1/\mu`, where `\mu` is the growth of the counts.

        The series is summed with balls and with a bound on its tail. So the result is off by at
        most one unit in the last of its ``digits``. The time grows as `t` approaches `1/\mu`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").closed_form(None).value(1/10)
            1.81127808737675
        """
        deadline, model = Deadline(timeout), self._record.model
        if not 0 < natural_number(digits, "digits") <= limits.EQUATION_PRECISION:
            raise ValueError(f"digits must lie between 1 and {limits.EQUATION_PRECISION}")
        wanted = (digits + 1) * 3322 // 1000 + (digits != 15) * 2
        Q = series_of(model, self._proof.differential)
        for bits in (wanted + 16 << k for k in range(_MOST_DOUBLINGS)):
            low, high = _ends_of(t, bits)
            centre, radius = value_of(model, self._end, Q, low, high, bits)
            if radius * 2 ** (wanted + 4) <= abs(centre):
                return RealField(wanted)(_in_sage(centre))
        raise deadline.undecided(
            f"which digits the value has: its modulus is below 2^-{bits - wanted - 8}",
            "It may be 0, or t may not be exact enough.",
        )


@protected_methods()
class CountFormula(ProvedResult):
    r"""
    Proved products for the numbers `a(n)` of the walks with one end, one for each class of `n`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").count_formula((0, 0))
        a(3*k) = 4^k*binomial(3*k, k)/((k + 1)*(2*k + 1))
        This holds for all k >= 0, and the counts of all other lengths are 0. Here a(n) counts
        the walks from (0, 0) to (0, 0) that have the length n.
    """

    @property
    def _proof(self) -> CountFormulaProof:
        return self._record.proof_of(CountFormulaProof)

    def _statement(self) -> object:
        return self._proof.products, self._proof.first

    def _paragraphs(self, style: Style) -> list[str]:
        return CountFormulaWriter(self._record, style).paragraphs()

    def _latex_(self) -> str:
        return CountFormulaWriter(self._record, self._style(tex=True)).one_formula()

    def expressions(self) -> list[Expression]:
        r"""
        Return `m` symbolic expressions in ``k``, of which the `i`-th is `a(mk + i)`.

        They hold for all `k` from :meth:`first` on. A rising factorial is a quotient of two values
        of the gamma function there.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: even, odd = WalkModel("simple").count_formula((0, 0)).expressions()
            sage: [even.subs(k=k) for k in range(5)], odd
            ([1, 2, 10, 70, 588], 0)
        """
        return [*map(product_expression, self._proof.products)]

    def first(self) -> Any:
        r"""
        Return the index `k` from which on the :meth:`expressions` are proved.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").count_formula((5, 0)).first()
            2
        """
        return ZZ(self._proof.first)

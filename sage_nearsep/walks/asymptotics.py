"""The asymptotic number of the walks with one end."""

import math
from fractions import Fraction
from typing import Any

from .. import _saving
from .._algebra.extrapolation import ClosedForm
from .._check.walks.steps import End, Step
from .._input.walks.points import natural_number
from .._output.walks.asymptotics import AsymptoticsWriter, rounded
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.sage import QQ, ZZ, load_symbolic_ring
from .._search.walks.asymptotics import AsymptoticFormula
from .._search.walks.regimes import exponent_ball
from ..errors import NotApplicableError
from .result import WalkResult

from sage.rings.real_mpfr import RealField


def _rational(value: Fraction) -> Any:
    return QQ((value.numerator, value.denominator))


def _symbolic(form: ClosedForm) -> Any:
    ring = load_symbolic_ring()
    base = ring(_rational(form.base.low))
    if len(form.base.polynomial) == 3:
        c, b, a = form.base.polynomial
        centre = QQ((-b, 2 * a))
        base = centre + (1 if base > centre else -1) * ring(centre**2 - QQ((c, a))).sqrt()
    below = ring.pi() ** QQ((form.halves, 2)) * ring(_rational(form.gamma)).gamma()
    return base ** QQ((1, form.root)) / below


@protected_methods(plain=("__init__",))
class Asymptotics(WalkResult):
    r"""
    The formula `a(n) \sim C_r \mu^n n^\alpha`, where `r` is the remainder of `n` modulo a period.

    It prints which of its parts are theorems, which are expected, and which are estimates. It has
    no certificate.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("simple").asymptotics(None)
        a(n) ~ C*4^n*n^(-1)
        Here a(n) counts the walks from (0, 0) with a free end that have the length n.
        The growth and the exponent rest on theorems of Denisov and Wachtel and of Duraj, ...
        Estimate from a proved recurrence up to the length 2000, rounded to the digits that half
        of this length confirms: C = 1.273239544735162686151070.
        Guessed from the digits, and not proved: C = 4/pi.
    """

    def __init__(self, model: Any, start: Step, end: End, data: tuple[Any, ...]) -> None:
        super().__init__(model, start, end)
        self._found = AsymptoticFormula.of(data)

    def __reduce__(self) -> tuple[Any, ...]:
        state = self._model, self._start, self._end, self._found.plain()
        return _saving.reduce("walks.Asymptotics", *state)

    def _statement(self) -> Any:
        return self._repr_()

    def _writer(self, style: Style) -> AsymptoticsWriter:
        return AsymptoticsWriter(self._model._stated(self._start), style, self._end)

    def _paragraphs(self, style: Style) -> list[str]:
        exponent = exponent_ball(*self._found[1:4])
        return self._writer(style).paragraphs(self._found, exponent)

    def _latex_(self) -> str:
        writer = self._writer(self._style(True))
        formula = writer.formula(self._found, exponent_ball(*self._found[1:4]))
        if self._found.source in ("expected", "survival"):
            formula += r" \quad \text{(expected)}"
        return r", \quad ".join([formula, *writer.values(self._found)])

    def growth(self) -> Any:
        r"""
        Return `\mu`, a rational or a real algebraic number.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics(None).growth().minpoly()
            x^2 - 8
        """
        return self._found.growth.in_sage()

    def exponent(self) -> Any:
        r"""
        Return `\alpha`, a rational number or an exact symbolic expression.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").asymptotics(None).exponent()
            -3/2
        """
        _, rational, factor, turn = self._found[:4]
        return _rational(rational) + (_rational(factor) * turn.inverse_in_sage() if turn else 0)

    def period(self) -> Any:
        r"""
        Return the number of the residue classes of `n`, each of which has its own constant.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics("y-axis").period()
            4
        """
        return ZZ(len(self._found.classes))

    def constants(self) -> list[Any]:
        r"""
        Return an estimate of `C_r` for each `r`, with only as many digits as were confirmed.

        The entry is the integer 0 for a class that vanishes, and ``None`` without two digits.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").asymptotics((0, 0)).constants()
            [10.18591635788130148920856, 0]
        """
        found = []
        for is_positive, number in zip(self._found.classes, map(rounded, self._found.estimates)):
            if number is None:
                found.append(None if is_positive else ZZ(0))
            else:
                bits = math.ceil(len(number.as_tuple().digits) * math.log2(10)) + 1
                found.append(RealField(bits)(str(number)))
        return found

    def guessed_constants(self) -> list[Any]:
        r"""
        Return a closed form that fits the digits of each constant, or ``None``. It is not proved.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics(None).guessed_constants()
            [24*sqrt(2)/pi, 32/pi]
        """
        pairs = zip(self._found.classes, self._found.closed_forms)
        return [q and _symbolic(q) if is_positive else ZZ(0) for is_positive, q in pairs]

    def asymptotic_expansion(self, residue: int = 0) -> Any:
        r"""
        Return the formula for one class of lengths, in Sage's asymptotic ring in `n`.

        It has the estimate as its coefficient. It has no `O`-term, since the error is not known.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").asymptotics(None).asymptotic_expansion()
            1.273239544735162686151070*4^n*n^(-1)
        """
        constant = self.constants()[natural_number(residue, "the residue") % self.period()]
        if constant is None:
            raise NotApplicableError("no digits of this constant could be confirmed")
        symbolic = load_symbolic_ring()
        from sage.categories.cartesian_product import cartesian_product
        from sage.rings.asymptotic.asymptotic_ring import AsymptoticRing
        from sage.rings.asymptotic.growth_group import ExponentialGrowthGroup, MonomialGrowthGroup

        growth, exponent = self.growth(), self.exponent()
        exponential = ExponentialGrowthGroup(growth.parent(), "n")
        monomial = MonomialGrowthGroup(exponent.parent(), "n")
        ring = AsymptoticRing(cartesian_product([exponential, monomial]), symbolic)
        term = ring.growth_group((exponential(raw_element=growth), monomial(raw_element=exponent)))
        return ring.create_summand("exact", growth=term, coefficient=symbolic(constant))

    def plot(self) -> Any:
        r"""
        Return a picture of the first counts over `\mu^n n^\alpha`, with the constants as lines.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics(None).plot()
            Graphics object consisting of 4 graphics primitives
        """
        from .._output.pictures import convergence

        return convergence.ratios(self._found.ratios, self.constants())

"""The asymptotic number of the walks with one end."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

from .._algebra.extrapolation import ConstantForm
from .._algebra.reals import rational_in_sage, real_in_sage
from .._check.walks.kinds import AsymptoticsProof
from .._check.walks.record import ModelRecord
from .._check.walks.steps import End, Step
from .._input.walks.points import natural_number
from .._output.walks.estimates import EstimatesWriter, rounded
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import QQ, ZZ, load_symbolic_ring
from .._search.walks.asymptotics.constants import Estimator
from .._search.walks.asymptotics.estimates import Estimates, Saved, UncheckedFormula
from .._search.walks.asymptotics.regimes import find_asymptotics
from .._search.walks.growth import inverse_in_sage
from ..certificate import Certificate
from ..errors import NotApplicableError
from .result import ProvedResult

from sage.rings.real_mpfr import RealField

if TYPE_CHECKING:
    from .model import WalkModel


def _symbolic(form: ConstantForm) -> Any:
    ring = load_symbolic_ring()
    base = ring(rational_in_sage(form.base.low))
    if len(form.base.polynomial) == 3:
        c, b, a = form.base.polynomial
        centre = QQ((-b, 2 * a))
        base = centre + (1 if base > centre else -1) * ring(centre**2 - QQ((c, a))).sqrt()
    below = ring.pi() ** QQ((form.halves, 2)) * ring(rational_in_sage(form.gamma)).gamma()
    return base ** QQ((1, form.root)) / below


def _certified(model: "WalkModel", start: Step, end: End, deadline: Deadline) -> ModelRecord:
    stated, embedding = model._given.positive(start)
    return model._facts.theorem(find_asymptotics, stated, embedding, end, deadline=deadline)


@protected_methods()
class Asymptotics(ProvedResult):
    r"""
    The formula `a(n) \sim C_r \mu^n n^\alpha`, where `r` is the remainder of `n` modulo a period.

    The growth `\mu`, the exponent `\alpha` and the period have a :meth:`certificate`. The constants
    `C_r` are estimates, and their closed forms are guesses. The printed result says so.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("simple").asymptotics(None)
        a(n) ~ C*4^n*n^(-1)
        Here a(n) counts the walks from (0, 0) with a free end that have the length n.
        The growth, the exponent and the period follow from Theorem 5 of the manual, ...
        Estimate from a proved recurrence up to the length 2000, rounded to the digits that half
        of this length confirms: C = 1.273239544735162686151070.
        Guessed from the digits, and not proved: C = 4/pi.
    """

    @classmethod
    def _found(
        cls,
        model: "WalkModel",
        start: Step,
        end: End,
        deadline: Deadline,
        *,
        is_brief: bool = False,
    ) -> "Asymptotics":
        record = _certified(model, start, end, deadline)
        # The estimates depend on the time that is given, so they are not kept among the facts.
        estimates = Estimator(record, deadline).estimates(model._facts, is_brief=is_brief)
        return cls._of(model, record, estimates.saved())

    def _record_without_certificate(self) -> ModelRecord:
        """A formula that was saved as an ``UncheckedFormula`` gets its proof at its first use."""
        return _certified(self._model, self._start, self._end, Deadline.current())

    @property
    def _proof(self) -> AsymptoticsProof:
        return self._record.proof_of(AsymptoticsProof)

    @cached_property
    def _estimates(self) -> Estimates:
        if isinstance(self._grounds, Certificate):
            return Estimates.opened(cast(Saved, self._further[0]))
        stored = UncheckedFormula(*self._grounds)
        if stored.agrees_with(self._proof):
            return Estimator(self._record, Deadline.current()).confirmed(stored.estimates())
        return self._model.asymptotics(self.end(), start=self._start)._estimates

    def _statement(self) -> str:
        return self._repr_()

    def _writer(self, style: Style) -> EstimatesWriter:
        return EstimatesWriter(self._record, style, self._estimates)

    def _paragraphs(self, style: Style) -> list[str]:
        return self._writer(style).paragraphs()

    def _latex_(self) -> str:
        return self._writer(self._style(tex=True)).one_formula()

    def growth(self) -> Any:
        r"""
        Return `\mu`, a rational or a real algebraic number.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics(None).growth().minpoly()
            x^2 - 8
        """
        return real_in_sage(self._proof.growth)

    def exponent(self) -> Any:
        r"""
        Return `\alpha`, a rational number or an exact symbolic expression.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").asymptotics(None).exponent()
            -3/2
        """
        exponent = self._proof.exponent
        inverse = inverse_in_sage(exponent.turn) if exponent.turn else 0
        return rational_in_sage(exponent.rational) + rational_in_sage(exponent.multiple) * inverse

    def period(self) -> Any:
        r"""
        Return the number of the residue classes of `n`, each of which has its own constant.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics("y-axis").period()
            4
        """
        return ZZ(self._proof.period)

    def _by_residue(self, known: dict[int, Any]) -> list[Any]:
        """Return a value for each residue: 0 if its constant is, and ``None`` if none is known."""
        positive = set(self._proof.positive)
        return [known.get(r) if r in positive else ZZ(0) for r in range(self._proof.period)]

    def constants(self) -> list[Any]:
        r"""
        Return an estimate of `C_r` for each `r`, with only as many digits as were confirmed.

        The entry is the integer 0 for a class that has no walks, or a smaller exponent. It is
        ``None`` if not even two digits are confirmed, and the printed result then says why.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").asymptotics((0, 0)).constants()
            [10.18591635788130148920856, 0]
        """
        known = {}
        for residue, estimate in self._estimates.values.items():
            if (number := rounded(estimate)) is not None:
                bits = math.ceil(len(number.as_tuple().digits) * math.log2(10)) + 1
                known[residue] = RealField(bits)(str(number))
        return self._by_residue(known)

    def guessed_constants(self) -> list[Any]:
        r"""
        Return a closed form that fits the digits of each constant, or ``None``. It is not proved.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("N SE SW").asymptotics(None).guessed_constants()
            [24*sqrt(2)/pi, 32/pi]
        """
        forms = self._estimates.closed_forms
        return self._by_residue({residue: _symbolic(form) for residue, form in forms.items()})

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

        ratios = (
            self._estimates.ratios or Estimator(self._record, Deadline.current()).first_ratios()
        )
        return convergence.ratios(ratios, self.constants())

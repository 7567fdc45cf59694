"""The proved polynomial equations of a model."""

from typing import Any

from .._arith.field import Polynomial
from .._arith.terms import Terms
from .._check.walks.kinds import CatalyticProof
from .._check.walks.steps import Step
from .._counting.series import satisfy, section_and_points, series_to
from .._input.values import moved_into
from .._input.walks.equations import equation_polynomial, in_function_field
from .._input.walks.points import natural_number
from .._output.pages import broken
from .._output.walks.algebraic import AlgebraicWriter
from .._output.walks.catalytic import CatalyticWriter
from .._output.walks.polynomial import PolynomialWriter, unknown_name
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._search.walks.algebraic.equation import find_solution
from .result import ProvedResult
from .solution import Solution


@protected_methods()
class Equation(ProvedResult):
    r"""
    The base of :class:`CatalyticEquation` and :class:`AlgebraicEquation`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: latex(WalkModel("kreweras").algebraic_equation())
        64 t^{6} Q^{3} + 16 t^{3} Q^{2} + (1 - 72 t^{3}) Q + 54 t^{3} - 1 = 0
    """

    def _writer(self, style: Style) -> PolynomialWriter:
        raise NotImplementedError

    def _paragraphs(self, style: Style) -> list[str]:
        return self._writer(style).paragraphs()

    def _names(self) -> list[str]:
        raise NotImplementedError

    def _series(self, order: int) -> list[Polynomial]:
        raise NotImplementedError

    def _latex_(self) -> str:
        return broken(self._writer(self._style(tex=True)).formula())

    def polynomial(self, ring: Any = None) -> Any:
        r"""
        Return the left side of the equation, whose right side is 0.

        A catalytic equation has the variables ``x``, ``t``, ``Q`` and some ``Q_i_j``. There ``Q``
        is `Q(x, 0)`, and ``Q_i_j`` counts the walks that end at `(i, j)`. An algebraic equation has
        the variables ``t`` and ``Q``. Symbolic weights lie in the base ring.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").algebraic_equation().polynomial()
            64*t^6*Q^3 + 16*t^3*Q^2 - 72*t^3*Q + 54*t^3 + Q - 1
            sage: WalkModel("gessel").catalytic_equation().polynomial().parent()
            Multivariate Polynomial Ring in x, t, Q, Q_0_0, Q_1_0, Q_0_1 over Rational Field
        """
        monomials = self._writer(Style(tex=False)).monomials
        found = equation_polynomial(self._model._given.input_ring, monomials, self._names())
        return moved_into(ring, found, True)

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the counted walks satisfy the equation modulo ``t^order``.

        This is an independent test. The proof is the :meth:`certificate`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").catalytic_equation().holds(30)
            True
        """
        order, monomials = (
            natural_number(order, "the order"),
            self._writer(Style(tex=False)).monomials,
        )
        return satisfy(self._record.model, self._series(order), monomials, order)


@protected_methods()
class CatalyticEquation(Equation):
    r"""
    A proved equation for `Q(x, 0)` whose only catalytic variable is `x`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").catalytic_equation()
        t^2*x^2*Q^2 - (x - 2*t)*Q + x - 2*t*Q_0_0 = 0
        Here Q is Q(x, 0), and Q_i_j counts the walks from (0, 0) to (i, j).
        ...
    """

    def _writer(self, style: Style) -> CatalyticWriter:
        return CatalyticWriter(self._record, style)

    @property
    def _unknowns(self) -> tuple[Step, ...]:
        return self._record.proof_of(CatalyticProof).unknowns

    def _statement(self) -> object:
        polynomial = self.polynomial()
        return self._unknowns, (polynomial / polynomial.lc()).dict()

    def _names(self) -> list[str]:
        return ["x", "t", "Q", *map(unknown_name, self._unknowns)]

    def _series(self, order: int) -> list[Polynomial]:
        return section_and_points(self._record.model, order, self._unknowns)

    def solution(self, timeout: float | None = 60) -> Solution:
        r"""
        Return the unknown series ``Q_i_j``, as elements of one function field.

        With these values, the equation is a polynomial equation for `Q(x, 0)` alone. They come from
        the checked certificate of an :class:`AlgebraicEquation`. The weights must be numbers.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").catalytic_equation().solution()
            Q_0_0 = ... = 1 + 2*t^3 + 16*t^6 + O(t^8)
            Here z^3 ... = 0.
        """
        model, deadline = self._model, Deadline(timeout)
        proof, fractions = model._facts.theorem(
            find_solution, self._record.model, self._unknowns, deadline=deadline
        )
        values = in_function_field(model._given.input_ring, proof.extension, fractions)
        points = {unknown_name(point): point for point in self._unknowns}
        return Solution(dict(zip(points, values)), model, self._start, points)


class AlgebraicEquation(Equation):
    r"""
    The proved minimal polynomial of the series of the walks with one end.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").algebraic_equation()
        64*t^6*Q^3 + 16*t^3*Q^2 + (1 - 72*t^3)*Q + 54*t^3 - 1 = 0
        Here Q counts the walks from (0, 0) to (0, 0) by their length.
    """

    def _writer(self, style: Style) -> AlgebraicWriter:
        return AlgebraicWriter(self._record, style)

    @property
    def _terms(self) -> Terms:
        return self._writer(self._style(tex=False)).proof.equation

    def _names(self) -> list[str]:
        return ["t", "Q"]

    def _series(self, order: int) -> list[Polynomial]:
        return [series_to(self._record.model, order, self._end)]

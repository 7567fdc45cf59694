"""The differential equation of the series of one end, and the recurrence of its counts."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

from .._arith.names import unused
from .._arith.terms import Terms
from .._arith.unrolling import unrolled
from .._check.walks.differential.recurrence import natural_roots, recurrence_of
from .._check.walks.formulas.series import has_rational_weights
from .._check.walks.kinds import DifferentialProof, MinimalProof, RecurrenceProof
from .._check.walks.record import ModelRecord
from .._input.values import moved_into
from .._input.walks.equations import univariate_polynomials, with_derivations
from .._input.walks.points import natural_number
from .._output.pages import broken
from .._output.walks.differential import OperatorWriter
from .._output.walks.formulas import RecurrenceWriter, tables_of
from .._output.walks.writer import Style
from .._runtime import limits
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import ZZ
from .._search.walks.differential.counts import kills_counts
from .._search.walks.differential.equation import Conjecture
from .._search.walks.formulas import theorems
from ..certificate import Certificate
from ..errors import NotApplicableError
from .result import ProvedResult

from sage.misc.unknown import Unknown

T = TypeVar("T")


@protected_methods(plain=("is_proved",))
class LinearEquation(ProvedResult):
    """The base of a differential equation and of its recurrence.

    Without a certificate, its grounds are the parts of a ``Conjecture``.
    """

    def _record_without_certificate(self) -> ModelRecord:
        raise NotApplicableError("this equation is a conjecture, and has no certificate")

    @property
    def _conjecture(self) -> Conjecture | None:
        return None if isinstance(self._grounds, Certificate) else Conjecture(*self._grounds)

    @property
    def _operator(self) -> tuple[Terms, ...]:
        if self._conjecture:
            return self._conjecture.operator
        proof = self._record.proof
        if isinstance(proof, RecurrenceProof):
            return proof.differential.operator
        return self._record.proof_of(DifferentialProof).operator

    def _theorem(self, search: Callable[..., T], deadline: Deadline) -> T:
        """Return the result of a search that starts from the proved differential equation."""
        if not self.is_proved():
            raise NotApplicableError("this equation is a conjecture", "ask for one with proof=True")
        model = self._model._stated(self._start)
        return self._model._facts.theorem(search, model, self._end, deadline=deadline)

    def _can_be_minimal(self) -> bool:
        return self.is_proved() and has_rational_weights(self._record.model)

    def _statement(self) -> object:
        polynomials = univariate_polynomials(self._model._given.input_ring, self._operator, "t")
        return self.is_proved(), [
            (p / polynomials[-1].leading_coefficient()).list() for p in polynomials
        ]

    def _writer(self, style: Style) -> OperatorWriter:
        return OperatorWriter(self._model._stated(self._start), style, self._end)

    def _formula(self, writer: OperatorWriter) -> str:
        raise NotImplementedError

    def _meaning(self, writer: OperatorWriter) -> str:
        raise NotImplementedError

    def _paragraphs(self, style: Style) -> list[str]:
        writer = self._writer(style)
        paragraphs = [writer.display(self._formula(writer), "."), self._meaning(writer)]
        if (conjecture := self._conjecture) is None:
            return ["We have"] * writer.is_paper + paragraphs
        return [
            f"Conjecture. This equation is not proved. It was guessed from "
            f"{conjecture.guessed_from} terms, and tested on {conjecture.tested_on} terms modulo "
            "another prime.",
            *paragraphs,
        ]

    def _latex_(self) -> str:
        formula = broken(self._formula(self._writer(self._style(tex=True))))
        return formula if self.is_proved() else formula + r" \quad \text{(conjectured)}"

    def is_proved(self) -> bool:
        r"""
        Return whether the equation is proved. Otherwise it is a conjecture.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("tandem")
            sage: M.recurrence(None).is_proved(), M.recurrence(None, proof=False).is_proved()
            (True, False)
        """
        return isinstance(self._grounds, Certificate)

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the counted walks satisfy the differential equation modulo ``t^order``.

        This is an independent test. The proof is the :meth:`certificate`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").differential_equation("x-axis").holds(50)
            True
        """
        model, order = self._model._stated(self._start), natural_number(order, "the order")
        return kills_counts(model, self._end, self._operator, order)


@protected_methods()
class DifferentialEquation(LinearEquation):
    r"""
    A linear differential equation for the series in `t` of the walks with one end.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("simple").differential_equation((0, 0))
        t^2*(1 - 4*t)*(4*t + 1)*Q''' + 9*t*(1 - 4*t)*(4*t + 1)*Q'' + 3*(5 - 96*t^2)*Q' - 96*t*Q = 0
        Here Q counts the walks from (0, 0) to (0, 0) by their length.
    """

    def _formula(self, writer: OperatorWriter) -> str:
        return writer.equation(self._operator)

    def _meaning(self, writer: OperatorWriter) -> str:
        return writer.meaning()

    def order(self) -> Any:
        r"""
        Return the order of the highest derivative.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").differential_equation(None).order()
            3
        """
        return ZZ(len(self._operator) - 1)

    def is_minimal(self, *, timeout: float | None = 60) -> Any:
        r"""
        Return ``True`` if it is proved that no homogeneous equation has a lower order.

        Otherwise return ``Unknown``. The proof needs rational weights.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").differential_equation(None).is_minimal()
            True
        """
        deadline = Deadline(timeout)
        record = self._can_be_minimal() and self._theorem(theorems.minimality, deadline)
        if not record:
            return Unknown
        least = record.proof_of(MinimalProof).differential.operator
        return len(least) == len(self._operator) or Unknown

    def minimality_certificate(self, *, timeout: float | None = 60) -> Certificate:
        r"""
        Return the proof behind :meth:`is_minimal`.

        If a solution of the equation is seen to have a logarithm, it also proves that the series is
        transcendental. Without a proof, :class:`~sage_nearsep.UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("king").differential_equation(None).minimality_certificate()
            sage: C.claim(), C.verify(WalkModel("king"), end=None)
            ('transcendental series', True)
        """
        deadline = Deadline(timeout)
        if record := self._theorem(theorems.minimality, deadline):
            return Certificate(record)
        raise deadline.undecided(
            "whether the equation is minimal", "One of a lower order was not excluded."
        )

    def coefficients(self, ring: Any = None) -> list[Any]:
        r"""
        Return the polynomials `[p_0, \ldots, p_r]` in `t` with `\sum p_k Q^{(k)} = 0`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").differential_equation((0, 0)).coefficients()
            [96*t, 288*t^2 - 15, 144*t^3 - 9*t, 16*t^4 - t^2]
        """
        polynomials = univariate_polynomials(self._model._given.input_ring, self._operator, "t")
        return [moved_into(ring, p, True) for p in polynomials]

    def operator(self) -> Any:
        r"""
        Return the operator in Sage's ring of Ore polynomials, where ``Dt`` is the derivative.

        Its string is valid input for the package ore_algebra. If a weight has the name ``Dt``, the
        derivative gets another. Weights in ``AA`` or ``QQbar`` move into an embedded number field.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("simple").differential_equation((0, 0)).operator()
            (16*t^4 - t^2)*Dt^3 + (144*t^3 - 9*t)*Dt^2 + (288*t^2 - 15)*Dt + 96*t
        """
        from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

        input_ring = with_derivations(self._model._given.input_ring)
        coefficients = univariate_polynomials(input_ring, self._operator, "t")
        line, name = coefficients[0].parent(), unused("Dt", input_ring.names.of_exponents())
        return OrePolynomialRing(line, line.derivation(line.gen()), name)(coefficients)

    def recurrence(self) -> "Recurrence":
        r"""
        Return the recurrence of the counts, which compares the coefficients of each power of `t`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").differential_equation(None).recurrence().terms(6)
            [1, 1, 2, 4, 9, 21, 51]
        """
        return Recurrence(self._model, self._start, self._end, self._grounds)


@protected_methods()
class Recurrence(LinearEquation):
    r"""
    A linear recurrence for the numbers `a(n)` of the walks with one end, for all `n \ge 0`.

    The checker derives it from the differential equation, so it is proved if that is. Its order is
    often far from the least; see :meth:`shortest`. After :meth:`reindexed`, each method speaks of
    the counts `b(n)` that are not 0, in the place of `a(n)`.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("tandem").recurrence(None)
        (n + 4)*a(n + 2) - (2*n + 5)*a(n + 1) - 3*(n + 1)*a(n) = 0
        This holds for all n >= 0.
        Here a(n) counts the walks from (0, 0) with a free end that have the length n.
    """

    @property
    def _shortened(self) -> RecurrenceProof | None:
        """The proof, unless this is the recurrence of Lemma 45."""
        proof = self._record.proof if self.is_proved() else None
        return proof if isinstance(proof, RecurrenceProof) else None

    @cached_property
    def _tables(self) -> list[Terms]:
        if self._shortened:
            return tables_of(self._shortened.own.coefficients)
        return recurrence_of(self._model._stated(self._start), self._operator)

    def _statement(self) -> object:
        polynomials = univariate_polynomials(self._model._given.input_ring, self._tables, "t")
        lead = polynomials[-1].leading_coefficient()
        return self.is_proved(), self.indexing(), [(q / lead).list() for q in polynomials]

    def _formula(self, writer: OperatorWriter) -> str:
        return writer.recurrence(self._tables, is_reindexed=self.indexing()[0] > 1)

    def _meaning(self, writer: OperatorWriter) -> str:
        if self._shortened:
            return RecurrenceWriter(self._record, writer.style).meaning()
        return writer.meaning_of_recurrence(is_proved=self.is_proved())

    def order(self) -> Any:
        r"""
        Return the difference between the greatest and the least index in the recurrence.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").recurrence(None).order()
            2
        """
        return ZZ(len(self._tables) - 1)

    def indexing(self) -> tuple[Any, Any]:
        r"""
        Return the pair `(p, r)` for which the term with the index `n` has the length `pn + r`.

        It is `(1, 0)`, except after :meth:`reindexed`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").recurrence((1, 0)).reindexed().indexing()
            (3, 2)
        """
        proof = self._shortened
        return (ZZ(proof.period), ZZ(proof.residue)) if proof else (ZZ(1), ZZ(0))

    def shortest(self, *, timeout: float | None = 60) -> "Recurrence":
        r"""
        Return a proved recurrence of the least order that can be found, for rational weights.

        Its coefficients may have a higher degree. It says so if its order is proved to be least.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("NE E S W NW").recurrence(None)
            sage: C.order() > 8, C.shortest().order(), C.shortest().is_minimal()
            (True, 8, True)
        """
        return self._shortest(Deadline(timeout))

    def _shortest(self, deadline: Deadline) -> "Recurrence":
        search = theorems.shortest if self.indexing()[0] == 1 else theorems.reindexed
        return Recurrence._of(self._model, self._theorem(search, deadline))

    def reindexed(self, *, timeout: float | None = 60) -> "Recurrence":
        r"""
        Return the shortest recurrence for `b(n) = a(pn + r)`, where all other counts are 0.

        The period `p` is the greatest one. If it is 1, this is :meth:`shortest`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("gessel").recurrence((0, 0)).reindexed(); C
            (n + 2)*(3*n + 5)*b(n + 1) - 4*(2*n + 1)*(6*n + 5)*b(n) = 0
            This holds for all n >= 0. Here b(n) counts the walks from (0, 0) to (0, 0) that have
            the length 2*n. The counts of all other lengths are 0. No homogeneous recurrence has a
            lower order.
            sage: C.terms(4)
            [1, 2, 11, 85, 782]
        """
        return Recurrence._of(self._model, self._theorem(theorems.reindexed, Deadline(timeout)))

    def is_minimal(self, *, timeout: float | None = 60) -> Any:
        r"""
        Return ``True`` if it is proved that no recurrence has a lower order, and else ``Unknown``.

        This is about homogeneous linear recurrences with polynomial coefficients, even if they hold
        only for large `n`. The proof is the certificate of :meth:`shortest`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").recurrence(None).is_minimal()
            True
        """
        if not self._can_be_minimal():
            return Unknown
        least = self if self._shortened else self.shortest(timeout=timeout)
        assert least._shortened
        return (least._shortened.terms > 0 and least.order() == self.order()) or Unknown

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the counted walks satisfy the recurrence, for about ``order`` values of `n`.

        This is an independent test. The proof is the :meth:`certificate`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").recurrence("x-axis").shortest().holds(50)
            True
        """
        if not self._shortened:
            return super().holds(order)
        size, coefficients = natural_number(order, "the order"), self.coefficients()
        counts = self._counted(size + len(coefficients))
        sums = (sum(q(n) * counts[n + m] for m, q in enumerate(coefficients)) for n in range(size))
        return not any(sums)

    def _counted(self, last: int) -> list[Any]:
        """Count the walks for the terms up to an index."""
        period, residue = self.indexing()
        counts = self._model.count(period * last + residue, self.end(), self._start)
        return counts[residue::period]

    def coefficients(self, ring: Any = None) -> list[Any]:
        r"""
        Return the polynomials `[q_0, \ldots, q_s]` in `n` with `\sum q_k(n) a(n + k) = 0`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").recurrence(None).coefficients()
            [-3*n - 3, -2*n - 5, n + 4]
        """
        input_ring = self._model._given.input_ring
        name = unused("n", input_ring.names.of_exponents())
        return [
            moved_into(ring, q, True)
            for q in univariate_polynomials(input_ring, self._tables, name)
        ]

    def operator(self) -> Any:
        r"""
        Return the operator in Sage's ring of Ore polynomials, where ``Sn`` is the shift.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").recurrence(None).operator()
            (n + 4)*Sn^2 + (-2*n - 5)*Sn - 3*n - 3
        """
        from sage.rings.polynomial.ore_polynomial_ring import OrePolynomialRing

        coefficients = self.coefficients()
        line, taken = coefficients[0].parent(), self._model._given.input_ring.names.of_exponents()
        name = unused(f"S{line.gen()}", taken)
        return OrePolynomialRing(line, line.hom([line.gen() + 1]), name)(coefficients)

    def terms(self, length: int) -> list[Any]:
        r"""
        Return the list `[a_0, \ldots, a_{length}]`, as :meth:`WalkModel.count` does.

        The walks are counted only up to the last term that the recurrence does not determine.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("king").recurrence(None).terms(5000)[-1].ndigits()
            4512
        """
        length = natural_number(length, "the length")
        model = self._model._stated(self._start)
        sizes = sum(abs(c) for terms in model.weights for c in terms.values()) or len(model.steps)
        if length**2 * self.indexing()[0] * sizes.bit_length() > 16 * limits.COUNT_MEMORY:
            raise limits.too_large("the memory for these terms", f"{limits.COUNT_MEMORY} bytes")

        # The recurrence does not give a(n + order) at a root n of its leading coefficient.
        coefficients = {m: q for m, q in enumerate(self.coefficients()) if q}
        order = max(coefficients)
        roots = natural_roots(model.field().polynomial(self._tables[-1]), model.time)
        known = order + max([-1, *(n for n in roots if n + order <= length)])
        counts = self._counted(min(max(known, 1), length))

        # The counts may lie in another ring than the coefficients.
        ring, field = counts[-1].parent(), coefficients[order].base_ring()
        is_same = field is ring or field is ring.fraction_field()
        first = counts if is_same else [moved_into(field, a, True) for a in counts]
        terms = unrolled(coefficients, first, length, zero=field.zero())
        return [ring(a) if is_same else moved_into(ring, a, True) for a in terms]

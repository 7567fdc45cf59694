"""Whether the series of a model is algebraic, D-finite or D-algebraic."""

from typing import Any

from .. import _saving
from .._check.walks.nature import Nature
from .._check.walks.record import ModelRecord
from .._output.theorems import nature_paragraphs
from .._output.typeset import wrap
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._runtime.sage import SageObject
from .._search.walks.nature import decide_nature
from ..certificate import Certificate
from ._formulas import Formulas
from ._kernel import Kernel, WithKernel
from ._weights import quadrant_point, stated_model

from sage.misc.unknown import Unknown


@protected_methods(plain=("__init__",))
class SeriesNature(SageObject):
    r"""
    What is proved of the series `Q(x, y; t)` of a model. It prints as a short theorem.

    The series is *algebraic* if it satisfies a polynomial equation over the rational functions. It
    is *D-finite* if it satisfies a linear differential equation in each of `x`, `y` and `t`, and
    *D-algebraic* if it satisfies a polynomial one in each. Each property implies the next.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").nature()
        Theorem. Let Q(x, y; t) count the walks in the quadrant that start at (0, 0), for the
        step polynomial S = x*y + 1/y + 1/x. Then Q is algebraic.
        Rule 3. No step has a coordinate below -1, invariants exist, and x*y decouples. So Q is
        algebraic, by a lemma of the manual (Lemma 26).
    """

    def __init__(self, kernel: Kernel, record: ModelRecord) -> None:
        assert isinstance(record.proof, Nature)
        self._kernel, self._record, self._answers = kernel, record, record.proof.answers

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce_method(self._kernel.weights, "nature", self._record.model.start, None)

    def _paragraphs(self, tex: bool) -> list[str]:
        return nature_paragraphs(
            self._record, tex, Formulas(self._kernel, tex).field_equation() or ""
        )

    def _repr_(self) -> str:
        return wrap("\n".join(self._paragraphs(False)))

    def _latex_(self) -> str:
        return "\n\n".join(self._paragraphs(True))

    def is_algebraic(self) -> Any:
        r"""
        Return ``True``, ``False`` or Sage's ``Unknown``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("gessel").nature().is_algebraic()
            True
        """
        return Unknown if self._answers.algebraic is None else self._answers.algebraic

    def is_d_finite(self) -> Any:
        r"""
        Return ``True``, ``False`` or Sage's ``Unknown``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel([(-2, 0), (1, 1), (0, -1), (0, 1)]).nature().is_d_finite()
            False
        """
        return Unknown if self._answers.d_finite is None else self._answers.d_finite

    def is_d_algebraic(self) -> Any:
        r"""
        Return ``True``, ``False`` or Sage's ``Unknown``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel([(-2, 0), (1, 1), (0, -1), (0, 1)]).nature().is_d_algebraic()
            Unknown
        """
        return Unknown if self._answers.d_algebraic is None else self._answers.d_algebraic

    def certificate(self) -> Certificate:
        r"""
        Return the proof. It holds the facts that the rules need, and can be checked without Sage.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("tandem").nature().certificate()
            sage: C.claim(), C.verify(WalkModel("tandem")), C.verify(WalkModel("gessel"))
            ('D-finite, not algebraic', True, False)
        """
        return Certificate(self._record)


@protected_methods()
class NatureMethods(WithKernel):
    """The part of :class:`WalkModel` that classifies its series."""

    def nature(self, start: Any = (0, 0), timeout: float | None = 60) -> SeriesNature:
        r"""
        Say whether the series of the walks from ``start`` is algebraic, D-finite or D-algebraic.

        Each answer rests on one of the manual's rules, whose hypotheses the checker has verified.
        Where no rule applies, the answer is ``Unknown``, and the result says what is missing. A
        timeout raises :class:`~sage_nearsep.UndecidedError`. A model with a value of `t` is
        refused.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: N = WalkModel("W N E SW").nature()
            sage: N.is_algebraic(), N.is_d_finite(), N.is_d_algebraic()
            (False, False, True)
        """
        deadline = Deadline(timeout)
        model = stated_model(self._kernel, quadrant_point(start, "start"))
        known = self._verdict.record if self._verdict else None
        return SeriesNature(self._kernel, decide_nature(model, deadline, known))

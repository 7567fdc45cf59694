"""Whether the series of a model is algebraic, D-finite or D-algebraic."""

from typing import Any, cast

from .._check.walks.kinds import Nature
from .._check.walks.rules import Answers
from .._output.pages import latex_of
from .._output.walks.nature import NatureWriter
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .result import ProvedResult

from sage.misc.unknown import Unknown


@protected_methods()
class SeriesNature(ProvedResult):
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

    @property
    def _answers(self) -> Answers:
        return self._record.proof_of(Nature).answers

    def _statement(self) -> Answers:
        return self._answers

    def _paragraphs(self, style: Style) -> list[str]:
        objections = cast(dict[int, str], self._further[0])
        return NatureWriter(self._record, style, objections).paragraphs()

    def _document(self) -> str:
        return latex_of(self._paragraphs(self._style(tex=True)))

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

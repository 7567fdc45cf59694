"""What all results about a model have in common."""

from typing import Any

from .. import _saving
from .._check.walks.record import ModelRecord
from .._check.walks.steps import End, Step
from .._input.walks.points import end_as_given
from .._output.pages import Page, html_of
from .._output.typeset import wrap
from .._output.walks import WRITERS
from .._output.walks.fields import field_equation
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.sage import SageObject
from ..certificate import Certificate


@protected_methods(plain=("__init__", "model", "start", "end"))
class WalkResult(Page, SageObject):
    r"""
    The base of all results about the walks of one model, from one start.

    Two results are equal if they say the same about the same walks. A saved result holds its
    answer, so opening it needs no search.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("W S NE").nature() == WalkModel("kreweras").nature()
        True
    """

    def __init__(self, model: Any, start: Step, end: End = (None, None)) -> None:
        self._model, self._start, self._end = model, start, end

    def _statement(self) -> Any:
        """Return what the result says, beyond the walks that it is about."""
        return None

    def _subject(self) -> tuple[Any, ...]:
        return type(self), self._model, self._start, self._end

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, WalkResult) and self._subject() == other._subject()
        return is_alike and bool(self._statement() == other._statement())  # type: ignore[attr-defined]

    def __hash__(self) -> int:
        return hash(self._subject())

    def _style(self, tex: bool, is_report: bool = False) -> Style:
        return Style(tex, field_equation(self._model._given.general.input_ring, tex), is_report)

    def _paragraphs(self, style: Style) -> list[str]:
        raise NotImplementedError

    def _repr_(self) -> str:
        return wrap("\n".join(self._paragraphs(self._style(False))))

    def _repr_html_(self) -> str:
        return html_of(self._paragraphs(self._style(True)))

    def model(self) -> Any:
        r"""
        Return the model of the walks.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").nature().model()
            Walk model with steps (-1, 0), (0, 1), (1, -1)
        """
        return self._model

    def start(self) -> Step:
        r"""
        Return the point at which the walks start.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("tandem").kernel_equation(start=(2, 1)).start()
            (2, 1)
        """
        return self._start

    def end(self) -> Any:
        r"""
        Return where the walks end: a point, ``"x-axis"``, ``"y-axis"``, or ``None`` for anywhere.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: M = WalkModel("kreweras")
            sage: M.algebraic_equation(end=(1, 0)).end(), M.catalytic_equation().end()
            ((1, 0), 'x-axis')
        """
        return end_as_given(self._end)


@protected_methods(plain=("__init__",))
class ProvedResult(WalkResult):
    """A result that is one certificate, written by the writer of its kind."""

    def __init__(self, model: Any, record: ModelRecord) -> None:
        super().__init__(model, record.model.start, record.end)
        self._record = record

    def _further_state(self) -> tuple[Any, ...]:
        """Return the further arguments of the constructor, as plain data."""
        return ()

    def __reduce__(self) -> tuple[Any, ...]:
        name, state = f"walks.{type(self).__name__}._restore", self._further_state()
        return _saving.reduce(name, self._model, Certificate(self._record), *state)

    @classmethod
    def _restore(cls, model: Any, certificate: Certificate, *state: Any) -> "ProvedResult":
        assert isinstance(certificate._record, ModelRecord)
        return cls(model, certificate._record, *state)

    def _writer(self, style: Style) -> Any:
        return WRITERS[self._record.proof.kind](self._record, style)

    def _paragraphs(self, style: Style) -> list[str]:
        return self._writer(style).paragraphs()

    def certificate(self) -> Certificate:
        r"""
        Return the proof, which can be checked without Sage.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("tandem").nature().certificate()
            sage: C.claim(), C.verify(WalkModel("tandem")), C.verify(WalkModel("gessel"))
            ('D-finite, not algebraic', True, False)
        """
        return Certificate(self._record)

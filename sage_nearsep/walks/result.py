"""What all results about a model have in common."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from .. import _saving
from .._check.walks.record import ModelRecord
from .._check.walks.steps import FREE, End, Step
from .._input.walks.points import end_as_given
from .._output.pages import Page, html_of
from .._output.typeset import wrap
from .._output.walks.fields import field_equation
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.sage import SageObject
from ..certificate import Certificate

if TYPE_CHECKING:
    from .model import WalkModel

ResultGrounds = Certificate | tuple[Any, ...]
Result = TypeVar("Result", bound="ProvedResult")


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

    def __init__(self, model: "WalkModel", start: Step, end: End = FREE) -> None:
        self._model, self._start, self._end = model, start, end

    def _statement(self) -> object:
        """Return what the result says, beyond the walks that it is about."""
        return None

    def _subject(self) -> tuple[object, ...]:
        return type(self), self._model, self._start, self._end

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WalkResult) or self._subject() != other._subject():
            return False
        return bool(self._statement() == other._statement())

    def __hash__(self) -> int:
        return hash(self._subject())

    def _style(self, *, tex: bool, is_report: bool = False) -> Style:
        return Style(tex, field_equation(self._model._given.general.input_ring, tex), is_report)

    def _paragraphs(self, style: Style) -> list[str]:
        raise NotImplementedError

    def _repr_(self) -> str:
        return wrap("\n".join(self._paragraphs(self._style(tex=False))))

    def _repr_html_(self) -> str:
        return html_of(self._paragraphs(self._style(tex=True)))

    def model(self) -> "WalkModel":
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
    """A result that rests on one certificate.

    Its ``grounds`` are that certificate, or else plain data from which a subclass says why there
    is none. The ``further`` arguments are plain data too, and all are saved as they are.
    """

    def __init__(
        self, model: "WalkModel", start: Step, end: End, grounds: ResultGrounds, *further: object
    ) -> None:
        super().__init__(model, start, end)
        self._grounds = grounds
        self._further = further

    @classmethod
    def _of(cls: type[Result], model: "WalkModel", record: ModelRecord, *further: object) -> Result:
        return cls(model, record.model.start, record.end, Certificate(record), *further)

    def __reduce__(self) -> tuple[Any, ...]:
        state = self._model, self._start, self._end, self._grounds, *self._further
        return _saving.reduce(f"walks.{type(self).__name__}", *state)

    @classmethod
    def _restore(
        cls: type[Result], model: "WalkModel", certificate: Certificate, *further: object
    ) -> Result:
        """Open a result that was saved without its start and its end."""
        assert isinstance(certificate._record, ModelRecord)
        return cls._of(model, certificate._record, *further)

    def _record_without_certificate(self) -> ModelRecord:
        raise NotImplementedError

    @cached_property
    def _record(self) -> ModelRecord:
        if not isinstance(self._grounds, Certificate):
            return self._record_without_certificate()
        assert isinstance(self._grounds._record, ModelRecord)
        return self._grounds._record

    def certificate(self) -> Certificate:
        r"""
        Return the proof, which can be checked without Sage.

        A conjecture has none, and raises :class:`ValueError`. For a recurrence that was not
        shortened, it is the proof of the differential equation. For an asymptotic formula, it
        proves the growth, the exponent, the period, and which constants are positive.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: C = WalkModel("tandem").nature().certificate()
            sage: C.claim(), C.verify(WalkModel("tandem")), C.verify(WalkModel("gessel"))
            ('D-finite, not algebraic', True, False)
            sage: C = WalkModel("tandem").asymptotics(None).certificate()
            sage: C.claim(), C.verify(end=None), C.verify(end=(0, 0))
            ('growth, exponent and period', True, False)
        """
        return Certificate(self._record)

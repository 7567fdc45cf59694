"""The functional equation of the series Q."""

from typing import Any

from .. import _saving
from .._check.walks.steps import End
from .._input.values import moved_into
from .._input.walks.points import natural_number
from .._output.walks.kernel_equation import KernelEquationWriter
from .._output.walks.writer import Style
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._search.walks import sections
from .result import WalkResult


@protected_methods()
class KernelEquation(WalkResult):
    r"""
    The equation `K Q = x^{a + i} y^{b + j} - \cdots` of the walks that start at `(i, j)`.

    Here `K = x^a y^b (1 - t S)` is the kernel. The right side has *sections* of `Q`. The series
    ``Q_{k,-}(y)`` counts the walks that end on the line `x = k`, the series ``Q_{-,l}(x)`` those
    that end on `y = l`, and ``Q_{k,l}`` those that end at `(k, l)`. On the axes they are written
    ``Q(0, y)``, ``Q(x, 0)`` and ``Q(0, 0)``. Only the first 200 sections are printed.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").kernel_equation()
        (x*y - t*(x^2*y^2 + x + y))*Q(x, y) = x*y - t*x*Q(x, 0) - t*y*Q(0, y)
    """

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce("walks.KernelEquation", self._model, self._start)

    def _writer(self, style: Style) -> KernelEquationWriter:
        return KernelEquationWriter(self._model._stated(self._start), style)

    def _paragraphs(self, style: Style) -> list[str]:
        return self._writer(style).paragraphs()

    def _repr_(self) -> str:
        return self._writer(self._style(tex=False)).formula()

    def _latex_(self) -> str:
        return self._writer(self._style(tex=True)).formula()

    def sections(self, ring: Any = None, timeout: float | None = 60) -> dict[End, Any]:
        r"""
        Return the coefficient of each section on the right side.

        A key is the end `(k, l)` of the section's walks, with ``None`` for a free coordinate.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").kernel_equation().sections()
            {(0, None): (-t)*y, (None, 0): (-t)*x}
        """
        Deadline(timeout)
        model, input_ring = self._model._stated(self._start), self._model._given.input_ring
        field, found = input_ring.field, {}
        bottom = field.from_flint(model.common_denominator(field.flint))
        for section, top in sections.sections(model):
            value = input_ring.polynomial(*field.cancel(field.from_flint(top), bottom))
            found[section] = moved_into(ring, value, True)
        return found

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the two sides agree modulo ``t^order``, with the counted walks for `Q`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel([(-2, 1), (1, -2), (1, 1)]).kernel_equation(start=(1, 0)).holds(12)
            True
        """
        return sections.holds(self._model._stated(self._start), natural_number(order, "the order"))

"""The unknown series of a catalytic equation, in one function field."""

from typing import TYPE_CHECKING, Any

from .. import _saving
from .._check.walks.steps import Step
from .._input.walks.points import natural_number
from .._output.typeset import wrap
from .._runtime.calls import protected_methods

from sage.rings.power_series_ring import PowerSeriesRing

if TYPE_CHECKING:
    from .model import WalkModel

_SHOWN = 8  # terms of each series


@protected_methods(plain=("__init__",))
class Solution(dict[str, Any]):
    r"""
    What :meth:`CatalyticEquation.solution` returns: a dict from each name ``Q_i_j`` to its series.

    The values lie in one algebraic extension of the rational functions in `t`. Its generator `z` is
    the root of its polynomial for which the values are these series.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: S = WalkModel("kreweras").catalytic_equation().solution()
        sage: S["Q_0_0"].parent().degree()
        3
    """

    def __init__(
        self, values: dict[str, Any], model: "WalkModel", start: Step, points: dict[str, Step]
    ) -> None:
        super().__init__(values)
        self._model, self._start, self._points = model, start, points

    def __reduce__(self) -> tuple[Any, ...]:
        state = dict(self), self._model, self._start, self._points
        return _saving.reduce("walks.solution.Solution", *state)

    def series(self, name: str, order: int = _SHOWN) -> Any:
        r"""
        Return the first terms of one of the series, up to ``O(t^order)``.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").catalytic_equation().solution().series("Q_0_0", 10)
            1 + 2*t^3 + 16*t^6 + 192*t^9 + O(t^10)
        """
        counts = self._model.count(
            natural_number(order, "the order"), self._points[name], self._start
        )
        return PowerSeriesRing(counts[0].parent(), "t")(counts, order)

    def __repr__(self) -> str:
        lines = [f"{name} = {value} = {self.series(name)}" for name, value in self.items()]
        for value in list(self.values())[:1]:
            lines.append(f"Here {value.parent().polynomial()} = 0.")
        return wrap("\n".join(lines)) or "The equation has no unknown series."

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self))

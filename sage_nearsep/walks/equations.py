"""The methods of a model that derive polynomial equations from its invariants."""

import re
from typing import Any

from .._check.walks.model import StatedModel
from .._runtime.calls import protected_methods
from .._runtime.deadline import Deadline
from .._search.walks.algebraic import find_algebraic_equation
from .._search.walks.catalytic import find_catalytic_equation
from ._equations import Equation
from ._kernel import WithKernel
from ._least_degree import require_least_degree
from ._weights import quadrant_point, stated_model


@protected_methods()
class EquationMethods(WithKernel):
    """The part of :class:`WalkModel` that finds equations."""

    def _for_equation(self, start: Any) -> StatedModel:
        model = stated_model(self._kernel, quadrant_point(start, "start"))
        for name in model.names.of_exponents():
            if re.fullmatch(r"Q(_\d+_\d+)?", name):
                raise ValueError(
                    f"the equation needs the name {name} for a series; rename that weight"
                )
        return model

    def catalytic_equation(self, start: Any = (0, 0), timeout: float | None = 60) -> Equation:
        r"""
        Return a proved equation for `Q(x, 0)` whose only catalytic variable is `x`.

        It is a polynomial in `x`, `t`, `Q(x, 0)` and a few series ``Q_i_j``, which count the walks
        that end at `(i, j)` on an axis. Its degree in `Q(x, 0)` is the least possible, and the
        kernel equation gives no linear relation between those series.

        No step may have a coordinate below `-1`, invariants must exist, and `x^{i+1} y^{j+1}` must
        decouple for the start `(i, j)`. If one of these fails, :class:`ValueError` names it.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").catalytic_equation().polynomial()
            x^2*t^2*Q^2 - x*Q + 2*t*Q - 2*t*Q_0_0 + x
        """
        deadline = Deadline(timeout)
        record = find_catalytic_equation(self._for_equation(start), deadline)
        require_least_degree(record, deadline)
        return Equation(self._kernel, record)

    def algebraic_equation(
        self, end: Any = (0, 0), start: Any = (0, 0), timeout: float | None = 60
    ) -> Equation:
        r"""
        Return the minimal polynomial of the series of the walks from ``start`` to ``end``.

        The equation is proved, and not only guessed. The hypotheses are those of
        :meth:`catalytic_equation`, and the weights must be numbers. If the equation is too large to
        be found in time, :class:`~sage_nearsep.UndecidedError` is raised.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: P = WalkModel("gessel").algebraic_equation().polynomial()
            sage: P.variables(), P.degrees()
            ((t, Q), (14, 8))
        """
        deadline, point = Deadline(timeout), quadrant_point(end, "end")
        return Equation(
            self._kernel, find_algebraic_equation(self._for_equation(start), point, deadline)
        )

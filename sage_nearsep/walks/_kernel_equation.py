"""The functional equation of the series Q, with all its sections.

A walk is empty, or it is a shorter walk with one more step. So Q = x^i y^j + t S Q, less the walks
whose last step leaves the quadrant. Those start within a few lines of an axis, and the *sections*
of Q count the walks that end on such a line. A walk that leaves across both axes would be taken
away twice, so the walks that end near the corner are added again.
"""

from collections import defaultdict
from typing import Any

from .. import _saving
from .._arith.field import Polynomial
from .._arith.terms import X, Y
from .._check.walks.steps import Step
from .._output.typeset import Typesetter
from .._runtime.calls import protected_methods
from .._runtime.sage import SageObject
from ._counting import Target
from ._counts import coefficients_of_series
from ._formulas import Formulas
from ._kernel import Kernel
from ._weights import natural_number, stated_model


def _name(section: Target) -> str:
    """Return the name of the series of the walks that end on a line, or at a point."""
    i, j = section
    if not i and not j:
        return f"Q({'x' if i is None else 0}, {'y' if j is None else 0})"
    index = ",".join("-" if k is None else str(k) for k in section)
    return f"Q_{{{index}}}" + ("(x)" if i is None else "(y)" if j is None else "")


@protected_methods(plain=("__init__",))
class KernelEquation(SageObject):
    r"""
    The equation `K Q = x^{a + i} y^{b + j} - \cdots` of the walks that start at `(i, j)`.

    Here `K = x^a y^b (1 - t S)` is the kernel. The right side has *sections* of `Q`. The series
    ``Q_{k,-}(y)`` counts the walks that end on the line `x = k`, the series ``Q_{-,l}(x)`` those
    that end on `y = l`, and ``Q_{k,l}`` those that end at `(k, l)`. On the axes they are written
    ``Q(0, y)``, ``Q(x, 0)`` and ``Q(0, 0)``.

    EXAMPLES::

        sage: from sage_nearsep.walks import WalkModel
        sage: WalkModel("kreweras").kernel_equation()
        (x*y - t*(x^2*y^2 + x + y))*Q(x, y) = x*y - t*x*Q(x, 0) - t*y*Q(0, y)
    """

    def __init__(self, kernel: Kernel, start: Step) -> None:
        self._kernel, self._model = kernel, stated_model(kernel, start)
        model, self._field = self._model, self._model.field()
        (a, b), ring = model.origin, self._field.ring
        x, y, t = ring.gen(X), ring.gen(Y), ring.gen(model.time)
        self._denominator = model.common_denominator(self._field)
        self._monomial = x ** (a + start[0]) * y ** (b + start[1])
        self._sections: dict[Target, Polynomial] = defaultdict(lambda: 0 * x)
        for (i, j), weight in zip(model.steps, model.numerators(self._field)):
            term = t * weight * x ** (a + i) * y ** (b + j)
            for row in range(-j):
                self._sections[None, row] -= term * y**row
            for column in range(-i):
                self._sections[column, None] -= term * x**column
                for row in range(-j):
                    self._sections[column, row] += term * x**column * y**row

    def __reduce__(self) -> tuple[Any, ...]:
        return _saving.reduce_method(self._kernel.weights, "kernel_equation", self._model.start)

    def _ordered(self) -> list[Target]:
        return sorted(
            self._sections, key=lambda s: (None not in s, s[0] is not None, s[0] or 0, s[1] or 0)
        )

    def _written(self, writer: Typesetter) -> str:
        (a, b), ring, bottom = self._model.origin, self._field.ring, self._denominator
        corner, t, one = ring.gen(X) ** a * ring.gen(Y) ** b, ring.gen(self._model.time), bottom**0
        steps = (corner * bottom - self._model.kernel(self._field)) / t
        common = steps.gcd(bottom)
        inner = writer.bracketed(writer.polynomial(steps / common))
        kernel = writer.sum([(corner, one, ""), (-t, bottom / common, inner)])
        right = [(self._monomial, one, "")]
        right += [(self._sections[s], bottom, _name(s)) for s in self._ordered()]
        return (
            f"{writer.bracketed(kernel)}{' ' if writer.tex else '*'}Q(x, y) = {writer.sum(right)}"
        )

    def _repr_(self) -> str:
        formulas = Formulas(self._kernel, False)
        return formulas.with_field(self._written(formulas.writer))

    def _latex_(self) -> str:
        formulas = Formulas(self._kernel, True)
        return formulas.with_field(self._written(formulas.writer))

    def sections(self) -> dict[Target, Any]:
        r"""
        Return the coefficient of each section on the right side.

        A key is the end `(k, l)` of the section's walks, with ``None`` for a free coordinate.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel("kreweras").kernel_equation().sections()
            {(0, None): (-t)*y, (None, 0): (-t)*x}
        """
        input_ring = self._kernel.input_ring
        field, bottom = input_ring.field, input_ring.field.from_flint(self._denominator)
        return {
            s: input_ring.polynomial(*field.cancel(field.from_flint(self._sections[s]), bottom))
            for s in self._ordered()
        }

    def holds(self, order: int = 10) -> bool:
        r"""
        Return whether the two sides agree modulo ``t^order``, with the counted walks for `Q`.

        EXAMPLES::

            sage: from sage_nearsep.walks import WalkModel
            sage: WalkModel([(-2, 1), (1, -2), (1, 1)]).kernel_equation(start=(1, 0)).holds(12)
            True
        """
        order, model, field = natural_number(order, "the order"), self._model, self._field
        numerators = dict(zip(model.steps, model.numerators(field)))
        t, kernel = field.ring.gen(model.time), model.kernel(field)
        # Q has the coefficients counts/denominator^n, so the two sides are compared one n at a
        # time.
        constant, slope = field.coefficients(kernel, model.time)
        carried = self._monomial * self._denominator
        for counts in coefficients_of_series(numerators, field, model.start, order):
            if field.product(constant, counts) != carried:
                return False
            carried = -field.product(slope, counts)
            for section, coefficient in self._sections.items():
                part = counts
                for side, k in enumerate(section):
                    part = (
                        part if k is None else (part // field.ring.gen(side) ** k).subs({side: 0})
                    )
                carried += field.product(coefficient / t, part)
            carried = field.product(carried, self._denominator)
        return True

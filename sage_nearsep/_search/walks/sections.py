"""The functional equation of the series Q, with all its sections.

A walk is empty, or it is a shorter walk with one more step. So Q = x^i y^j + t S Q, less the walks
whose last step leaves the quadrant. Those start within a few lines of an axis, and the *sections*
of Q count the walks that end on such a line. A walk that leaves across both axes would be taken
away twice, so the walks that end near the corner are added again.
"""

from collections.abc import Iterator

from ..._arith.field import Polynomial
from ..._arith.terms import X, Y
from ..._check.walks.model import StatedModel
from ..._check.walks.steps import End
from ..._counting.series import coefficients_of_series
from ..._runtime import limits


def start_term(model: StatedModel) -> Polynomial:
    (a, b), (i, j) = model.shift, model.start
    return model.field().polynomial({(a + i, b + j, 0): 1})


def sections(model: StatedModel) -> Iterator[tuple[End, Polynomial]]:
    """Yield each section with its coefficient, which is still times the weights' denominator."""
    field, (a, b) = model.field(), model.shift
    x, y, t = field.ring.gen(X), field.ring.gen(Y), field.ring.gen(model.time)
    terms = {
        (i, j): t * weight * x ** (a + i) * y ** (b + j)
        for (i, j), weight in model.weighted_steps(field).items()
    }

    def leaving(column: int | None, row: int | None) -> Polynomial:
        """The steps that cross the vertical axis from a column, and the other from a row."""
        limits.checkpoint()
        steps = [
            (i, j)
            for i, j in terms
            if (column is None or column + i < 0) and (row is None or row + j < 0)
        ]
        return sum(map(terms.__getitem__, steps), 0 * x) * x ** (column or 0) * y ** (row or 0)

    yield from (((None, row), -leaving(None, row)) for row in range(b))
    yield from (((column, None), -leaving(column, None)) for column in range(a))
    for column in range(a):
        for row in range(b):
            if (coefficient := leaving(column, row)).is_zero():
                break
            yield (column, row), coefficient


def holds(model: StatedModel, order: int) -> bool:
    """Whether the counted walks satisfy the equation modulo t^order."""
    field = model.field()
    t, denominator = field.ring.gen(model.time), model.common_denominator(field)
    # Q has the coefficients counts/denominator^n, so the sides are compared one n at a time.
    constant, slope = field.coefficients(model.kernel(field), model.time)
    carried, right = start_term(model) * denominator, list(sections(model))
    for counts in coefficients_of_series(model, order):
        if field.product(constant, counts) != carried:
            return False
        carried = -field.product(slope, counts)
        for section, coefficient in right:
            limits.checkpoint()
            part = counts
            for side, k in enumerate(section):
                if k is not None:
                    part = (part // field.ring.gen(side) ** k).subs({side: 0})
            carried += field.product(coefficient / t, part)
        carried = field.product(carried, denominator)
    return True

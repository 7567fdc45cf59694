"""The test of a differential operator on the counts."""

from collections.abc import Sequence

from ...._arith.factoring import joint_terms
from ...._arith.terms import Terms
from ...._check.walks.model import StatedModel
from ...._check.walks.steps import End
from ...._counting.series import satisfy, series_to


def kills_counts(model: StatedModel, end: End, operator: Sequence[Terms], order: int) -> bool:
    """Whether the operator takes the counted series to O(t^order)."""
    field = model.field()
    # The series has t times the denominator d in the place of t, so D becomes D/d.
    series, d = [series_to(model, order + len(operator), end)], model.common_denominator(field)
    for _ in operator[1:]:
        series.append(series[-1].derivative(model.time))
    scaled = (
        field.product(field.polynomial(p), d ** (len(operator) - k)) for k, p in enumerate(operator)
    )
    units = [tuple(int(j == k) for j in range(len(operator))) for k in range(len(operator))]
    return satisfy(model, series, dict(zip(units, joint_terms(*scaled))), order)

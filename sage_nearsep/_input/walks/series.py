"""The series Q as a power series whose ``subs`` knows x, y and the weights."""

from collections.abc import Mapping
from typing import Any

from ... import _saving

from sage.rings.power_series_poly import PowerSeries_poly


class WalkSeries(PowerSeries_poly):
    """Sage's own ``subs`` passes over the variables of the coefficients without a word."""

    @classmethod
    def of(cls, series: Any) -> "WalkSeries":
        return cls(series.parent(), series.polynomial(), series.prec())

    def __reduce__(self) -> tuple[Any, ...]:
        plain = PowerSeries_poly(self.parent(), self.polynomial(), self.prec())
        return _saving.reduce("walks.WalkModel._series", plain)

    def subs(self, in_dict: Mapping[Any, Any] | None = None, **values: Any) -> Any:
        values |= {str(name): value for name, value in (in_dict or {}).items()}
        time = values.pop("t", None)
        series = self
        if values:
            coefficients = [_at(c, values) for c in self.list()]
            parent = self.parent()
            if not all(c in parent.base_ring() for c in coefficients):
                parent = parent.change_ring(sum(coefficients[1:], coefficients[0]).parent())
            series = WalkSeries.of(parent(coefficients, self.prec()))
        return series if time is None else series(time)

    substitute = subs


def _at(coefficient: Any, values: dict[str, Any]) -> Any:
    """Put values into a polynomial in x and y, and into the weights in its coefficients."""
    if hasattr(coefficient, "is_symbol"):
        return coefficient.subs(**values)
    x, y = (values.get(str(gen), gen) for gen in coefficient.parent().gens())
    weights = {name: value for name, value in values.items() if name not in ("x", "y")}
    terms = (
        (c.subs(**weights) if weights else c) * x**i * y**j
        for (i, j), c in coefficient.dict().items()
    )
    return sum(terms, coefficient.parent().zero())

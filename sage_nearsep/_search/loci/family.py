"""A curve whose parameters may take special values."""

from typing import NamedTuple

from ..._algebra.curve import Curve
from ..._algebra.field import MultivariateFraction
from ..._arith.names import Names
from ..._runtime.sage import Multivariate


class Family(NamedTuple):
    """A curve, with the rules that say which values of its parameters count."""

    curve: Curve
    names: Names
    fixed: int = 0  # so many of the last parameters stay transcendental
    nonzero: tuple[Multivariate, ...] = ()  # values at which one of these vanishes are left out
    optional: tuple[int, ...] = ()  # parameters that are weights and may vanish
    given: MultivariateFraction | None = (
        None  # the user's fraction, of which the curve is the primitive part
    )

    @property
    def parameter_count(self) -> int:
        """The number of parameters that may become special."""
        return self.curve.field.parameter_count - self.fixed

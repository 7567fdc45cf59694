"""Systems of polynomial equations whose solution gives the series of the walks with one end."""

from collections.abc import Sequence
from typing import Protocol

from ...._arith.elements import Arithmetic, Ball, Element
from ...._arith.field import FlintField


class System(Protocol):
    """The ``count`` unknowns are Laurent series in t. Each formula works in any arithmetic."""

    field: FlintField
    count: int

    def true_values(self, precision: int) -> list[Ball]:
        """Return balls round the unknowns."""

    def equations(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """Return as many expressions as there are unknowns."""

    def identities(
        self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]
    ) -> list[Element]:
        """Return all that must vanish at a stated solution."""

    def isolates(self, balls: Sequence[Ball], arithmetic: Arithmetic[Ball]) -> bool:
        """Whether values in these balls at which the identities vanish must be the true ones."""

    def series(self, unknowns: Sequence[Element], arithmetic: Arithmetic[Element]) -> Element:
        """Return the series of the walks."""

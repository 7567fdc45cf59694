"""The fact that Theorem 4 needs."""

from dataclasses import dataclass

from ...._arith.terms import Terms


@dataclass(frozen=True)
class Cofactor:
    """The polynomial q of Theorem 4. If it is ``reversed``, x and y stand in it for 1/x and 1/y."""

    polynomial: Terms
    reversed: int = 0

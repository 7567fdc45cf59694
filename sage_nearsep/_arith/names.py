"""The names behind the exponents of a term."""

from collections.abc import Collection
from typing import NamedTuple


class Names(NamedTuple):
    """What the user calls things. No proof depends on it."""

    variables: tuple[str, ...]  # the first of each side
    parameters: tuple[str, ...] = ()
    generator: str = "a"
    further: tuple[tuple[str, ...], tuple[str, ...]] = ((), ())  # the other variables of each side

    @property
    def sides(self) -> tuple[tuple[str, ...], ...]:
        return tuple((first, *others) for first, others in zip(self.variables, self.further))

    @property
    def is_plane(self) -> bool:
        return not any(self.further)

    def split(self) -> tuple[str, ...] | tuple[tuple[str, ...], ...]:
        """Return the variables as a user passes them."""
        return self.variables if self.is_plane else self.sides

    def of_exponents(self) -> tuple[str, ...]:
        """Return the names in the order of a term's exponents."""
        xs, ys = self.further
        return (*self.variables, self.generator, *self.parameters, *xs, *ys)

    def shape(self) -> tuple[int, tuple[int, int]]:
        """Return how many parameters the field has, and how many further variables each side has.

        The field counts the further variables among its parameters.
        """
        xs, ys = map(len, self.further)
        return len(self.parameters) + xs + ys, (xs, ys)


def unused(name: str, taken: Collection[str]) -> str:
    """Return the name, with as many zeros behind it as make it new."""
    while name in taken:
        name += "0"
    return name

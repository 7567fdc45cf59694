"""The formulas or the models in a file. The command ``verify`` needs none of this."""

from collections.abc import Iterator

from .._input.statements import Statement, statements
from .._runtime import limits
from .files import LEGACY, lines


def entries(path: str, encoding: str | None, *, lists: bool) -> Iterator[Statement]:
    numbered = lines(path, encoding, limits.TEXT_LENGTH)
    return statements(((number, line.translate(LEGACY)) for number, line in numbered), lists)
